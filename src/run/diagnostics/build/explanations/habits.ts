// What is right in mathematics or in another language, and wrong in C. The compiler only sees where
// its grammar broke, so these rules read the line itself.
import { named, operandAt, type Rule } from "./rule.ts";

const OPERATORS: Record<string, string> = {
  and: "&&",
  or: "||",
  not: "!",
  "=<": "<=",
  "=>": ">=",
  "<>": "!=",
};

/** Each is tried on a line that the compiler could not parse, with its strings emptied. */
const SHAPES: readonly (readonly [RegExp, (found: string) => string])[] = [
  [/^\s*(include|define)\s+[<"\w]/, (word) => `A directive begins with \`#\`. Write \`#${word}\`.`],
  [/\b(elif|elsif|elseif)\s*\(/, (word) => `C has no \`${word}\`. Write \`else if\`.`],
  [
    /\belse\s*\(.*\)\s*(?:\{|$)/,
    () => "`else` takes no condition. Write `else if (...)`, or leave the condition out.",
  ],
  [
    /\bfor\s*\([^;(),]*,[^;]*\)/,
    () => "The three parts of a `for` are parted by semicolons, as in `for (i = 0; i < n; i++)`.",
  ],
  [
    /(?:^|\belse)\s*(if|while|switch)\s+[\w!]/,
    (word) => `What \`${word}\` tests goes in parentheses: \`${word} (...)\`.`,
  ],
  [
    /\b(?:if|while)\s*\(.*?(\b(?:and|or|not)\b|=<|=>|<>)/,
    (operator) => `In C, \`${operator}\` is written \`${OPERATORS[operator]}\`.`,
  ],
  [
    /^\s*(?:int|void)\s+main\s*(?:\{|$)/,
    () => "A function's name is followed by parentheses. Write `int main(void)`.",
  ],
  [
    /^\s*([\w.>-]+)(?:\[\w*\])?\s*=\s*\{/,
    (name) =>
      `A list in braces can fill \`${name}\` only where it is declared. Later, assign one element at a time.`,
  ],
  [
    /\b(?:printf|puts)\s*\(\s*(\w+(?: \w+)+)[.!?]?\s*\)/,
    (text) => `Text goes in double quotes: "${text}".`,
  ],
];

export const HABIT_RULES: readonly Rule[] = [
  {
    when: [
      /^expected /,
      /^'\w+' undeclared|^use of undeclared identifier/,
      /^(?:implicit declaration of|call to undeclared) function 'els?e?if'/,
      /^unknown type name '(?:include|define)'/,
    ],
    say: (_, { text, line, isCpp }) => {
      // Several of these shapes are good C++.
      if (isCpp) return undefined;
      const code = line.replace(/"(\\.|[^"\\])*"/g, '""').replace(/\/[/*].*/, "");
      // A name that is not declared is a mistake of its own, unless it is one of the words here.
      const name = /undeclared/.test(text) ? /'(\w+)'/.exec(text)?.[1] : undefined;
      for (const [shape, say] of SHAPES) {
        const [whole, found = ""] = shape.exec(code) ?? [];
        if (whole && (!name || found.split(" ").includes(name))) return say(found);
      }
      return undefined;
    },
  },
  {
    when: [/^'(?<name>cout|cin)' undeclared/, /^use of undeclared identifier '(?<name>cout|cin)'/],
    say: ({ name }, { isCpp }) =>
      isCpp
        ? undefined
        : `\`${name}\` is part of C++. In C, use \`${name === "cin" ? "scanf" : "printf"}\`.`,
  },
  {
    when: [
      /^expected ':', ',', ';', '}' .* before '=' token/,
      /^expected ';' at end of declaration list/,
    ],
    say: (_, { after }) =>
      /^\s*=/.test(after)
        ? "A `struct` only lists its members. Give them values where a variable of it is declared."
        : undefined,
  },
  {
    when: [
      /^request for member '\w+' in something not a structure/,
      /^member reference base type .* is not a structure/,
    ],
    say: (_, { line }) =>
      /\.(length|size|len)\b/.test(line)
        ? "An array in C does not know its length. Keep that in a variable; for a string, use `strlen`."
        : "What is left of the `.` or `->` is not a `struct`, so it has no members. Check its type.",
  },
  {
    when: [/^invalid operands to binary .*'(?<given>(?:const )?char ?[*[]|struct )/],
    say: ({ given }, { after }) => {
      if (given === "struct ") {
        return "Operators do not work on a whole `struct`. Use its members, one by one.";
      }
      return after.startsWith("+")
        ? "`+` does not join strings. Use `strcat` or `snprintf`, with an array that has room for both."
        : undefined;
    },
  },
  {
    when: [/^switch quantity not an integer/, /^statement requires expression of integer type/],
    say: () =>
      "`switch` takes a whole number or a `char`. For strings use `if` with `strcmp`, and for ranges `if` with `<`.",
  },
  {
    when: [/^duplicate case value/],
    say: (_, { other }) =>
      `This value has a \`case\` already${other ? `, at ${other}` : ""}. For several values, write \`case 1: case 2:\`.`,
  },
  {
    when: [/^array size missing in/, /^definition of variable with array type needs/],
    say: (_, scene) =>
      `${named(operandAt(scene), "An array")} cannot grow, so it needs its size now. Put a number between the \`[ ]\`.`,
  },
  {
    when: [/^array (?:type )?has incomplete element type '[^']*\[\]'/],
    say: () => "Only the first size of an array may be left out, as in `int grid[][3]`.",
  },
  {
    when: [/^variably modified '\w+' at file scope/, /^variable length array .* at file scope/],
    say: () => "Outside a function, an array's size must be a constant. `#define` it.",
  },
  {
    when: [/^invalid digit .[89]. in octal constant/],
    say: () => "A number that begins with 0 is read in base 8. Remove the leading 0.",
  },
  {
    when: [/^empty character constant/],
    say: () =>
      "Single quotes hold exactly one character. Write ' ' for a space, or '\\0' for none.",
  },
  {
    when: [/^unknown escape sequence/],
    say: () =>
      "In a string, `\\` begins a code such as `\\n`. For a backslash itself, write `\\\\`.",
  },
];
