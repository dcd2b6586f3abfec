import { Unicode11Addon } from "@xterm/addon-unicode11";
import xterm from "@xterm/headless";
import { graphemes, graphemeWidth } from "../../src/base/graphemes.ts";
import { blankRow } from "../../src/protocol/frame.ts";
import * as style from "../../src/protocol/style.ts";
import { profileOf } from "../../src/terminal/profile.ts";

export const profile = (env = {}) => profileOf({ TERM: "xterm-256color", LANG: "C.UTF-8", ...env });

/** A row made of `text` or `[text, style]` parts, cut or padded to `cols`. */
export function rowOf(cols, ...parts) {
  const row = blankRow(cols);
  let x = 0;
  for (const part of parts) {
    const [text, look = 0] = Array.isArray(part) ? part : [part];
    for (const char of graphemes(text)) {
      const cells = graphemeWidth(char) === 2 ? [char, ""] : [char];
      if (x + cells.length > cols) return row;
      for (const cell of cells) [row.chars[x], row.styles[x++]] = [cell, look];
    }
  }
  return row;
}

export function frameOf(lines, cursor = null) {
  return { cols: lines[0].chars.length, rows: lines.length, lines, cursor };
}

/** xterm.js, set up as the client leaves a terminal for its encoder. */
export class Emulator {
  constructor({ cols, rows }) {
    this.terminal = new xterm.Terminal({ cols, rows, allowProposedApi: true, logLevel: "off" });
    this.terminal.loadAddon(new Unicode11Addon());
    this.terminal.unicode.activeVersion = "11";
    this.write("\x1b[?1049h\x1b[?7l");
  }

  write(text) {
    this.terminal._core.writeSync(text);
  }

  /** xterm.js has no side margins: this adds the use that the encoder makes of them. */
  addMargins() {
    const { parser, _core: core } = this.terminal;
    let margins = [];
    parser.registerCsiHandler({ final: "s" }, (parameters) => {
      margins = parameters;
      core.buffer.x = core.buffer.y = 0;
      return true;
    });
    for (const [final, direction] of Object.entries({ S: 1, T: -1 })) {
      parser.registerCsiHandler({ final }, ([amount]) => {
        const { lines, scrollTop, scrollBottom } = core.buffer;
        const old = Array.from({ length: core.rows }, (_, y) => lines.get(y).clone());
        const blank = core.buffer.getBlankLine(core._inputHandler._eraseAttrData());
        const [left, right] = [margins[0] - 1, margins[1]];
        for (let y = scrollTop; y <= scrollBottom; y++) {
          const from = y + direction * (amount || 1);
          const source = from < scrollTop || from > scrollBottom ? blank : old[from];
          lines.get(y).copyCellsFrom(source, left, left, right - left, false);
        }
        return true;
      });
    }
  }

  /** Makes erasing ignore the current background, as GNU screen does. */
  dropColourErase() {
    const handler = this.terminal._core._inputHandler;
    const plain = handler._eraseAttrData().clone();
    handler._eraseAttrData = () => plain;
  }

  get frame() {
    const { cols, rows, buffer, _core: core } = this.terminal;
    const lines = Array.from({ length: rows }, (_, y) => {
      const cells = Array.from({ length: cols }, (_, x) => buffer.active.getLine(y).getCell(x));
      return {
        chars: cells.map((cell) => (cell.getWidth() === 0 ? "" : cell.getChars() || " ")),
        styles: cells.map(styleOf),
      };
    });
    const cursor = { x: buffer.active.cursorX, y: buffer.active.cursorY };
    return { cols, rows, lines, cursor: core.coreService.isCursorHidden ? null : cursor };
  }
}

function styleOf(cell) {
  return style.makeStyle(
    cell.isFgDefault() ? undefined : cell.getFgColor(),
    cell.isBgDefault() ? undefined : cell.getBgColor(),
    (cell.isBold() && style.BOLD) |
      (cell.isDim() && style.DIM) |
      (cell.isItalic() && style.ITALIC) |
      (cell.isUnderline() && style.UNDERLINE) |
      (cell.isInverse() && style.REVERSE) |
      (cell.isStrikethrough() && style.STRIKE),
  );
}

/** A frame as text that is equal wherever the eye sees no difference. */
export function appearance({ lines, cursor }) {
  const look = (char, cell) =>
    char === " " && !(cell & (style.REVERSE | style.UNDERLINE | style.STRIKE))
      ? style.makeStyle(undefined, style.backgroundOf(cell))
      : cell;
  const rows = lines.map(({ chars, styles }) =>
    chars.map((char, x) => (char ? `${char}${look(char, styles[x]) || ""}` : "")).join("|"),
  );
  return [...rows, JSON.stringify(cursor && [cursor.x, cursor.y])].join("\n");
}
