import { isSlip } from "../../../../base/spelling.ts";
import { cHeaderOf, cHeaders, cNames, cppHeaderOf } from "./library.ts";
import type { Rule, Scene } from "./rule.ts";

function missingInclude(name: string, { notes, isCpp }: Scene): string | undefined {
  const cppHeader = isCpp ? cppHeaderOf(name) : undefined;
  if (cppHeader) {
    return `\`${name}\` is in the standard library. Write \`std::${name}\`, with \`#include <${cppHeader}>\` at the top of the file.`;
  }
  const header = cHeaderOf(name) ?? /(?:include|header) '?<([\w./]+)>/.exec(notes)?.[1];
  return (
    header &&
    `\`${name}\` is declared in ${header}. Add \`#include <${header}>\` at the top of the file.`
  );
}

/** Compilers suggest far-fetched names too, such as `putw` for `push`. */
function misspelling(name: string, { text, notes }: Scene): string | undefined {
  const suggested = /did you mean '(\w+)'/.exec(`${text}\n${notes}`)?.[1];
  const meant = [suggested ?? "", ...cNames()].find((known) => isSlip(name, known));
  return (
    meant &&
    `Nothing is called \`${name}\`. You probably meant \`${meant}\`: spelling and capitals must match.`
  );
}

function untypedParameter(name: string, { before, after }: Scene): string | undefined {
  return /\(.*\w,\s*$/.test(before) && /^\w+\s*[,)]/.test(after)
    ? `Each parameter needs a type of its own, as in \`int ${name}\`.`
    : undefined;
}

export const NAME_RULES: readonly Rule[] = [
  {
    when: [
      /^implicit declaration of function '(?<name>gets)'/,
      /^the '(?<name>gets)' function is dangerous/,
    ],
    say: () =>
      "`gets` was removed from C, since it overruns the array when a line is long. Use " +
      "`fgets(line, sizeof line, stdin)`.",
  },
  {
    when: [
      /^(?:incompatible )?implicit declaration of (?:built-in )?function '(?<name>\w+)'/,
      /^(?:implicitly declaring library|call to undeclared(?: library)?) function '(?<name>\w+)'/,
    ],
    say: ({ name }, scene) =>
      missingInclude(name, scene) ??
      misspelling(name, scene) ??
      `\`${name}\` is called before the compiler has seen it. Put its prototype above this line, or include the header that has it.`,
  },
  {
    when: [
      /^unknown type name '(?<name>\w+)'; use '(?<detail>\w+)' keyword/,
      /^must use '(?<detail>\w+)' tag to refer to type '(?<name>\w+)'/,
    ],
    say: ({ name, detail }) =>
      `In C this type is called \`${detail} ${name}\`. Write both words, or give it a \`typedef\`.`,
  },
  {
    when: [/^unknown type name '(?<name>\w+)'/, /^'(?<name>\w+)' does not name a type/],
    say: ({ name }, scene) =>
      missingInclude(name, scene) ??
      untypedParameter(name, scene) ??
      (name.toLowerCase() === "string"
        ? `C has no \`${name}\` type. Text is a \`char\` array, or a \`char *\` that points to one.`
        : `No type called \`${name}\` is known at this point. Check the spelling, and that its definition or header comes first.`),
  },
  {
    when: [
      /^'(?<name>\w+)' (?:undeclared|was not declared in this scope)/,
      /^use of undeclared identifier '(?<name>\w+)'/,
    ],
    say: ({ name }, scene) =>
      missingInclude(name, scene) ??
      misspelling(name, scene) ??
      `\`${name}\` is not declared here. Declare it with a type before using it; a variable declared inside braces or a \`for\` exists only there.`,
  },
  {
    when: [
      /^'(?<name>\w+)' (?:is not a member of 'std'|in namespace 'std' does not)/,
      /^no (?:member|type|template) named '(?<name>\w+)' in namespace 'std'/,
    ],
    say: ({ name }, { notes }) => {
      const header = cppHeaderOf(name) ?? /header '<(\w+)>'/.exec(notes)?.[1];
      return header && `\`std::${name}\` needs \`#include <${header}>\` at the top of the file.`;
    },
  },
  {
    when: [/^(?<name>[^:]+): No such file or directory/, /^'(?<name>.+)' file not found/],
    say: ({ name }, { line, isCpp }) => {
      if (!line.includes("include")) return undefined;
      const meant = cHeaders().find((header) => isSlip(name, header) || header === `${name}.h`);
      if (meant || name === "studio.h") {
        return `There is no ${name}. You probably meant <${meant ?? "stdio.h"}>.`;
      }
      if (/^(conio|windows|dos)\.h$/.test(name)) {
        return `${name} exists only on Windows. Remove the line, and use stdio.h's functions, such as \`getchar\`.`;
      }
      if (!isCpp && !name.includes(".")) {
        return `<${name}> is part of C++. Name the file .cpp, or use C's headers, such as <stdio.h>.`;
      }
      return line.includes("<")
        ? `No installed library has ${name}. If the header is your own, write \`#include "${name}"\`.`
        : `There is no ${name} beside this file. Check its spelling and capitals, and give its folder if it is in another.`;
    },
  },
  {
    when: [/^(?<name>[^:]+): Permission denied/],
    say: ({ name }) => `You may not read ${name}. Ask its owner to allow that, or work on a copy.`,
  },
  {
    when: [/^conflicting types for '(?<name>\w+)'/],
    say: ({ name }, { notes, other = "another line" }) => {
      if (/implicit declaration/.test(notes)) {
        return `\`${name}\` is called at ${other} before it is declared, so the compiler guessed its type. Put its prototype above that call.`;
      }
      return `\`${name}\` is declared differently at ${other}. Make the types agree, or rename one of them.`;
    },
  },
  {
    when: [/^re(?:definition|declaration) of '(?<name>[^']+)'/],
    say: ({ name }, { other }) => {
      if (name === "main") {
        return "A program has one `main`. Keep one, and move the other to a file of its own.";
      }
      return other
        ? `\`${name}\` is already defined at ${other}. Rename one; to give a variable a new value, leave out its type.`
        : `\`${name}\` is defined twice. If this is a header that is included twice, put \`#pragma once\` on its first line.`;
    },
  },
  {
    when: [
      /^'(?<name>[^']+)' is a pointer; did you mean to use '->'/,
      /^member reference type '.*' is a pointer/,
      /^request for member .* which is of pointer type/,
    ],
    say: (_, { before, after }) => {
      const [, pointer = "p"] = /([\w\]>.[-]+?)\.?$/.exec(before) ?? [];
      const [, member = "member"] = /^\.?(\w+)/.exec(after) ?? [];
      return `\`${pointer}\` is a pointer, so its members are reached with an arrow: \`${pointer}->${member}\`.`;
    },
  },
  {
    when: [
      /^invalid type argument of '->' \(have '(?<given>[^']+)'/,
      /^member reference type '(?<given>[^']+)'.* is not a pointer/,
    ],
    say: ({ given }) =>
      `\`->\` is for pointers, and this is a \`${given}\` itself. Use \`.\` instead.`,
  },
  {
    when: [
      /^'(?<given>[^']+)'.* has no member named '(?<name>\w+)'/,
      /^no member named '(?<name>\w+)' in '(?<given>[^']+)'/,
    ],
    say: ({ name, given }) =>
      `\`${given}\` has nothing called \`${name}\`. Compare the spelling with its definition.`,
  },
  {
    when: [
      /^(?:invalid use of (?:undefined|incomplete) type(?:def)?|dereferencing pointer to incomplete type) '(?<given>[^']+)'/,
      /^(?:incomplete definition of type|variable has incomplete type) '(?<given>[^']+)'/,
      /^storage size of '(?<name>\w+)' isn't known/,
    ],
    say: ({ name, given }) =>
      `The members of ${given ? `\`${given}\`` : `\`${name}\`'s type`} are not known here. Check the type's spelling, and put its definition, or its header, above this line.`,
  },
  {
    when: [/^'(?<name>[^']+)' is private within/, /^'(?<name>\w+)' is a private member/],
    say: ({ name }) =>
      `Only the class's own functions may use \`${name}\`. Go through a public function, or move it under \`public:\`.`,
  },
  {
    when: [/^unused variable '(?<name>\w+)'/, /^variable '(?<name>\w+)' set but not used/],
    say: ({ name }) =>
      `Nothing reads \`${name}\`. Remove it, or see whether another name was used in its place.`,
  },
];
