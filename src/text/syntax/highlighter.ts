// Tokens for any line of a file of any size, in bounded time. The tokenizer's state is kept at
// the start of each block of lines, as far as it is known. Further on it is guessed from the lines
// just above, until `catchUp` has read its way there.
import { StateField, type ChangeSet, type EditorState, type Text } from "@codemirror/state";
import { optionsOf } from "../options.ts";
import type { Work } from "../slices.ts";
import { Tokenizer, type Token, type TokenizedLine } from "./tokenizer.ts";

const BLOCK_LINES = 16;
/** How many blocks are read at once to reach one whose state is not known. */
const NEARBY_BLOCKS = 4;
const MAX_KEPT_BLOCKS = 128;
/** Past this line the guess stands. */
const MAX_EXACT_LINES = 50_000;

export class Highlighter {
  readonly #blocks = new Map<number, readonly TokenizedLine[]>();
  /** The furthest block that was guessed at and can be reached. */
  #wanted = 0;

  constructor(
    readonly tokenizer: Tokenizer,
    private readonly doc: Text,
    private readonly starts: unknown[] = [tokenizer.startState()],
    /** The last guess, by block, which saves making it again after each key. */
    private guess?: { readonly block: number; readonly state: unknown },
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
    let from = this.doc.length;
    changes.iterChangedRanges((start) => (from = Math.min(from, start)));
    const edited = blockOf(doc.lineAt(from).number);
    const guess = this.guess && this.guess.block <= edited ? this.guess : undefined;
    return new Highlighter(this.tokenizer, doc, this.starts.slice(0, edited + 1), guess);
  }

  #block(block: number): readonly TokenizedLine[] {
    const known = this.#blocks.get(block);
    if (known) return known;
    let state = this.#stateBefore(block);
    const lines = Array.from(this.#textOf(block), (text) => {
      const line = this.tokenizer.line(text, state);
      state = line.after;
      return line;
    });
    if (this.starts.length === block + 1) this.starts.push(state);
    if (this.#blocks.size >= MAX_KEPT_BLOCKS) this.#blocks.clear();
    this.#blocks.set(block, lines);
    return lines;
  }

  #stateBefore(block: number): unknown {
    if (block - this.starts.length < NEARBY_BLOCKS) {
      while (this.starts.length <= block) this.#readOn();
      return this.starts[block];
    }
    if (block * BLOCK_LINES < MAX_EXACT_LINES) this.#wanted = Math.max(this.#wanted, block);
    const above = this.#blocks.get(block - 1)?.at(-1);
    if (above) return above.after;
    if (this.guess?.block !== block) this.guess = { block, state: this.#guessBefore(block) };
    return this.guess.state;
  }

  /** Starts afresh at an unindented line after a blank one, which is seldom inside anything. */
  #guessBefore(block: number): unknown {
    const lines = [...this.#textOf(block - NEARBY_BLOCKS, NEARBY_BLOCKS)];
    const start = lines.findIndex((text, index) => lines[index - 1] === "" && /^\S/.test(text));
    return this.tokenizer.skip(lines.slice(Math.max(start, 0)), this.tokenizer.startState());
  }

  #readOn(): void {
    const block = this.starts.length - 1;
    this.starts.push(this.tokenizer.skip(this.#textOf(block), this.starts[block]));
  }

  #textOf(block: number, blocks = 1): Iterable<string> {
    const last = Math.min(this.doc.lines, (block + blocks) * BLOCK_LINES);
    const lines: string[] = [];
    for (let n = block * BLOCK_LINES + 1; n <= last; n++) lines.push(this.doc.line(n).text);
    return lines;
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
