import type { Look, Span } from "../../../widgets/canvas.ts";
import type { Frame } from "../../debug/data.ts";
import { type Arrangement, layOut, type PlacedBlock } from "../../debug/diagram/layout.ts";
import { markChanges, type Picture, type PictureRole } from "../../debug/diagram/picture.ts";
import { readPicture } from "../../debug/diagram/walk.ts";
import { originText } from "../../debug/heap/origin.ts";
import type { Pause } from "../../debug/pause.ts";
import type { Controls, Drawing, DiagramPage, Subject } from "./sheet.ts";

const LOOKS: Record<PictureRole, Look> = {
  plain: "text",
  border: "divider",
  title: "strong",
  selected: "selection",
  faint: "muted",
  arrow: "accent",
  changed: "changed",
  danger: "error",
};

export class MemoryDiagram implements Subject, Controls {
  readonly hints = [
    { key: "Tab", label: "Box" },
    { key: "Enter", label: "Fold" },
  ];
  #latest: { pause: Pause; picture: Picture } | undefined;
  #before: Picture | undefined;
  #arrangement: Arrangement | undefined;
  #boxes: readonly PlacedBlock[] = [];
  readonly #folds = new Map<string, boolean>();
  #selected: string | undefined;
  /** The user has chosen a box since the last step, so the view stays with it. */
  #isBrowsing = false;

  constructor(private readonly headingFor: (frame: Frame | undefined) => Span[]) {}

  async read(pause: Pause): Promise<DiagramPage> {
    const picture = await readPicture(pause, this.#latest?.picture);
    if (!pause.isOver) {
      if (this.#latest?.pause !== pause) this.#before = this.#latest?.picture;
      this.#latest = { pause, picture };
    }
    if (this.#before) markChanges(picture, this.#before);
    this.#isBrowsing = false;
    const heading = (): Span[] => this.#detail() ?? this.headingFor(pause.place);
    return {
      get heading() {
        return heading();
      },
      controls: this,
      draw: (width, isCopy) => this.#draw(picture, width, isCopy),
    };
  }

  forget(): void {
    this.#latest = this.#before = this.#arrangement = this.#selected = undefined;
    // The next run numbers its blocks afresh.
    for (const id of this.#folds.keys()) if (id !== "globals") this.#folds.delete(id);
  }

  onKey(name: string): boolean {
    const boxes = this.#boxes;
    const at = boxes.findIndex(({ block }) => block.id === this.#selected);
    if (name === "Tab") return this.#select(boxes[(at + 1) % boxes.length]);
    if (name === "Shift-Tab") return this.#select(boxes.at(Math.max(at, 0) - 1));
    if (name === "Enter" || name === "Space") return this.#toggle(boxes[Math.max(at, 0)]);
    if (name !== "Escape" || at < 0) return false;
    this.#selected = undefined;
    return true;
  }

  /** A click on a box selects it, and one on its top or bottom edge folds it. */
  onClick(x: number, y: number): boolean {
    const box = this.#boxes.find(
      (each) => x >= each.x && x < each.x + each.width && y >= each.y && y < each.y + each.height,
    );
    const isEdge = box && (y === box.y || y === box.y + box.height - 1);
    return isEdge ? this.#toggle(box) : this.#select(box);
  }

  #select(box: PlacedBlock | undefined): boolean {
    this.#selected = box?.block.id;
    return (this.#isBrowsing = true);
  }

  #toggle(box: PlacedBlock | undefined): boolean {
    if (box) this.#folds.set(box.block.id, !box.block.isFolded);
    return this.#select(box);
  }

  /** The selected block's address and origin. */
  #detail(): Span[] | undefined {
    const block = this.#isBrowsing ? this.#selectedBox?.block.block : undefined;
    return block && [{ text: `${block.address}: ${originText(block)}`, look: "muted" }];
  }

  get #selectedBox(): PlacedBlock | undefined {
    return this.#boxes.find(({ block }) => block.id === this.#selected);
  }

  #draw(picture: Picture, width: number, isCopy = false): Drawing {
    const choices = { before: this.#arrangement, folds: this.#folds, selected: this.#selected };
    const { lines, arrangement, news, stackEnd, boxes } = layOut(picture, width, choices);
    if (!isCopy) [this.#arrangement, this.#boxes] = [arrangement, boxes];
    const styled = lines.map((line) => line.map(({ text, role }) => ({ text, look: LOOKS[role] })));
    const selected = boxes.find(({ block }) => block.id === this.#selected);
    if (this.#isBrowsing) {
      const foot = selected && { ...selected, y: selected.y + selected.height - 1 };
      return { lines: styled, news: selected && foot ? [selected, foot] : [] };
    }
    const isAnotherCall = picture.frames.at(-1)?.id !== this.#before?.frames.at(-1)?.id;
    const call = isAnotherCall ? [{ x: 0, y: stackEnd, width: 1 }] : [];
    // The first picture starts at the top of the heap, if it has one.
    const isFirst = !this.#before && picture.heap.some(({ area }) => area === "heap");
    return { lines: styled, news: isFirst ? [] : [...news, ...call] };
  }
}
