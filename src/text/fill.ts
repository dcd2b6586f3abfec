import { textWidth } from "../base/graphemes.ts";

/** Indentation and comment marks, which start every line of a paragraph. */
const PREFIX = /^[ \t]*(?:(?:\/\/+|#+|\*|--|;+|>+)(?:[ \t]+|$))?/;

function prefixOf(line: string): string {
  return PREFIX.exec(line)?.[0] ?? "";
}

/** Whether `line` has words, and belongs in the paragraph of `other`. */
export function continuesParagraph(line: string, other: string): boolean {
  return prefixOf(line) !== line && prefixOf(line).trim() === prefixOf(other).trim();
}

/** Breaks each paragraph afresh, into lines of at most `width` columns where its words allow. */
export function fill(lines: readonly string[], width: number): string[] {
  const filled: string[] = [];
  let open: { prefix: string; text: string; columns: number } | undefined;
  for (const line of lines) {
    if (open && !continuesParagraph(line, open.prefix)) {
      filled.push(open.text);
      open = undefined;
    }
    const prefix = open?.prefix ?? prefixOf(line);
    const words = line.slice(prefixOf(line).length).match(/[^ \t]+/g) ?? [];
    if (words.length === 0) filled.push(line);
    for (const word of words) {
      const columns = (open?.columns ?? Infinity) + 1 + textWidth(word);
      if (open && columns <= width) {
        open = { prefix, text: `${open.text} ${word}`, columns };
      } else {
        if (open) filled.push(open.text);
        open = { prefix, text: prefix + word, columns: textWidth(prefix + word) };
      }
    }
  }
  return open ? [...filled, open.text] : filled;
}
