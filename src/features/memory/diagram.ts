import type { Look, Span } from "../../../widgets/canvas.ts";
import type { Frame } from "../../debug/data.ts";
import { type Bearings, layOut } from "../../debug/diagram/layout.ts";
import { markChanges, type Picture, type Role } from "../../debug/diagram/picture.ts";
import { readPicture } from "../../debug/diagram/walk.ts";
import type { Pause } from "../../debug/pause.ts";
import type { Page, Subject } from "./sheet.ts";

const LOOKS: Record<Role, Look> = {
  plain: "text",
  border: "divider",
  title: "strong",
  faint: "muted",
  arrow: "accent",
  changed: "changed",
  danger: "error",
};

export class MemoryDiagram implements Subject {
  #latest: { pause: Pause; picture: Picture } | undefined;
  #before: Picture | undefined;
  #bearings: Bearings | undefined;

  constructor(private readonly headingFor: (frame: Frame | undefined) => Span[]) {}

  async read(pause: Pause): Promise<Page> {
    const picture = await readPicture(pause, this.#latest?.picture);
    if (!pause.isOver) {
      if (this.#latest?.pause !== pause) this.#before = this.#latest?.picture;
      this.#latest = { pause, picture };
    }
    if (this.#before) markChanges(picture, this.#before);
    const isAnotherCall = picture.frames.at(-1)?.id !== this.#before?.frames.at(-1)?.id;
    const headingFor = this.headingFor;
    return {
      get heading() {
        return headingFor(pause.place);
      },
      draw: (width) => {
        const { lines, bearings, news, stackEnd } = layOut(picture, width, this.#bearings);
        this.#bearings = bearings;
        const styled = lines.map((line) =>
          line.map(({ text, role }) => ({ text, look: LOOKS[role] })),
        );
        return { lines: styled, news: isAnotherCall ? [stackEnd] : news };
      },
    };
  }

  forget(): void {
    this.#latest = this.#before = this.#bearings = undefined;
  }
}
