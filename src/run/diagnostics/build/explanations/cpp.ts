// Mistakes that only C++ allows.
import { including } from "../repairs.ts";
import { CHARACTER_FOR_STRING } from "./conversions.ts";
import { cppHeaderOf } from "./library.ts";
import type { ExplanationRule } from "./rule.ts";

export const CPP_RULES: readonly ExplanationRule[] = [
  {
    when: [
      /^no match for 'operator(?<name>[^']+)' \(operand types are '(?<wanted>[^']+)'.*? and '(?<given>[^']+)'/,
      /^invalid operands to binary expression \('(?<wanted>[^']+)'.*? and '(?<given>[^']+)'/,
    ],
    say: ({ name, wanted, given }, { code, at, isCpp }) => {
      const operator = name || code.text(at);
      if (!isCpp) return undefined;
      if (operator === "<<" && /\b(std::)?(basic_)?if?stream/.test(wanted)) {
        return "Input is read with `>>`: the arrows point at the variable.";
      }
      if (operator === ">>" && /\b(std::)?(basic_)?of?stream/.test(wanted)) {
        return "Output is written with `<<`: the arrows point at the stream.";
      }
      if (
        operator === ">>" &&
        (code.text(at + 1).endsWith("endl") ||
          code.text(at + 3) === "endl" ||
          code.tokens[at + 1]?.kind === "string")
      ) {
        return "`>>` reads into variables only. Print text and `endl` with `cout <<`.";
      }
      if (/^[<>]$/.test(operator) && wanted.includes("stream")) {
        return `A stream takes a double arrow. Write \`${operator}${operator}\`.`;
      }
      if (given.startsWith("<")) return undefined;
      if (/^[=!]=$/.test(operator) && wanted.includes("string") && given === "char") {
        return CHARACTER_FOR_STRING;
      }
      if (operator === "<<" && wanted.includes("stream")) {
        return given === "void"
          ? "This function is `void`, so it gives nothing to print. Call it by itself."
          : `\`<<\` does not know how to print a \`${given}\`. Print its parts one by one, or define \`operator<<\` for it.`;
      }
      return `There is no \`${operator}\` for the types \`${wanted}\` and \`${given}\`. ${wanted.startsWith("std::") ? "Check both types" : `Compare or combine their members, or define \`operator${operator}\``}.`;
    },
  },
  {
    when: [
      /^no matching (?:member )?(?:function for call to|constructor for initialization of) '(?<name>[^'(]+)/,
    ],
    say: ({ name }) =>
      `No version of \`${name}\` takes these arguments. Compare their number and types with its declarations.`,
  },
  {
    when: [
      /^expected (?:unqualified-id|primary-expression) before '\.' token/,
      /^cannot use dot operator on a type/,
    ],
    say: (_, { code, at }) => {
      const name = code.text(at - 1);
      const isClass = code
        .indexesOf(name)
        .some((index) => /^(class|struct)$/.test(code.text(index - 1)));
      return isClass
        ? `\`${name}\` is a class, and \`.\` needs an object of it. Declare one; for a \`static\` member, write \`${name}::\`.`
        : undefined;
    },
  },
  {
    when: [
      /^(?:variable|aggregate) 'std::(?<name>\w+) \w+' has (?:initializer but )?incomplete type/,
      /^implicit instantiation of undefined template 'std::basic_(?<name>\w+)/,
    ],
    say: ({ name }, { code, offer }) => {
      const header = cppHeaderOf(name);
      if (!header) return undefined;
      offer(including(code, header));
      return `\`${name}\` needs \`#include <${header}>\` at the top of the file.`;
    },
  },
  {
    when: [
      /^type '(?<given>[^']+)'.* argument given to 'delete'/,
      /^cannot delete expression of type '(?<given>[^']+)'/,
    ],
    say: ({ given }) =>
      `\`delete\` takes a pointer that came from \`new\`, and this has type \`${given}\`. Other variables end by themselves.`,
  },
  {
    when: [/^default argument missing for parameter/, /^missing default argument on parameter/],
    say: () =>
      "Parameters with default values come last. Move them to the end, or give the rest defaults too.",
  },
  {
    when: [/^ambiguating new declaration/, /^functions that differ only in their return type/],
    say: (_, { other }) =>
      `A function of this name and these parameters has another return type${other ? ` at ${other}` : ""}. Make the two agree, or rename one.`,
  },
  {
    when: [/^jump to case label/, /^cannot jump from switch statement/],
    say: () =>
      "An earlier `case` declares a variable, which this one would skip. Put `{ }` around the statements of that `case`.",
  },
  {
    when: [/^cannot bind non-const lvalue reference of type '(?<wanted>[^']+)' to an rvalue/],
    say: ({ wanted }) =>
      `The reference \`${wanted}\` needs a variable of just that type, and this is a temporary value. Use such a variable, or make the reference \`const\`.`,
  },
  {
    when: [/^empty parentheses (?:were disambiguated|interpreted) as a function/],
    say: () =>
      "With empty parentheses this declares a function, and makes no object. Remove the `()`.",
  },
  {
    when: [/^default argument given for parameter/, /^redefinition of default argument/],
    say: () => "A default value is written once, in the first declaration. Remove it here.",
  },
  {
    when: [
      /^ISO C\+\+(?:11)? (?:forbids converting a string constant|does not allow conversion from string literal)/,
    ],
    say: () => "Text in quotes cannot be changed. Use `const char *` or `std::string` for it.",
  },
  {
    when: [/^reference to '(?<name>\w+)' is ambiguous[^]*std::/],
    say: ({ name }) =>
      `The standard library has a \`${name}\` too, which \`using namespace std\` brings in. Give yours another name.`,
  },
  {
    when: [
      /^'(?<name>\w+)' (?:is not a member of 'std'|in namespace 'std' does not)/,
      /^no (?:member|type|template) named '(?<name>\w+)' in namespace 'std'/,
    ],
    say: ({ name }, { notes, code, offer }) => {
      const version = /only available from (C\+\+\d+)/.exec(notes)?.[1];
      if (version) {
        return `\`std::${name}\` came with ${version}. Add \`-std=${version.toLowerCase()}\` to CXXFLAGS.`;
      }
      const header = cppHeaderOf(name) ?? /header '<(\w+)>'/.exec(notes)?.[1];
      if (!header) {
        return `\`std\` has no \`${name}\` here. Check its spelling, and that its header is included.`;
      }
      if (code.include(header)) return undefined;
      offer(including(code, header));
      return `\`std::${name}\` needs \`#include <${header}>\` at the top of the file.`;
    },
  },
  {
    when: [
      /^(?:missing template arguments before|class template argument deduction failed|use of class template '.*' requires template|no viable constructor or deduction guide)/,
    ],
    say: () => "This is a template, so it needs to know what it holds, as in `vector<int>`.",
  },
  {
    when: [
      /^'(?:void )?operator delete.* mismatched allocation/,
      /^'delete(?:\[\])?' applied to a pointer that was allocated with/,
      /^'.*free.*' called on pointer returned from a mismatched/,
    ],
    say: () =>
      "Memory goes back the way it came: `new` with `delete`, `new[]` with `delete[]`, and `malloc` with `free`.",
  },
  {
    when: [
      /^'(?<name>\w+)' declared as reference but not initialized/,
      /^declaration of reference variable '(?<name>\w+)' requires/,
      /^uninitialized 'const (?<name>\w+)'/,
    ],
    say: ({ name }) => `\`${name}\` cannot be set later. Give it its value here, with \`=\`.`,
  },
];
