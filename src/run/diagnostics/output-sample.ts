/** The start and the end of the output are kept whole, this many bytes of each at least. */
const EDGE_BYTES = 128 * 1024;
/** In between, this much is kept from each line that looks like a tool's, up to a total. */
const EXCERPT_BYTES = 4 * 1024;
const MAX_KEPT_BYTES = 1024 * 1024;

const TOOL_LINE = /==\d+==|\.\w{1,3}:\d+:/g;

/** The parts of an output of any length that may hold a tool's messages, in bounded memory. */
export class OutputSample {
  // One character to a byte, so that a piece may end anywhere and costs no decoding.
  #kept = "";
  #recent = "";

  add(output: string | Uint8Array): void {
    const bytes =
      typeof output === "string"
        ? Buffer.from(output)
        : Buffer.from(output.buffer, output.byteOffset, output.length);
    this.#recent += bytes.toString("latin1");
    if (this.#recent.length < 2 * EDGE_BYTES) return;
    const middle = this.#recent.length - EDGE_BYTES;
    const cut = this.#recent.indexOf("\n", middle) + 1 || middle;
    this.#keep(this.#recent.slice(0, cut));
    this.#recent = this.#recent.slice(cut);
  }

  text(): string {
    return Buffer.from(this.#kept + this.#recent, "latin1").toString();
  }

  #keep(older: string): void {
    let end = 0;
    const keepFrom = (start: number, length: number): void => {
      end = Math.min(older.length, start + length);
      const lineEnd = older.indexOf("\n", end - 1) + 1;
      if (lineEnd > 0 && lineEnd - end < EXCERPT_BYTES) end = lineEnd;
      // The copy lets go of `older`, which a slice would hold in memory.
      const excerpt = Buffer.from(older.slice(start, end), "latin1").toString("latin1");
      this.#kept += excerpt.endsWith("\n") ? excerpt : `${excerpt}\n`;
    };
    if (this.#kept === "") keepFrom(0, EDGE_BYTES);
    while (this.#kept.length < MAX_KEPT_BYTES) {
      TOOL_LINE.lastIndex = end;
      const found = TOOL_LINE.exec(older)?.index;
      if (found === undefined) break;
      const isNearby = found - end < EXCERPT_BYTES;
      const start = isNearby
        ? end
        : Math.max(older.lastIndexOf("\n", found) + 1, found - EXCERPT_BYTES);
      keepFrom(start, found - start + EXCERPT_BYTES);
    }
  }
}
