// The protocol's URIs and positions, to and from ours.
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Text } from "@codemirror/state";
import type * as lsp from "vscode-languageserver-protocol";
import type { TextPosition, TextRange } from "../../text/positions.ts";
import type { Encoding } from "./definitions.ts";

export function uriOf(path: string): string {
  return pathToFileURL(path).href;
}

/** Nothing for what is not a file, such as a class inside an archive. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** The protocol takes a lone carriage return for a line end, and tty9 does not. */
export function contentOf(text: Text, from = 0, to = text.length): string {
  return text.sliceString(from, to).replaceAll("\r", " ");
}

function unitsOf(characters: string, encoding: Encoding): number {
  if (encoding === "utf-16") return characters.length;
  return encoding === "utf-8" ? Buffer.byteLength(characters) : [...characters].length;
}

function lineOf(text: Text | undefined, line: number): string | undefined {
  return text && line < text.lines ? text.line(line + 1).text : undefined;
}

export function toServer(text: Text, at: TextPosition, encoding: Encoding): lsp.Position {
  const before = lineOf(text, at.line)?.slice(0, at.column) ?? "";
  return { line: at.line, character: unitsOf(before, encoding) };
}

const whole = (value: number): number => Math.max(0, Math.floor(value) || 0);

/** Without the text, the column stays as the server counts it. */
export function fromServer(
  text: Text | undefined,
  at: lsp.Position,
  encoding: Encoding,
): TextPosition {
  const [line, units] = [whole(at.line), whole(at.character)];
  const characters = encoding === "utf-16" ? undefined : lineOf(text, line);
  if (characters === undefined) return { line, column: units };
  let [column, counted] = [0, 0];
  for (const character of characters) {
    counted += unitsOf(character, encoding);
    if (counted > units) break;
    column += character.length;
  }
  return { line, column };
}

export function rangeFromServer(
  text: Text | undefined,
  { start, end }: lsp.Range,
  encoding: Encoding,
): TextRange {
  return { from: fromServer(text, start, encoding), to: fromServer(text, end, encoding) };
}
