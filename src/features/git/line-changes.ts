// An open file's changed lines and conflicts, as marks in the gutter.
import { Delay, Queue } from "../../base/async.ts";
import type { Disposable } from "../../base/disposable.ts";
import { findConflicts, type Conflict } from "../../git/conflicts.ts";
import { conversionOf } from "../../git/conversion.ts";
import { isPlainFile, type Repository } from "../../git/repository.ts";
import { diffLines, splitLines, type Hunk } from "../../text/files/line-diff.ts";
import type {
  LineDecoration,
  LineMark,
  SourceDocument,
  SourceDocuments,
} from "../documents/api.ts";
import type { WatchedRepository } from "./watched-repository.ts";

/** No key waits for a diff: marks follow their lines meanwhile. */
const PAUSE_MS = 250;
const MAX_MARKED_BYTES = 2 ** 20;
/** Each key moves every mark. Past this many, a hunk has one on its first line alone. */
const MAX_MARKS = 1000;

const sign = (text: string, look: LineDecoration["look"]): LineDecoration => ({
  sign: { lane: "git", text, look },
});
const MARKS = {
  /** Keeps the lane open, so that the first edit does not move all the text aside. */
  none: { ...sign(" ", "text"), priority: -1 },
  added: sign("+", "success"),
  changed: sign("~", "warning"),
  removed: sign("_", "error"),
  removedAbove: sign("^", "error"),
  conflict: sign("!", "error"),
};

export interface Place {
  readonly watched: WatchedRepository;
  /** From the top of the work tree. */
  readonly name: string;
}

/** The file as the index has it, or why its lines are not compared. */
type Base =
  | { readonly id: string; readonly text: string }
  | { readonly id?: string; readonly reason: string; readonly isUnmerged?: boolean };

export interface Differences {
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly hunks: readonly Hunk[];
  readonly conflicts: readonly Conflict[];
}

export class LineChanges implements Disposable {
  place: Place | undefined;
  #base: Base = { reason: "is not in a repository" };
  /** That of the index which `#base` came from. */
  #indexVersion: string | undefined | null = null;
  /** That in which `#base` was read. */
  #encoding: string | undefined;
  #marks: LineMark[] = [];
  #disposed = false;
  readonly #pause = new Delay(PAUSE_MS, () => this.update());
  readonly #readings = new Queue();

  constructor(
    private readonly documents: Pick<SourceDocuments, "markLine">,
    readonly document: SourceDocument,
    readonly path: string,
  ) {}

  get isTooLarge(): boolean {
    return this.document.text.length > MAX_MARKED_BYTES;
  }

  /** Why it has no hunks, to follow the file's name. */
  get reason(): string | undefined {
    if (this.isTooLarge) return "is too large to mark its changes";
    return "reason" in this.#base ? this.#base.reason : undefined;
  }

  get isUnmerged(): boolean {
    return "isUnmerged" in this.#base;
  }

  moveTo(place: Place | undefined): void {
    this.place = place;
    this.#base = { reason: "is not in a repository" };
    this.#indexVersion = null;
    this.update();
    void this.followIndex();
  }

  followIndex(): Promise<void> {
    return this.#readings.run(async () => {
      const { watched, name = "" } = this.place ?? {};
      const { encoding } = this.document;
      const known = encoding === this.#encoding ? this.#base : undefined;
      if (!watched?.repository || (known && watched.indexVersion === this.#indexVersion)) return;
      [this.#indexVersion, this.#encoding] = [watched.indexVersion, encoding];
      const base = await this.#readBase(watched.repository, name, known).catch(() => {
        this.#indexVersion = null;
        return { reason: "could not be read from git" };
      });
      if (base === this.#base || this.place?.watched !== watched) return;
      this.#base = base;
      this.update();
    });
  }

  updateSoon(): void {
    if (this.place && this.document.encoding !== this.#encoding) void this.followIndex();
    if (!this.reason || this.isUnmerged || this.#marks.length > 1) this.#pause.restart();
  }

  /** Compares the text as it is now, and marks it. */
  update(): Differences {
    this.#pause.dispose();
    const { text } = this.document;
    const base = this.#base;
    const isRead = !this.isTooLarge && ("text" in base || this.isUnmerged);
    const after = isRead ? splitLines(String(text)) : [];
    const before = isRead && "text" in base ? splitLines(base.text) : after;
    const conflicts = this.isUnmerged ? findConflicts(after) : [];
    const differences = { before, after, hunks: diffLines(before, after), conflicts };
    this.#mark(this.place && !this.#disposed ? marksFor(differences) : []);
    return differences;
  }

  dispose(): void {
    this.#disposed = true;
    this.#pause.dispose();
    this.#mark([]);
  }

  async #readBase(repository: Repository, name: string, known: Base | undefined): Promise<Base> {
    const [entry, ...unmerged] = await repository.indexEntries(name);
    if (unmerged.length > 0) return { reason: "has no conflicts left", isUnmerged: true };
    if (!entry || !isPlainFile(entry)) return { reason: "is new to git" };
    const { id } = entry;
    if (id === known?.id) return known;
    const [bytes, { opaque }] = await Promise.all([
      repository.content(entry, MAX_MARKED_BYTES),
      conversionOf(repository, name),
    ]);
    if (opaque) return { id, reason: `is converted by git's ${opaque} attribute` };
    if (!bytes) return { id, reason: "is too large to mark its changes" };
    if (this.document.encoding === "Binary") return { id, reason: "is not text" };
    return { id, text: String(this.document.textOf(bytes)) };
  }

  /** Marks that are right already stay, so that a pause in typing repaints nothing as a rule. */
  #mark(wanted: readonly Marking[]): void {
    const key = (line: number, { sign }: LineDecoration): string => `${line} ${sign?.text}`;
    const missing = new Map(wanted.map((each) => [key(...each), each]));
    const kept = this.#marks.filter(
      (mark) => missing.delete(key(mark.line, mark.decoration)) || void mark.dispose(),
    );
    const added = [...missing.values()].map((each) => this.documents.markLine(this.path, ...each));
    this.#marks = [...kept, ...added];
  }
}

type Marking = readonly [line: number, decoration: LineDecoration];

/** The lines that show a hunk. One that only removes lines shows on the line above them. */
export function markedLines({ newFrom, newTo }: Hunk): [from: number, to: number] {
  return newTo > newFrom ? [newFrom, newTo] : [Math.max(0, newFrom - 1), Math.max(1, newFrom)];
}

function marksFor({ hunks, conflicts }: Differences): Marking[] {
  const marks: Marking[] = [[0, MARKS.none]];
  const add = (from: number, to: number, decoration: LineDecoration): void => {
    const end = marks.length + to - from > MAX_MARKS ? from + 1 : to;
    for (let line = from; line < end; line++) marks.push([line, decoration]);
  };
  for (const hunk of hunks.slice(0, MAX_MARKS)) {
    const removal = hunk.newFrom === 0 ? MARKS.removedAbove : MARKS.removed;
    const addition = hunk.to > hunk.from ? MARKS.changed : MARKS.added;
    add(...markedLines(hunk), hunk.newTo > hunk.newFrom ? addition : removal);
  }
  for (const { start, end } of conflicts.slice(0, MAX_MARKS)) add(start, end + 1, MARKS.conflict);
  return marks;
}
