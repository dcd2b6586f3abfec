import { textOf } from "./text.ts";

const PASTE_MARK = /\x1b\[20[01]~/g;

/** What a program reads when these keys are typed at a terminal, which edits each line first. */
export function inputFromKeys(keys: Buffer): string {
  let [input, line] = ["", ""];
  for (const key of textOf(keys).replace(PASTE_MARK, "")) {
    switch (key) {
      case "\r":
      case "\n":
        [input, line] = [`${input}${line}\n`, ""];
        break;
      case "\x04":
        // Ctrl-D hands over the line so far. With none, it ends the input.
        if (line === "") return input;
        [input, line] = [input + line, ""];
        break;
      case "\x7f":
        line = line.slice(0, (line.codePointAt(line.length - 2) ?? 0) > 0xffff ? -2 : -1);
        break;
      case "\x17":
        line = line.replace(/(?<![\p{L}\d_])[\p{L}\d_]*[^\p{L}\d_]*$/u, "");
        break;
      case "\x03":
      case "\x15":
        line = "";
        break;
      case "\x11":
      case "\x12":
      case "\x13":
        break;
      default:
        line += key;
    }
  }
  // The program never saw a line that was left without Enter.
  return input;
}
