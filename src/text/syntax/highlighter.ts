// Tokens for any line of a file of any size, in bounded time. The tokenizer's state is kept at
// the start of each block of lines, as far as it is known. Further on it is guessed from the lines
// just above, until `catchUp` has read its way there.
import { StateField, type ChangeSet, type EditorState, type Text } from "@codemirror/state";
import { optionsOf } from "../options.ts";
import type { Work } from "../slices.ts";
import { sameState, Tokenizer, type Token, type TokenizedLine } from "./tokenizer.ts";

const BLOCK_LINES = 16;
/** How many blocks are read at once to reach one whose state is not known. */
const NEARBY_BLOCKS = 4;
const MAX_KEPT_BLOCKS = 48;
/** Past this line the guess stands. */
const MAX_EXACT_LINES = 50_000;

type Block = readonly TokenizedLine[];

export class Highlighter {
  /** The furthest block that was guessed at and can be reached. */
  #wanted = 0;
  readonly #blocks = new Map<number, Block>();

  constructor(
    readonly tokenizer: Tokenizer,
    private readonly doc: Text,
    private readonly starts: unknown[] = [tokenizer.startState()],
    private readonly guesses = new Map<number, unknown>(),
    /** Blocks from before the last edit whose text is unchanged. */
    private readonly unedited = new Map<number, Block>(),
  ) {}

  /** Whether some tokens that were handed out rest on a guess that `catchUp` would settle. */
  get behind(): boolean {
    return this.#wanted > 0;
  }

  tokens(lineNumber: number): readonly Token[] {
    return this.#block(blockOf(lineNumber))[(lineNumber - 1) % BLOCK_LINES]?.tokens ?? [];
  }

  *catchUp(): Work<void> {
    while (this.starts.length <= this.#wanted) {
      this.#readOn();
      yield;
    }
    this.#wanted = 0;
    this.#blocks.clear();
  }

  /** The highlighter for the text after an edit. */
  map(changes: ChangeSet, doc: Text): Highlighter {
    let [from, to] = [doc.length, 0];
    changes.iterChangedRanges(
      (_from, _to, start, end) => ([from, to] = [Math.min(from, start), end]),
    );
    const edited = blockOf(doc.lineAt(from).number);
    const lastEdited = doc.lines === this.doc.lines ? blockOf(doc.lineAt(to).number) : Infinity;
    const guesses = new Map([...this.guesses].filter(([block]) => block <= edited));
    const unedited = new Map(
      [...this.#blocks].filter(([block]) => block < edited || block > lastEdited),
    );
    return new Highlighter(
      this.tokenizer,
      doc,
      this.starts.slice(0, edited + 1),
      guesses,
      unedited,
    );
  }

  #block(block: number): Block {
    const known = this.#blocks.get(block);
    if (known) return known;
    const lines = this.#tokenize(block, this.#stateBefore(block));
    const state = lines.at(-1)?.after;
    if (this.#blocks.size >= MAX_KEPT_BLOCKS) this.#blocks.clear();
    if (this.guesses.size >= MAX_KEPT_BLOCKS) this.guesses.clear();
    if (this.starts.length === block + 1) this.starts.push(state);
    else if (this.starts.length <= block) this.guesses.set(block + 1, state);
    this.#blocks.set(block, lines);
    return lines;
  }

  #tokenize(block: number, state: unknown): Block {
    const old = this.unedited.get(block);
    if (old && sameState(old[0]?.before, state)) return old;
    return Array.from(this.#textOf(block), (text) => {
      const line = this.tokenizer.line(text, state);
      state = line.after;
      return line;
    });
  }

  #stateBefore(block: number): unknown {
    if (block - this.starts.length < NEARBY_BLOCKS) {
      while (this.starts.length <= block) this.#readOn();
      return this.starts[block];
    }
    if (block * BLOCK_LINES < MAX_EXACT_LINES) this.#wanted = Math.max(this.#wanted, block);
    if (!this.guesses.has(block)) this.guesses.set(block, this.#guessBefore(block));
    return this.guesses.get(block);
  }

  /** Starts afresh at an unindented line after a blank one, which is seldom inside anything. */
  #guessBefore(block: number): unknown {
    const lines = [...this.#textOf(block - NEARBY_BLOCKS, NEARBY_BLOCKS)];
    const start = lines.findLastIndex((text, index) => lines[index - 1] === "" && /^\S/.test(text));
    return this.tokenizer.skip(lines.slice(Math.max(start, 0)), this.tokenizer.startState());
  }

  #readOn(): void {
    const block = this.starts.length - 1;
    this.starts.push(this.tokenizer.skip(this.#textOf(block), this.starts[block]));
  }

  #textOf(block: number, blocks = 1): Iterable<string> {
    const last = Math.min(this.doc.lines, (block + blocks) * BLOCK_LINES);
    return this.doc.iterLines(block * BLOCK_LINES + 1, last + 1);
  }
}

function blockOf(lineNumber: number): number {
  return Math.floor((lineNumber - 1) / BLOCK_LINES);
}

function createHighlighter(state: EditorState): Highlighter | undefined {
  const { mode } = optionsOf(state);
  return mode && new Highlighter(new Tokenizer(mode), state.doc);
}

export const highlighter = StateField.define<Highlighter | undefined>({
  create: createHighlighter,
  update(current, { state, changes, newDoc }) {
    if (optionsOf(state).mode !== current?.tokenizer.mode) return createHighlighter(state);
    return changes.empty ? current : current?.map(changes, newDoc);
  },
});

export function tokensOf(state: EditorState, lineNumber: number): readonly Token[] {
  return state.field(highlighter)?.tokens(lineNumber) ?? [];
}

/** A line's text with its comments as spaces and its strings as quotes, so offsets still hold. */
export function codeOf(state: EditorState, lineNumber: number): string {
  const { text } = state.doc.line(lineNumber);
  let code = "";
  for (const { from, to, kind } of tokensOf(state, lineNumber)) {
    if (kind !== "comment" && kind !== "string") continue;
    code += text.slice(code.length, from) + (kind === "string" ? '"' : " ").repeat(to - from);
  }
  return code + text.slice(code.length);
}
