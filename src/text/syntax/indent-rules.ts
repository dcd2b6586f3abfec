/**
 * What a language adds to indentation by brackets. Each pattern is tried on a trimmed line with
 * its comments and strings blanked out.
 */
export interface IndentRules {
  /** The lines after this one are a level deeper. */
  readonly opens?: RegExp;
  /** The one statement after this line is a level deeper. */
  readonly governs?: RegExp;
  /** The lines after this one are a level shallower. */
  readonly leaves?: RegExp;
  /** A line like the first lines up with the one like the second whose block it is in. */
  readonly pairs?: readonly (readonly [line: RegExp, partner: RegExp])[];
}

const CASE_LABEL = /^(case\b.*|default\s*):$/;

export const BRACES: IndentRules = {
  opens: CASE_LABEL,
  governs: /^(\}\s*)?(else|do|(else\s+)?(if|for|while)\s*\(.*\))$/,
  pairs: [[CASE_LABEL, /^(case|default)\b/]],
};

export const PYTHON: IndentRules = {
  opens: /:$/,
  leaves: /^(return|raise|pass|break|continue)\b/,
  pairs: [
    [/^(else|elif\b.*):$/, /^(if|elif|for|while|except)\b/],
    [/^(except\b.*|finally):$/, /^(try|except|else)\b/],
  ],
};

export const SHELL: IndentRules = {
  opens: /(^|[\s;])(then|do|else)$|^case\b.*\bin$/,
  pairs: [
    [/^(else|elif|fi)\b/, /^(if|then|elif|else)\b/],
    [/^done\b/, /(^|[\s;])do$/],
    [/^esac\b/, /^case\b/],
  ],
};

const LUA_BLOCK = /\b(then|do|else|repeat)$|\bfunction\b.*\)$/;
export const LUA: IndentRules = {
  opens: LUA_BLOCK,
  pairs: [[/^(end|else|elseif|until)\b/, LUA_BLOCK]],
};

const RUBY_BLOCK =
  /^(def|class|module|if|unless|elsif|else|while|until|for|when|begin|rescue|ensure)\b(?!.*\bend$)|\bdo(\s*\|.*\|)?$/;
export const RUBY: IndentRules = {
  opens: RUBY_BLOCK,
  pairs: [[/^(end|else|elsif|when|rescue|ensure)\b/, RUBY_BLOCK]],
};

export const MAKE: IndentRules = { opens: /^(?!\.[A-Z])[^:=@]+::?(?![:=])[^=]*$/ };

export const YAML: IndentRules = { opens: /:(\s+[|>][+-]?)?$/ };
