/** What a rule may look at, besides the words that its pattern captured. */
export interface Scene {
  /** The message, with plain quotation marks. */
  readonly text: string;
  /** The notes that came with it, likewise, a line each. */
  readonly notes: string;
  /** The source line, and its two halves around the column. Empty where there is none. */
  readonly line: string;
  readonly before: string;
  readonly after: string;
  /** The number, as shown to the user, of the nearest line above that holds code. */
  readonly previousLine: number;
  /** Where the first note points, such as `line 3` or `list.h:3`. */
  readonly other: string | undefined;
  readonly isCpp: boolean;
}

/** Groups that a pattern lacks, or that took no part in the match, are empty. */
export type Captures = Readonly<Record<"name" | "wanted" | "given" | "detail", string>>;

export interface Rule {
  /** gcc's and clang's ways of saying it. */
  readonly when: readonly RegExp[];
  /** Nothing, to leave the message to a later rule. */
  say(captures: Captures, scene: Scene): string | undefined;
}

/** The arguments of the innermost call that is open at the column, and which of them it is in. */
export function callAt({
  line,
  before,
}: Scene): { name: string; args: string[]; index: number } | undefined {
  const code = line.replace(/"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/g, (text) => "_".repeat(text.length));
  const open: number[] = [];
  for (let at = 0; at < before.length; at++) {
    if (code[at] === "(") open.push(at);
    else if (code[at] === ")") open.pop();
  }
  const start = open.at(-1);
  const name = start === undefined ? undefined : /(\w+)\s*$/.exec(line.slice(0, start))?.[1];
  if (start === undefined || name === undefined) return undefined;

  const args: string[] = [];
  let [from, depth, index] = [start + 1, 0, 0];
  for (let at = from; at < code.length && depth >= 0; at++) {
    const character = code.charAt(at);
    if ("([{".includes(character)) depth++;
    else if (")]}".includes(character)) depth--;
    if (depth < 0 || (depth === 0 && character === ",")) {
      args.push(line.slice(from, at).trim());
      from = at + 1;
      if (at < before.length) index++;
    }
  }
  return { name, args, index };
}

/** A variable with its members and subscripts, such as `list->items[i]`. */
const OPERAND = String.raw`[A-Za-z_]\w*(?:(?:\.|->)\w+|\[[^\]]*\])*`;

/** The operand that ends at the column or, failing that, the one that the column is in. */
export function operandAt({ before, after }: Scene): string | undefined {
  const rest = /^\w*/.exec(after)?.[0] ?? "";
  return new RegExp(`(${OPERAND})\\s*$`).exec(before.slice(-100) + rest)?.[1];
}

/** Code in backticks or, where it could not be made out, plain words for it. */
export function named(code: string | undefined, otherwise: string): string {
  return code ? `\`${code}\`` : otherwise;
}
