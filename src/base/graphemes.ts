// How text falls into terminal cells. Every part of tty9 measures with these, so all agree.
import { eastAsianWidth } from "get-east-asian-width";
import { lazy } from "./async.ts";

const PRINTABLE_ASCII = /^[\x20-\x7e]*$/;
/** Characters known to take one cell as they are, without asking Unicode's tables. */
const PLAIN_TEXT = /^[\x20-\x7e\xae-\u02ff\u2010-\u2027\u2190-\u22ff\u2500-\u25fc]*$/;
/** Latin letters, arrows, lines and shapes never join, so the segmenter's tables stay unloaded. */
const NEVER_JOINS = /^[\0-\x0c\x0e-\u02ff\u2010-\u2027\u2190-\u27ff]*$/;

const segmenter = lazy(() => new Intl.Segmenter(undefined, { granularity: "grapheme" }));
const emoji = lazy(() => /^\p{Emoji_Presentation}|^\p{Emoji}\ufe0f/u);
const invisible = lazy(() => /^[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/u);
const startsWithMark = lazy(() => /^\p{M}/u);

export function isPrintableAscii(text: string): boolean {
  return PRINTABLE_ASCII.test(text);
}

/** Whether each code unit is a cell of its own, to be drawn as it is. */
export function isPlainText(text: string): boolean {
  return PLAIN_TEXT.test(text);
}

export function graphemes(text: string): string[] {
  if (NEVER_JOINS.test(text)) return text.split("");
  return Array.from(segmenter().segment(text), ({ segment }) => segment);
}

function isPlain(grapheme: string): boolean {
  return grapheme.length === 1 && PLAIN_TEXT.test(grapheme);
}

/** What to draw for a grapheme: itself, or a symbol where it is a control or would be unseen. */
export function visibleForm(grapheme: string): string {
  if (isPlain(grapheme)) return grapheme;
  const code = grapheme.charCodeAt(0);
  if (code < 0x20) return String.fromCharCode(0x2400 + code);
  if (code === 0x7f) return "␡";
  if (invisible().test(grapheme)) return "\ufffd";
  return startsWithMark().test(grapheme) ? `◌${grapheme}` : grapheme;
}

/** The cells that a grapheme's visible form takes. */
export function graphemeWidth(grapheme: string): 1 | 2 {
  if (isPlain(grapheme)) return 1;
  const form = visibleForm(grapheme);
  return emoji().test(form) ? 2 : eastAsianWidth(form.codePointAt(0) ?? 0);
}

export function textWidth(text: string): number {
  if (PLAIN_TEXT.test(text)) return text.length;
  return graphemes(text).reduce((width, grapheme) => width + graphemeWidth(grapheme), 0);
}

/** Cuts text to at most `width` cells, marking the cut at the end or the start. */
export function truncate(text: string, width: number, cut: "end" | "start" = "end"): string {
  if (textWidth(text) <= width) return text;
  if (width < 1) return "";
  const kept = fitting(cut === "end" ? graphemes(text) : graphemes(text).reverse(), width - 1);
  return cut === "end" ? `${kept.join("")}…` : `…${kept.reverse().join("")}`;
}

function fitting(parts: string[], width: number): string[] {
  let used = 0;
  const overflow = parts.findIndex((part) => (used += graphemeWidth(part)) > width);
  return overflow < 0 ? parts : parts.slice(0, overflow);
}

/** Breaks text into lines of at most `width` cells, at spaces where it can. */
export function wrap(text: string, width: number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    const lines: string[] = [];
    let rest = graphemes(paragraph);
    do {
      const fits = Math.max(1, fitting(rest, width).length);
      const space = fits < rest.length ? rest.lastIndexOf(" ", fits) : -1;
      lines.push(rest.slice(0, space > 0 ? space : fits).join(""));
      rest = rest.slice(space > 0 ? space + 1 : fits);
    } while (rest.length > 0);
    return lines;
  });
}

/** Makes text safe to print on a terminal: controls other than newline and tab become symbols. */
export function printable(text: string): string {
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, visibleForm);
}
