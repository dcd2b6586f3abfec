// A string for every line costs three times a large file's size, and seconds. So the text of a
// large file is a tree whose leaves decode their share of the bytes when they are looked at.
// CodeMirror does not export its tree classes; test/files/round-trip.test.ts holds ours to them.
import { Text } from "@codemirror/state";
import type { FileFormat } from "./format.ts";

export interface TextBlock {
  readonly lines: number;
  readonly length: number;
  read(): string[];
  /** The bytes that it was read from, if they are how `format` would write it. */
  bytesIn(format: FileFormat): Buffer | undefined;
}

/** How many leaves, over all files, keep their lines. */
const DECODED_LEAVES = 128;

const TextLeaf = Text.empty.constructor as new (lines: null, length: number) => object;
const TextNode = Text.of(Array<string>(100).fill("")).constructor as unknown as {
  from(children: object[]): Text;
};

const decodedLeaves: LazyLeaf[] = [];

class LazyLeaf extends TextLeaf {
  #decoded: string[] | undefined;

  constructor(readonly block: TextBlock) {
    super(null, block.length);
  }

  get lines(): number {
    return this.block.lines;
  }

  get text(): string[] {
    if (!this.#decoded) {
      this.#decoded = this.block.read();
      const oldest = decodedLeaves.push(this) > DECODED_LEAVES && decodedLeaves.shift();
      if (oldest) oldest.#decoded = undefined;
    }
    return this.#decoded;
  }

  /** Only the base class's constructor assigns. */
  set text(_lines: unknown) {}
}

/** The blocks, with a line break between each and the next. */
export function lazyText(blocks: readonly TextBlock[]): Text {
  return TextNode.from(blocks.map((block) => new LazyLeaf(block)));
}

/** The block behind a leaf that no edit has touched. */
export function blockOf(leaf: Text): TextBlock | undefined {
  return leaf instanceof LazyLeaf ? leaf.block : undefined;
}
