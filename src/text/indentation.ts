import type { Text } from "@codemirror/state";

export function leadingSpace(text: string): string {
  return /^[ \t]*/.exec(text)?.[0] ?? "";
}

export function withoutTrailingSpace(line: string): string {
  let end = line.length;
  while (line[end - 1] === " " || line[end - 1] === "\t") end--;
  return line.slice(0, end);
}

export function isBlank(text: string): boolean {
  return !/[^ \t]/.test(text);
}

/** White space that reaches `column`, in the style of `indentUnit`. */
export function spaceTo(column: number, style: { indentUnit: string; tabSize: number }): string {
  const tabs = style.indentUnit === "\t" ? Math.floor(column / style.tabSize) : 0;
  return "\t".repeat(tabs) + " ".repeat(column - tabs * style.tabSize);
}

const SAMPLE_LINES = 1000;
const WIDEST_UNIT = 8;

/** The step that a file's lines are most often indented by, if any are. */
export function detectIndentUnit(doc: Text): string | undefined {
  const steps = new Map<number, number>();
  let [tabbed, spaced, previous] = [0, 0, 0];
  for (const text of doc.iterLines(1, Math.min(doc.lines, SAMPLE_LINES) + 1)) {
    const space = leadingSpace(text);
    // The stars down the side of a block comment are alignment, not indentation.
    if (space.length === text.length || /^\*( |\/|$)/.test(text.substr(space.length, 2))) continue;
    if (space.startsWith("\t")) {
      tabbed++;
      continue;
    }
    const step = space.length - previous;
    if (step > 1 && step <= WIDEST_UNIT) steps.set(step, (steps.get(step) ?? 0) + 1);
    if (space.length > 1) spaced++;
    previous = space.length;
  }
  if (tabbed > spaced) return "\t";
  const [commonest] = [...steps].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  return commonest && " ".repeat(commonest[0]);
}
