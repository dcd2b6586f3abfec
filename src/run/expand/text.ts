// The fields that no shell reads: `info`, `env`, `path` and `working_dir`.
import { printable } from "../../base/graphemes.ts";
import { joinPieces, substitute, type Variables } from "./template.ts";

type Environment = Readonly<Record<string, string>>;

const ESCAPES: Record<string, string> = { e: "\x1b", E: "\x1b", n: "\n", r: "\r", t: "\t" };

/** Reads the runner's text as printf does. Colours are the only escapes that get through. */
export function expandInfo(info: string, variables: Variables): string {
  const pieces = substitute(info, variables).map((piece) =>
    typeof piece === "string" ? piece : { value: printable(piece.value) },
  );
  return joinPieces(pieces, unescape)
    .split(/(\x1b\[[\d;]*m)/)
    .map((part, index) => (index % 2 ? part : printable(part)))
    .join("");
}

function unescape(text: string): string {
  return text.replace(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|([eEnrt\\$"']))/g,
    (_, octal: string | undefined, hex: string | undefined, letter: string | undefined) =>
      letter
        ? (ESCAPES[letter] ?? letter)
        : String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex ?? "", 16)),
  );
}

/**
 * Expands Cloud9's variables and those of `env`. A name in capitals that is not set is empty, as
 * in a shell; any other stays, since it may be part of a password.
 */
export function expandText(template: string, variables: Variables, env: Environment): string {
  const text = template.replace(/^~(?=\/|$)/, "${home}");
  return joinPieces(substitute(text, variables), (own) =>
    own.replace(
      /\\\$|\$(\w+)|\$\{(\w+)(?::-([^}]*))?\}/g,
      (match, bare: string | undefined, braced: string | undefined, fallback?: string) => {
        const name = bare ?? braced;
        if (name === undefined) return "$";
        const value = Object.hasOwn(env, name) ? env[name] : undefined;
        return value || (fallback ?? value ?? (/^[A-Z_][A-Z\d_]+$/.test(name) ? "" : match));
      },
    ),
  );
}

/** Each value sees `inherited` and the values before it. */
export function expandEnv(
  entries: readonly (readonly [string, string])[],
  variables: Variables,
  inherited: Environment,
): Record<string, string> {
  const env: Record<string, string> = {};
  for (const [name, template] of entries) {
    const unquoted = template.replace(/^'(.*)'$/s, "$1");
    env[name] = expandText(unquoted, variables, { ...inherited, ...env });
  }
  return env;
}
