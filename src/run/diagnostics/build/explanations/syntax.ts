import type { Rule } from "./rule.ts";

const OPENERS: Record<string, string> = { ")": "(", "]": "[" };

export const SYNTAX_RULES: readonly Rule[] = [
  {
    when: [
      /^stray '\\(?:342|302|357)' in program/,
      /^(?:non-ASCII characters are not allowed|unexpected character <U\+|extended character . is not valid|character <U\+\w+> not allowed)/,
    ],
    say: () =>
      "This line holds a character that C does not know, such as a curly quote or long dash " +
      "pasted from a document. Delete it and type it again.",
  },
  {
    when: [/^stray '\\37[67]' in program/, /^UTF-16 .* byte order mark detected/],
    say: () => "This file is saved as UTF-16, which the compiler cannot read. Save it as UTF-8.",
  },
  {
    when: [/^stray '(?<detail>[#@`'\\])' in program/],
    say: ({ detail }) =>
      detail === "#"
        ? "A `#` must be the first thing on its line. Remove what is before it; a comment begins with `//`."
        : "This character means nothing in C outside quotes. Delete it, or move it inside the string.",
  },
  {
    when: [/^missing terminating '?(?<detail>["'])'? character/],
    say: ({ detail }) =>
      `A ${detail} opens on this line and is never closed. Add the closing ${detail}; for a ` +
      "line break inside a string, write `\\n`.",
  },
  {
    when: [/^unterminated (?:\/\* )?comment/],
    say: () => "The comment that begins here never ends. Close it with `*/`.",
  },
  {
    when: [/^unterminated (?:#if|conditional directive)/],
    say: (_, { line }) =>
      `\`${line.trim()}\` needs an \`#endif\`, usually on the file's last line.`,
  },
  {
    when: [/^#include nested (?:depth|too deeply)/],
    say: () =>
      "Headers include each other without end. Put `#pragma once` on the first line of each.",
  },
  {
    when: [/^(?:un)?expected .*\n(?:.*\n)*?(?:in expansion of|expanded from) macro '(?<name>\w+)'/],
    say: ({ name }, { text, line }) =>
      /^\s*#\s*define\s+\w+\s*=/.test(line)
        ? `A \`#define\` takes no \`=\`. Remove the one after \`${name}\`.`
        : /(?:before|^unexpected) ';'/.test(text)
          ? `A \`#define\` takes no \`;\`, which would go wherever \`${name}\` does. Remove it from the end of that line.`
          : undefined,
  },
  {
    when: [/^expected (?:declaration or statement|'}') at end of input/, /^expected '}'$/],
    say: () =>
      "The file ends while a `{` is still open. Look above for the first block whose `}` is " +
      "missing; the indentation usually shows it.",
  },
  {
    when: [/^(?:a )?function.definition is not allowed here/],
    say: () => "A function begins inside another one. The function above lacks its closing `}`.",
  },
  {
    when: [
      /^expected (?:identifier or '\('|declaration) before '}' token/,
      /^extraneous closing brace/,
    ],
    say: () => "This `}` closes nothing. Either it is one too many, or a `{` above is missing.",
  },
  {
    when: [/^expected (?:identifier or '\('|unqualified-id)/],
    say: (_, { after }) => {
      if (after.startsWith("{")) {
        return "This `{` belongs to no function. Remove the `;` after the function's heading.";
      }
      const keyword = /^(for|while|if|do|return|switch|else)\b/.exec(after)?.[1];
      return (
        keyword &&
        `This \`${keyword}\` is outside every function. A \`}\` above closes the function too early.`
      );
    },
  },
  {
    when: [
      /^expected ';', identifier or '\(' before/,
      /^expected ';' after (?:struct|class|union|enum)/,
    ],
    say: () => "A `struct`, `enum` or `class` ends with `};`. Add the `;` after its closing brace.",
  },
  {
    when: [/^expected (?:',' or )?';'(?: before '\)' token| in 'for' statement)/],
    say: (_, { line }) =>
      /\bfor\s*\(/.test(line)
        ? "The three parts of a `for` are parted by semicolons, as in `for (i = 0; i < n; i++)`."
        : "This line has one `)` more than it has `(`.",
  },
  {
    when: [/^expected (?:'.', )*(?:'.' or )?';'/, /^expected '=', ',', ';'/],
    say: (_, { before, after, previousLine }) => {
      if (before.trim() === "") {
        return `The statement before this one is unfinished. Add a \`;\` at the end of line ${previousLine}.`;
      }
      return /^\s*($|\/[/*]|\})/.test(after)
        ? `Every statement ends with a semicolon. Add a \`;\` after \`${before.trim().slice(-40)}\`.`
        : `The statement should have ended before \`${after.trim().slice(0, 20)}\`. A \`;\`, a comma or an operator is missing there.`;
    },
  },
  {
    when: [/^expected '(?<detail>[)\]])'/],
    say: ({ detail }) =>
      `A \`${OPENERS[detail]}\` is still open here. Add its \`${detail}\`, or the comma or ` +
      "operator that is missing at this point.",
  },
  {
    when: [/^'else' without a previous 'if'/, /^expected expression$/],
    say: (_, { after }) =>
      after.startsWith("else")
        ? "This `else` does not directly follow its `if`. Remove any `;` after the condition, " +
          "and put the statements between them in braces."
        : undefined,
  },
  {
    when: [/^expected (?:primary-)?expression/],
    say: (_, { after }) =>
      /^(int|char|float|double|long|struct)\b/.test(after)
        ? "A type stands where a value should. In a call, pass only the names, without their types."
        : "A value is missing here. Look for an extra comma, an operator with nothing after it, " +
          "or a `#define` that ends in `;`.",
  },
  {
    when: [/^'?(?<name>break|continue)'? statement not (?:with)?in/],
    say: ({ name }) =>
      `\`${name}\` works only inside a loop. Check the loop's braces, and that no \`;\` follows its heading.`,
  },
  {
    when: [/^multi-character character constant/, /^character constant too long/],
    say: (_, { after }) =>
      `Single quotes hold one character. For text, use double quotes: "${/^'([^']*)'/.exec(after)?.[1] ?? "text"}".`,
  },
  {
    when: [/^invalid preprocessing directive/],
    say: (_, { line }) =>
      `\`${/#\s*\w*/.exec(line)?.[0] ?? "#"}\` is no directive. Check its spelling against ` +
      "`#include` and `#define`; a comment begins with `//`.",
  },
];
