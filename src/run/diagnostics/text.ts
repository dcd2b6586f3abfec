const ESCAPES = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\)|[()][0-~])/g;

/** No tool's message needs more, and it bounds what a pattern can cost. */
export const MAX_LINE_LENGTH = 2000;

/** One line of terminal output without its colours, links and carriage returns. */
export function plainLine(line: string): string {
  const text = line.replace(ESCAPES, "").trimEnd();
  return text.slice(text.lastIndexOf("\r") + 1);
}

export function plainLines(output: string): string[] {
  return output.split("\n").map((line) => plainLine(line).slice(0, MAX_LINE_LENGTH));
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}
