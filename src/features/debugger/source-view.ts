// Shows a pause in the editor: the line, and the values beside the lines.
import type { Look, Span } from "../../../widgets/canvas.ts";
import { cached } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import type { Frame, Variable } from "../../debug/data.ts";
import { factsOf, isCheap, readingOf } from "../../debug/pause.ts";
import type { DocumentReference, LineDecoration, TextDocument } from "../documents/api.ts";
import type { SessionContext } from "./context.ts";
import type { CrashReport } from "./crash.ts";
import type { Inspection } from "./inspector.ts";
import { abbreviate, placeNames } from "./line-values.ts";

const MAX_VALUE_WIDTH = 24;
/** The paused line's mark wins over a problem's mark. */
const PRIORITY = 100;

export class SourceView {
  #marks = new Owner();
  #placed: { where: string; lines: Map<string, number> } | undefined;

  /** The files that the program has paused in, by the debugger's paths. */
  readonly #sources = new Map<string, Promise<DocumentReference | undefined>>();

  constructor(private readonly context: SessionContext) {}

  /** The frame's file. Nothing where it cannot be read. */
  async load(frame: Frame | undefined): Promise<TextDocument | undefined> {
    const path = frame?.path;
    if (path === undefined) return undefined;
    const open = (): Promise<DocumentReference | undefined> =>
      this.context.documents.open(path).catch(() => undefined);
    const document = (await cached(this.#sources, path, open))?.document;
    if (!document || document.closed) this.#sources.delete(path);
    return document?.closed ? undefined : document;
  }

  /** Call at the end of a run. */
  releaseFiles(): void {
    for (const source of this.#sources.values()) void source.then((each) => each?.dispose());
    this.#sources.clear();
  }

  mark(
    inspection: Inspection,
    source: TextDocument | undefined,
    crash: CrashReport | undefined,
  ): void {
    this.clear();
    const { frame, pause } = inspection;
    // The file may be open by another path than the debugger's.
    const path = source?.path;
    if (!frame || path === undefined || !source) return;
    const add = (line: number, decoration: LineDecoration): void => {
      this.#marks.own(
        this.context.documents.markLine(path, line, {
          ...decoration,
          isWhole: line === frame.line,
          priority: PRIORITY,
        }),
      );
    };
    const hasCrashed = crash !== undefined && frame === pause.place;
    const values = hasCrashed
      ? new Map([[frame.line, crash.values]])
      : this.#valuesByLine(inspection, frame, source);
    for (const [line, variables] of values) {
      if (line !== frame.line) add(line, { note: noteOf(variables, "muted") });
    }
    const here = values.get(frame.line) ?? [];
    if (frame !== pause.place) {
      add(frame.line, {
        sign: { text: "▷", look: "success", column: 1 },
        look: "current",
        note: noteOf(here, "muted"),
      });
      return;
    }
    const look = hasCrashed ? "errorBanner" : "pausedLine";
    const sign = { text: "▶", look: hasCrashed ? "error" : "success", column: 1 } as const;
    add(frame.line, {
      sign,
      look,
      note: noteOf(here, hasCrashed ? "crashValues" : "pausedValues"),
    });
  }

  clear(): void {
    this.#marks.dispose();
    this.#marks = new Owner();
  }

  #valuesByLine(
    { scopes }: Inspection,
    frame: Frame,
    source: TextDocument,
  ): Map<number, Variable[]> {
    const byLine = new Map<number, Variable[]>();
    if (!this.context.showsValues()) return byLine;
    const locals = scopes
      .flatMap(({ scope, variables = [] }) => (isCheap(scope) ? variables : []))
      .map(({ variable }) => variable)
      .filter((variable) => !factsOf(variable).uninitialized && !factsOf(variable).shadowed);
    const where = `${frame.path} ${frame.name}`;
    const before = this.#placed?.where === where ? this.#placed.lines : undefined;
    const names = locals.map(({ name }) => name);
    const lines = placeNames(names, frame, (line) => lineOf(source, line), before);
    this.#placed = { where, lines };
    for (const [name, line] of lines) {
      const named = locals.filter((variable) => variable.name === name);
      byLine.set(line, [...(byLine.get(line) ?? []), ...named]);
    }
    return byLine;
  }
}

function lineOf({ buffer: { text } }: TextDocument, line: number): string {
  return line < text.lines ? text.line(line + 1).text : "";
}

function noteOf(variables: readonly Variable[], look: Look): Span[] {
  const pairs = variables.map((variable) => {
    const { sign, text } = readingOf(variable);
    const value = abbreviate(text, /^0x[\da-f]+$/.test(text) ? 0 : MAX_VALUE_WIDTH);
    return `${variable.name}${sign === "=" ? ":" : " →"} ${value}`;
  });
  return pairs.length > 0 ? [{ text: pairs.join(", "), look }] : [];
}
