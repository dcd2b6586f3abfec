// Code that compiles, and does something other than what was meant.
import { named, type Rule } from "./rule.ts";

export const LOGIC_RULES: readonly Rule[] = [
  {
    when: [
      /^suggest parentheses around assignment used as truth value/,
      /^using the result of an assignment as a condition/,
    ],
    say: (_, { line }) => {
      const [, name, value] = /\(\s*([\w.>[\]-]+)\s*=\s*([^()=;]+)\)/.exec(line) ?? [];
      return `A single \`=\` changes ${named(name, "the variable")} instead of testing it. To compare, write \`${name ? `${name} == ${value}` : "=="}\`.`;
    },
  },
  {
    when: [
      /^'(?<name>[^']+)' (?:is|may be) used uninitialized/,
      /^variable '(?<name>\w+)' is (?:used )?uninitialized/,
    ],
    say: ({ name }) =>
      `\`${name}\` is read before it is given a value, so it holds whatever was in memory. Give it one where it is declared.`,
  },
  {
    when: [
      /^control reaches end of non-void function/,
      /^no return statement in function/,
      /^non-void function does not return a value/,
    ],
    say: () =>
      "The function can get to its end without a `return`, and its caller then receives garbage. Return a value on every path.",
  },
  {
    when: [
      /^function returns address of local variable/,
      /^address of (?:stack memory associated with )?local variable '(?<name>\w+)' returned/,
    ],
    say: ({ name }, { line }) =>
      `${named(name || /return\s*&?\s*(\w+)/.exec(line)?.[1], "A local variable")} ends when this function returns, so its address is of no use to the caller. Get the memory from \`malloc\`, or let the caller pass it in.`,
  },
  {
    when: [
      /^suggest braces around empty body in an '(?<name>\w+)'/,
      /^(?<name>if|for|while) (?:statement|loop) has empty body/,
    ],
    say: ({ name }) =>
      `The \`;\` here is the whole body of the \`${name}\`, so what follows is not part of it. Remove the \`;\`.`,
  },
  {
    when: [
      /^this '(?<name>\w+)' clause does not guard/,
      /^misleading indentation; .* previous '(?<name>\w+)'/,
    ],
    say: ({ name }, { line }) =>
      /^\s*(if|for|while)\b.*\)\s*;\s*$/.test(line) && !/\)\s*\w/.test(line)
        ? `The \`;\` here is the whole body of the \`${name}\`, so what follows is not part of it. Remove the \`;\`.`
        : `Without braces, \`${name}\` governs one statement only, whatever the indentation. Put \`{ }\` around all that belong to it.`,
  },
  {
    when: [/^this statement may fall through/, /^unannotated fall-through/],
    say: () => "This `case` runs on into the next one. End it with `break;`.",
  },
  {
    when: [/^(?:division|remainder) by zero/],
    say: () =>
      "The divisor here is always 0, which would end the program. Check the value that you divide by.",
  },
  {
    when: [
      /^array index (?<given>\d+) is past the end of the array \((?:which contains |that has type '[^[]*\[)(?<detail>\d+)/,
      /^array subscript (?<given>\d+) is above array bounds of '[^[]*\[(?<detail>\d+)/,
    ],
    say: ({ given, detail }) =>
      `An array of ${detail} has the indexes 0 to ${Number(detail) - 1}, so ${given} is outside it.`,
  },
  {
    when: [
      /^'sizeof' on array function parameter '(?<name>\w+)'/,
      /^sizeof on array function parameter/,
    ],
    say: ({ name }) =>
      `Inside a function, ${named(name, "an array parameter")} is only a pointer, and \`sizeof\` gives the pointer's size. Pass the length as another parameter.`,
  },
  {
    when: [
      /^comparisons like 'X<=Y<=Z'/,
      /^(?:result of )?comparison of constant .* with (?:boolean expression|expression of type '(?:bool|_Bool)')/,
    ],
    say: () =>
      "Comparisons do not chain: `a < x < b` compares a 0 or 1 with `b`. Write `a < x && x < b`.",
  },
  {
    when: [/^statement with no effect/, /^(?:expression|equality comparison) result unused/],
    say: (_, { line }) =>
      line.includes("==")
        ? "`==` compares, and nothing uses the answer. To store a value, write a single `=`."
        : "This works out a value and throws it away. Store it with `=`; to call a function, add `()`.",
  },
  {
    when: [/^comparison of integer(?: expression)?s of different sign/],
    say: () =>
      "A signed and an unsigned number are compared, so a negative one would count as huge. Use `size_t` for an index that is compared with a length.",
  },
  {
    when: [/^infinite recursion detected/, /^all paths through this function will call itself/],
    say: () =>
      "This function calls itself whatever happens, so it never returns. Add a base case that returns without the call.",
  },
  {
    when: [/^pointer '(?<name>[^']+)' (?:may be )?used after '(?<detail>\w+)'/],
    say: ({ name, detail }) =>
      `\`${name}\` is used after \`${detail}\` has given its memory back. Take what you need from it first.`,
  },
  {
    when: [
      /^'free' called on unallocated object '(?<name>\w+)'/,
      /^attempt to call free on non-heap object '(?<name>\w+)'/,
    ],
    say: ({ name }) =>
      `\`${name}\` did not come from \`malloc\`, so it must not be freed. Remove this \`free\`.`,
  },
];
