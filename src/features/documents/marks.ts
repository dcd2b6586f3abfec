import type { Look, Span } from "../../../widgets/canvas.ts";
import type { LineDecorations } from "../../../widgets/editor/decorations.ts";
import { Registration } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { isWithin } from "../../base/paths.ts";
import type { BufferChange } from "../../text/buffer.ts";
import { lineMapper } from "../../text/map-lines.ts";
import { RangeMarks } from "./range-marks.ts";
import type { TextDocument } from "./text-document.ts";

export interface LineDecoration {
  /**
   * One cell in the gutter. Column 0 is for breakpoints, and 1 for the paused line and problems. A
   * named lane is a column of its own, in the files that have a sign in it.
   */
  readonly sign?: Span & ({ readonly column: 0 | 1 } | { readonly lane: string });
  /** Layered over the whole line. */
  readonly look?: Look;
  /** After the end of the line. */
  readonly note?: readonly Span[];
  /**
   * The line wraps, so that none of it is cut off.
   * @internal
   */
  readonly isWhole?: boolean;
  /** Of two marks that want the same place, the higher has it. */
  readonly priority?: number;
}

/** Follows its line through edits. The file need not be open. Disposing it removes it. */
export interface LineMark extends Registration {
  readonly path: string;
  /** Counted from 0. */
  readonly line: number;
  decoration: LineDecoration;
}

interface MarksEvents {
  /** Something that an editor shows of them. */
  change: void;
  /** An edit or a rename has changed where some marks of this file are. */
  move: { path: string };
}

class Mark extends Registration implements LineMark {
  /** Where it is in the file on disk: where it goes back to if the edits are thrown away. */
  savedLine: number;
  #decoration: LineDecoration;

  constructor(
    public path: string,
    public line: number,
    decoration: LineDecoration,
    private readonly onChange: () => void,
    remove: () => void,
  ) {
    super(remove);
    this.savedLine = line;
    this.#decoration = decoration;
  }

  get decoration(): LineDecoration {
    return this.#decoration;
  }

  set decoration(decoration: LineDecoration) {
    this.#decoration = decoration;
    this.onChange();
  }
}

/** The marks of every file, open or not. */
export class LineMarks extends Emitter<MarksEvents> {
  readonly ranges = new RangeMarks(() => this.emit("change"));
  readonly #marks = new Set<Mark>();
  /** By path, worked out when first shown after a change. */
  readonly #decorations = new Map<string, Map<number, LineDecorations>>();

  add(path: string, line: number, decoration: LineDecoration): LineMark {
    const mark: Mark = new Mark(path, line, decoration, this.#changed, () => {
      this.#marks.delete(mark);
      this.#changed();
    });
    this.#marks.add(mark);
    this.#changed();
    return mark;
  }

  decorationsOf(path = ""): ReadonlyMap<number, LineDecorations> {
    const decorations = this.#decorations.get(path) ?? mergeByLine(this.#in(path));
    this.#decorations.set(path, decorations);
    return decorations;
  }

  /** Keeps the marks of a document's file on their lines. */
  follow(document: TextDocument): void {
    const { buffer } = document;
    buffer.on("change", (change) => this.#edited(document, change));
    buffer.on("history", () => {
      if (!buffer.changed) for (const mark of this.#in(document.path)) mark.savedLine = mark.line;
    });
    document.on("rename", (oldPath) => oldPath && this.rename(oldPath, document.path ?? oldPath));
    document.on("close", () => {
      if (!buffer.changed) return;
      this.ranges.makeStale(document.path);
      this.#move(document.path, (mark) => mark.savedLine);
    });
  }

  /** For a file or a folder that has moved. */
  rename(from: string, to: string): void {
    this.ranges.rename(from, to);
    const moved = [...this.#marks].filter(({ path }) => isWithin(from, path));
    for (const mark of moved) mark.path = to + mark.path.slice(from.length);
    for (const path of new Set(moved.map(({ path }) => path))) this.#moved(path);
  }

  #in(path: string | undefined): Mark[] {
    return [...this.#marks].filter((mark) => mark.path === path);
  }

  #edited({ path, ready, buffer }: TextDocument, change: BufferChange): void {
    const [{ changes, before, cause }, after] = [change, buffer.text];
    if (cause !== "load") this.ranges.map(path, change, after);
    else if (ready) this.ranges.makeStale(path);
    if (this.#marks.size === 0 || cause === "load") return;
    if (ready) {
      const map = lineMapper(changes, before, after);
      if (map) this.#move(path, (mark) => map(mark.line));
    } else {
      // Edits from an earlier session: the marks were stored with them made.
      const back = lineMapper(changes.invertedDesc, after, before);
      for (const mark of this.#in(path)) mark.savedLine = back?.(mark.line) ?? mark.line;
    }
  }

  #move(path: string | undefined, lineFor: (mark: Mark) => number): void {
    const moved = this.#in(path).filter((mark) => mark.line !== (mark.line = lineFor(mark)));
    if (path && moved.length > 0) this.#moved(path);
  }

  #moved(path: string): void {
    this.#changed();
    this.emit("move", { path });
  }

  readonly #changed = (): void => {
    this.#decorations.clear();
    this.emit("change");
  };
}

function mergeByLine(marks: Mark[]): Map<number, LineDecorations> {
  const decorations = new Map<number, LineDecorations>();
  const named = marks.flatMap(({ decoration: { sign } }) =>
    sign && "lane" in sign ? sign.lane : [],
  );
  const lanes = [0, 1, ...new Set(named.sort())];
  const laneOf = (sign: NonNullable<LineDecoration["sign"]>): number =>
    lanes.indexOf("lane" in sign ? sign.lane : sign.column ? 1 : 0);
  const priority = ({ decoration }: Mark): number => decoration.priority ?? 0;
  for (const { line, decoration } of marks.sort((a, b) => priority(a) - priority(b))) {
    const { sign, look, note } = decoration;
    const below = decorations.get(line) ?? { signs: lanes.map(() => undefined) };
    const signs = sign ? below.signs.with(laneOf(sign), sign) : below.signs;
    const isWhole = decoration.isWhole ?? below.isWhole;
    decorations.set(line, { signs, look: look ?? below.look, note: note ?? below.note, isWhole });
  }
  return decorations;
}
