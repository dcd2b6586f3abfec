import { PassThrough, Writable } from "node:stream";
import blessed from "blessed";
import { SIZE } from "./terminal.ts";

const DEFAULT_COLOUR = 0x1ff;

/** The baseline for tty9's encoder: Blessed's own renderer, given the very cells that tty9 shows. */
export class StockBlessed {
  bytes = 0;
  #screen;

  constructor(scope) {
    const write = (chunk, _encoding, done) => {
      this.bytes += chunk.length;
      done();
    };
    const output = Object.assign(new Writable({ write }), { columns: SIZE.cols, rows: SIZE.rows });
    this.#screen = blessed.screen({
      input: new PassThrough(),
      output,
      terminal: "xterm-256color",
      smartCSR: true,
      useBCE: true,
      fullUnicode: true,
      forceUnicode: true,
    });
    scope.teardown(() => this.#screen.destroy());
  }

  /** Draws what an emulator's buffer holds. */
  copy(buffer) {
    const { lines, program } = this.#screen;
    for (const [y, line] of lines.entries()) {
      const source = buffer.getLine(buffer.baseY + y);
      for (const x of line.keys()) line[x] = blessedCell(source.getCell(x));
      line.dirty = true;
    }
    this.#screen.draw(0, SIZE.rows - 1);
    const { cursorX, cursorY } = buffer;
    if (program.x !== cursorX || program.y !== cursorY) program.cup(cursorY, cursorX);
    program.flush();
  }
}

function blessedCell(cell) {
  const flags = (cell.isBold() ? 1 : 0) | (cell.isUnderline() ? 2 : 0) | (cell.isInverse() ? 8 : 0);
  const text = cell.isFgDefault() ? DEFAULT_COLOUR : cell.getFgColor();
  const ground = cell.isBgDefault() ? DEFAULT_COLOUR : cell.getBgColor();
  return [(flags << 18) | (text << 9) | ground, cell.getChars() || " "];
}
