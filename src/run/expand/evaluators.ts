// A value in a variable is data to one shell. A runner that then hands it to `eval`, `sh -c` or
// their like makes it code again, and no quoting of ours can prevent that.
import { UserError } from "../../base/errors.ts";
import { expands, quotingOf, type Quoting } from "./shell.ts";

interface Evaluator {
  readonly pattern: RegExp;
  /** What it reads as code. */
  readonly reads: "word" | "command" | "anything";
  /** The values that it could be made to run. */
  readonly hazard: RegExp;
}

const SHELL = String.raw`\b(?:ba|da|z|k|a|c|tc|fi)?sh`;
const INTERPRETER = String.raw`\b(?:su|runuser|script|flock|python[\d.]*|node|perl|ruby|php|lua|gdb)`;
const SYNTAX = /[$`;&|<>()'"\\\n]/;

const EVALUATORS: readonly Evaluator[] = [
  {
    pattern: new RegExp(String.raw`${SHELL}(?: +[-+o][\w-]*| +pipefail)* +-[a-z]*c[a-z]* +`, "g"),
    reads: "word",
    hazard: SYNTAX,
  },
  {
    pattern: new RegExp(String.raw`${INTERPRETER}(?: +[\w./-]+){0,4}? +-(?:[cepr]|ex) +`, "g"),
    reads: "word",
    hazard: SYNTAX,
  },
  { pattern: /\b(?:trap|[gm]?awk|sed)(?: +-\w+)* +/g, reads: "word", hazard: SYNTAX },
  {
    pattern: /(?<![\w.-])(?:eval|ssh|watch|parallel|tmux|g?make) /g,
    reads: "command",
    hazard: SYNTAX,
  },
  {
    pattern: new RegExp(
      String.raw`\| *\S*${SHELL}\b|${SHELL}(?: +-\w+)* *<|xargs.*${SHELL} +-`,
      "g",
    ),
    reads: "anything",
    hazard: SYNTAX,
  },
  // Arithmetic runs the subscript in `a[$(command)]`.
  { pattern: /\(\(|\blet |\[\[|\$\[|declare -i/g, reads: "anything", hazard: /\[.*[$`]/s },
];

/** Throws if `code` would run part of one of `values`, which are keyed by variable name. */
export function refuseEvaluation(code: string, values: Readonly<Record<string, string>>): void {
  const quoting = quotingOf(code);
  for (const [name, value] of Object.entries(values)) {
    for (const { pattern, reads, hazard } of EVALUATORS) {
      if (!hazard.test(value)) continue;
      const uses = usesOf(name, code).filter((at) => expands(quoting[at]));
      for (const { 0: text, index } of code.matchAll(pattern)) {
        if (quoting[index] === "inert") continue;
        const from = reads === "anything" ? 0 : index + text.length;
        const to = reads === "anything" ? code.length : endOf(reads, code, quoting, from);
        if (uses.some((at) => at >= from && at < to)) throw refusal(text.trim(), value);
      }
    }
  }
}

/** Where the variable is expanded, or another that was set from it. */
function usesOf(name: string, code: string): number[] {
  const names = new Set([name]);
  const uses: number[] = [];
  let offset = 0;
  for (const line of code.split("\n")) {
    const expansions = [...line.matchAll(/\$\{?(\w+|[@*])/g)];
    const found = (): typeof expansions => expansions.filter((match) => names.has(match[1] ?? ""));
    if (found().length > 0) {
      for (const match of line.matchAll(/\b(\w+)\+?=|\b(?:for|read(?: -\w+)*) +(\w+)/g)) {
        names.add(match[1] ?? match[2] ?? "");
      }
    }
    uses.push(...found().map((match) => offset + match.index));
    offset += line.length + 1;
  }
  return uses;
}

function endOf(part: "word" | "command", code: string, quoting: Quoting[], from: number): number {
  const separator = part === "word" ? /[\s;&|]/ : /[\n;&|]/;
  let depth = 0;
  let inBackticks = false;
  for (let at = from; at < code.length; at++) {
    const char = code.charAt(at);
    if (!expands(quoting[at])) continue;
    if (char === "`") inBackticks = !inBackticks;
    else if (char === "(" && code[at - 1] === "$") depth++;
    else if (quoting[at] !== "bare") continue;
    else if (char === ")" && depth > 0) depth--;
    else if (depth === 0 && !inBackticks && separator.test(char)) return at;
  }
  return code.length;
}

function refusal(evaluator: string, value: string): UserError {
  return new UserError(
    `Nothing was run: this runner passes ${JSON.stringify(value)} to \`${evaluator}\`, which would read part of it as code.`,
    { hint: "Use a name without quotes or any of $ ` ; & | < > ( ) \\, or another runner." },
  );
}
