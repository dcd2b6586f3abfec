// A `;`, a comma or an operator that is missing between two tokens.
import { semicolonAfter } from "../repairs.ts";
import type { SourceCode } from "../source/code.ts";
import type { MessageContext } from "./rule.ts";
import { misspeltKeyword } from "./spelling.ts";

const ENDS_VALUE = /(NAME|NUMBER|STRING|CHARACTER|break|continue|return|[)\]}]|\+\+|--) @/;
const BEGINS_STATEMENT = /@ (NAME|TYPE|[a-z]+|[}*(~]|\+\+|--|END) /;
const BEGINS_VALUE = /@ (NAME|TYPE|NUMBER|STRING|CHARACTER|[a-z]+) /;
const MAX_TOKEN_LENGTH = 24;

/** The token at `at` follows the `}` of a type that has no `;`. */
export function unendedType({ code, offer }: MessageContext, at: number): string | undefined {
  const open = code.text(at - 1) === "}" ? code.partner(at - 1) : undefined;
  const kind =
    open && /^(struct|union|enum|class)$/.exec(code.text(code.statementStart(open)))?.[0];
  if (!kind) return undefined;
  offer(semicolonAfter(code, at - 1));
  return `This \`${kind}\` needs a semicolon on line ${code.lineNumber(at - 1)}: it ends with \`};\`.`;
}

/** A line ends where a statement could, and the token at `at` begins another. */
export function missingSemicolon(scene: MessageContext, at: number): string | undefined {
  const { code, row } = scene;
  const shape = code.shape(at);
  const isBoundary = code.beginsLine(at) || code.text(at) === "}";
  if (!isBoundary || !ENDS_VALUE.test(shape) || !BEGINS_STATEMENT.test(shape)) return undefined;
  const from = code.statementStart(at);
  const isInBrackets = /^[([]$/.test(code.text(code.parent(at - 1)));
  if (isInBrackets || misspeltKeyword(scene, from)) return undefined;
  const line = code.lineNumber(at - 1);
  if (/@ NAME [,;]/.test(shape)) {
    return `Nothing joins line ${line} to the next. End it with a \`;\`, or with a comma or an operator if it goes on.`;
  }
  const statement = line === row + 1 && code.quote({ from, to: at - 1 });
  const where = statement ? `after \`${statement}\`` : `at the end of line ${line}`;
  scene.offer(semicolonAfter(code, at - 1));
  return unendedType(scene, at) ?? `A statement ends with a semicolon. Add a \`;\` ${where}.`;
}

function separatorsAt(code: SourceCode, at: number): string {
  if (/^(if|while)$/.test(code.owner(at))) return "An operator";
  const open = code.parent(at);
  const isList =
    code.text(open) === "{"
      ? /[=,] @/.test(code.shape(open))
      : open >= 0 && code.owner(at) !== "for";
  return isList ? "A comma or an operator" : "A `;`, a comma or an operator";
}

/** Two values stand side by side. */
export function unjoined({ code, at, after }: MessageContext): string | undefined {
  const shape = code.shape(at);
  if (!ENDS_VALUE.test(shape) || !BEGINS_VALUE.test(shape) || shape.includes("} @")) {
    return undefined;
  }
  const [a, b] = [code.text(at - 1), code.text(at)].map(
    (text) =>
      `\`${text.length > MAX_TOKEN_LENGTH ? `${text.slice(0, MAX_TOKEN_LENGTH)}…` : text}\``,
  );
  const touchesString =
    shape.includes("STRING @ NAME") &&
    code.quote({ from: at - 1, to: at })?.endsWith(`"${code.text(at)}`);
  if (touchesString && /^[^,;]*"/.test(after)) {
    return `The string ends before ${b}. For a quote inside a string, write \`\\"\`; between values, put a comma.`;
  }
  if (shape.includes("TYPE NAME @ NAME")) {
    return `${a} and ${b} stand side by side. A name has no spaces in it, and two names need a comma between them.`;
  }
  const isCall = /[;{}] NAME @ (STRING|NUMBER)/.test(shape) && !/[=,] \{ NAME @/.test(shape);
  if (isCall) {
    return `If ${a} is a function, its arguments go in parentheses; if it is a variable, an \`=\` is missing.`;
  }
  if (/^(mod|div)$/.test(code.text(at))) {
    return `C has no ${b}. Write \`%\` for a remainder, and \`/\` to divide.`;
  }
  const arrows = /(<<|>>) \w+ @/.exec(shape)?.[1];
  return `Nothing joins ${a} and ${b}. ${arrows ? `Each value needs a \`${arrows}\` before it` : `${separatorsAt(code, at)} is missing between them`}.`;
}
