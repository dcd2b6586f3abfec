// The compiler says where its grammar broke, and the tokens there say why.
import { statementEnd } from "../source/declarations.ts";
import { TYPE_WORDS } from "../source/tokens.ts";
import { OUTSIDE_FUNCTIONS } from "./names.ts";
import { type ExplanationRule, type MessageContext, SYNTAX_ERROR } from "./rule.ts";
import { missingSemicolon, unendedType, unjoined } from "./separators.ts";
import { AFTER_LABEL, badDeclaration, badExpression, COMMAS_IN_PARAMETERS } from "./shapes.ts";
import { misspeltKeyword } from "./spelling.ts";

const WANTS_SEMICOLON = [/^expected (?:'.{1,2}',? (?:or )?)*';'/, /^expected initializer before/];

function badFor(scene: MessageContext): string | undefined {
  const { code, at, isCpp } = scene;
  const open = code.text(at) === ")" ? (code.partner(at) ?? -1) : code.parent(at);
  if (code.text(open - 1) !== "for" || code.partner(open) === undefined) return undefined;
  const isRange = code.split(open, ":").length === 2 || code.split(open, "in").length === 2;
  if (code.split(open, ";").length === 3 || (isRange && isCpp)) return undefined;
  return "A `for` has three parts with two semicolons between them, as in `for (i = 0; i < n; i++)`.";
}

function strayElse({ code, at }: MessageContext): string | undefined {
  const level = code.parent(at);
  const nearest = code.tokens.findLastIndex(
    ({ text }, index) => index < at && /^(if|else)$/.test(text) && code.parent(index) === level,
  );
  const close = code.partner(nearest + 1);
  const general = "This `else` does not directly follow the statement or block of an `if`.";
  if (code.text(nearest) !== "if" || close === undefined) return general;
  const line = `line ${code.lineNumber(close)}`;
  if (code.text(close + 1) === ";") {
    return `The \`;\` after the condition on ${line} ends the \`if\`, so this \`else\` has none. Remove that \`;\`.`;
  }
  if (code.text(close + 1) !== "{") {
    return `Without braces the \`if\` of ${line} governs one statement, so this \`else\` has no \`if\`. Put \`{ }\` around its statements.`;
  }
  return code.text(at - 1) === ";" && statementEnd(code, close + 1) === at - 2
    ? "The `;` after the `}` ends the `if`, so this `else` has none. Remove that `;`."
    : general;
}

export const SYNTAX_RULES: readonly ExplanationRule[] = [
  {
    when: [/^missing terminating '?(?<detail>["'])'? character/],
    say: ({ detail }, { line }) =>
      `A ${detail} on this line is never closed. Each ${detail === '"' ? "string" : "character"} needs one at both ends${line.includes(`\\${detail}`) ? `, and \`\\${detail}\` does not count` : ", on the same line"}.`,
  },
  {
    when: [/^unterminated (?:\/\* )?comment/],
    tolerates: "syntax errors",
    say: () => "The comment that begins here never ends. Close it with `*/`.",
  },
  {
    when: [/^stray '(?<detail>[#@`'\\])' in program/],
    say: ({ detail }) =>
      detail === "#"
        ? "A `#` must be the first thing on its line. Remove what is before it; a comment begins with `//`."
        : "This character means nothing in C outside quotes. Delete it, or move it inside the string.",
  },
  {
    when: [/^'else' without a previous 'if'/, /^expected (?:expression|'}' before 'else')/],
    say: (_, scene) =>
      scene.code.text(scene.at) === "else" && /^[;}]$/.test(scene.code.text(scene.at - 1))
        ? strayElse(scene)
        : undefined,
  },
  {
    when: [
      /^(?:a )?function.definition is not allowed here/,
      /^invalid storage class for function/,
    ],
    say: () =>
      "A function begins inside another one. Move it out, below the `}` that ends the other.",
  },
  {
    when: [/^expected (?:identifier or '\('|unqualified-id|declaration)/],
    say: (_, { code, at }) => {
      if (code.parent(at) >= 0) return undefined;
      if (code.text(at) === "{" && code.text(at - 1) === ";" && code.text(at - 2) === ")") {
        return "This `{` belongs to no function. Remove the `;` after the function's heading.";
      }
      const keyword = /^(for|while|if|do|return|switch)$/.exec(code.text(at))?.[0];
      return keyword && /^[;}]?$/.test(code.text(at - 1))
        ? `This \`${keyword}\` is outside every function. Move it inside the braces of one.`
        : undefined;
    },
  },
  {
    when: [/^parameter '\w+' has just a forward declaration/],
    say: () => COMMAS_IN_PARAMETERS,
  },
  {
    when: [/^label '(?<name>\w+)' used but not defined/, /^use of undeclared label '(?<name>\w+)'/],
    say: ({ name }, { line }) =>
      line.includes("goto")
        ? `This function has no line marked \`${name}:\` for \`goto\` to jump to.`
        : undefined,
  },
  {
    when: [
      /^expected (?:declaration specifiers|parameter declarator)/,
      /^expected constructor, destructor/,
    ],
    say: (_, { code, at }) =>
      code.blocks(at).length === 0 && /[;}] NAME (\( @|@ \() (STRING|NUMBER)/.test(code.shape(at))
        ? OUTSIDE_FUNCTIONS
        : undefined,
  },
  {
    when: [
      /^expected ';', identifier or '\(' before/,
      /^expected ';' after (?:struct|class|union|enum)/,
    ],
    say: (_, scene) => unendedType(scene, scene.at),
  },
  {
    when: [/^expected 'while'/],
    say: () =>
      "After the one statement or block of a `do` comes its condition: `do { ... } while (...);`.",
  },
  {
    when: [SYNTAX_ERROR, /^two or more data types/, /^cannot combine with previous/],
    say: (_, scene) => {
      const { code, at } = scene;
      return (
        misspeltKeyword(scene, code.statementStart(at)) ??
        misspeltKeyword(scene, at - 1) ??
        misspeltKeyword(scene, code.parent(at) - 1) ??
        badDeclaration(scene) ??
        badFor(scene)
      );
    },
  },
  {
    when: [
      /^invalid '[-+*/=]=' at end of declaration/,
      /^brackets are not allowed/,
      /^type name requires a specifier/,
    ],
    say: (_, scene) => badDeclaration(scene),
  },
  {
    when: [/^re(?:definition|declaration) of/, /(?:with|has) no effect|result unused/],
    say: (_, scene) => badFor(scene),
  },
  {
    when: [/^a label can only be part of a statement/],
    say: () => AFTER_LABEL,
  },
  {
    when: [/^expected ':'/],
    say: (_, { code, at }) => {
      const label = /^(case|default|public|private|protected)$/.exec(
        code.text(code.statementStart(at)),
      )?.[0];
      if (label === "case" && code.text(at) === ",") {
        return "Each value takes a `case` of its own, as in `case 1: case 2:`.";
      }
      return label && `\`${label}\` begins a label, which ends with a colon.`;
    },
  },
  {
    when: [...WANTS_SEMICOLON, /^expected ':', ',', ';'/, /^no semicolon at end of struct/],
    say: (_, scene) => {
      const { code, at } = scene;
      // gcc takes a name at the start of the next line for a part of the declaration, and g++ points at a member's name.
      const gaps = [
        at,
        /member declaration/.test(scene.text) ? code.indexAt(scene.row + 1, 0) : at - 1,
      ];
      const isColon = code.text(at) === ":" && code.beginsLine(at + 1);
      if (isColon) return "A statement ends with a semicolon, and this is a colon. Write `;`.";
      return gaps.map((gap) => missingSemicolon(scene, gap)).find(Boolean);
    },
  },
  {
    // An assignment that begins with `*` or `(` reads as more of the line above.
    when: [/^invalid operands (?:to binary|of types) /, /^called object /],
    say: (_, scene) =>
      /^\s*\(?\*[^;]*[^=!<>]=[^=]/.test(scene.line) && scene.code.beginsLine(scene.at)
        ? missingSemicolon(scene, scene.at)
        : undefined,
  },
  {
    when: [/^expected (?:primary-)?expression/],
    say: (_, scene) =>
      (scene.code.shape(scene.at).includes("( @ TYPE")
        ? missingSemicolon(scene, scene.at - 1)
        : undefined) ?? badExpression(scene),
  },
  { when: [...WANTS_SEMICOLON, /^expected '[)\]},]'/], say: (_, scene) => unjoined(scene) },
  {
    when: [
      /^'?(?<name>break|continue)'? statement not (?:with)?in/,
      /^'?(?<name>case|default)'? (?:label|statement) (?:'.*' )?not (?:with)?in/,
    ],
    say: ({ name }, { code, at }) => {
      const place = { break: "a loop or `switch`", continue: "a loop" }[name] ?? "a `switch`";
      const block = code
        .blocks(at)
        .find(
          (open) =>
            code.text(open - 1) === ";" &&
            /^(for|while|switch)$/.test(code.text((code.partner(open - 2) ?? 0) - 1)),
        );
      return `\`${name}\` works only inside ${place}. ${block ? `The \`;\` on line ${code.lineNumber(block - 1)} ends that before its braces begin: remove it.` : "This one is outside the braces of any."}`;
    },
  },
  {
    when: [
      /^multi-character character constant/,
      /^character constant too long/,
      /^character too large for enclosing/,
    ],
    say: (_, { after }) => {
      const text = /^'([^']*)'/.exec(after)?.[1] ?? "text";
      if (/^\/[n0t]$/.test(text)) {
        return `A code begins with a backslash. Write '\\${text.charAt(1)}'.`;
      }
      return `Single quotes hold one character of one byte. For text, use double quotes${text.length <= 40 ? `: "${text}"` : ""}.`;
    },
  },
  {
    when: [
      /^invalid suffix ["'](?<name>\w+)["'] on integer/,
      /^unable to find numeric literal operator/,
      /^invalid digit '[a-z]' in decimal/,
    ],
    say: (_, { code, at }) =>
      TYPE_WORDS.has(code.text(at - 1))
        ? `A name cannot begin with a digit, as \`${code.text(at)}\` does.`
        : `\`${code.text(at)}\` is neither a number nor a name. A product needs its \`*\`, and a name cannot begin with a digit.`,
  },
];
