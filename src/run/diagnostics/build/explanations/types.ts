import { callAt, named, operandAt, type Rule, type Scene } from "./rule.ts";

/** What stands left of the `=` on this line. */
function assigned({ line }: Scene): string | undefined {
  return /([A-Za-z_][\w.>[\]-]{0,60})\s*=(?!=)/.exec(line)?.[1];
}

function argumentAt(scene: Scene): string | undefined {
  const call = callAt(scene);
  return call?.args[call.index];
}

const STRING_FOR_CHARACTER =
  "Double quotes make a string and single quotes one character. Write 'a' for a `char`; a whole " +
  "string needs a `char` array.";

export const TYPE_RULES: readonly Rule[] = [
  {
    when: [
      /^too (?<detail>few|many) arguments to function '(?:[^'(]*[ *&])?(?<name>[\w:]+)/,
      /^too (?<detail>few|many) arguments to function call/,
    ],
    say: ({ name, detail }, scene) =>
      `This call gives ${named(name || callAt(scene)?.name, "the function")} ${detail === "few" ? "fewer" : "more"} arguments than it takes. ` +
      `Pass one for each parameter${scene.other ? ` at ${scene.other}` : ""}.`,
  },
  {
    when: [/^no matching (?:member )?function for call to '(?<name>[^'(]+)/],
    say: ({ name }) =>
      `No version of \`${name}\` takes these arguments. Compare their number and types with its declarations.`,
  },
  {
    when: [
      /^assignment to expression with array type/,
      /^array type .* is not assignable/,
      /^invalid array assignment/,
    ],
    say: (_, scene) => {
      const array = assigned(scene) ?? "array";
      return `\`${array}\` is an array, and \`=\` cannot copy one. Copy a string with \`strcpy(${array}, ...)\`, and other arrays element by element.`;
    },
  },
  {
    when: [/^lvalue required as left operand/, /^expression is not assignable/],
    say: () =>
      "The left of `=` must be a variable, and here it is a computed value. To compare, write `==`.",
  },
  {
    when: [
      /^(?:assignment|increment|decrement) of read-only \w+ '(?<name>[^']+)'/,
      /^cannot assign to variable '(?<name>\w+)' with const/,
    ],
    say: ({ name }) =>
      `\`${name}\` is \`const\`, so it cannot change. Remove the \`const\`, or change a copy.`,
  },
  {
    when: [
      /^comparison between pointer and integer/,
      /^ISO C\+\+ forbids comparison between pointer and integer/,
    ],
    say: (_, { line }) =>
      /[=!]=\s*"/.test(line)
        ? STRING_FOR_CHARACTER
        : "One side is an address and the other a number or character. Compare what the pointer " +
          "points to, with `*p` or `p[i]`.",
  },
  {
    when: [/^comparison with string literal/, /^result of comparison against a string literal/],
    say: (_, { line }) => {
      const [, left = "a", operator = "==", right = "b"] =
        /([\w.>[\]-]{1,60})\s*([=!]=)\s*("[^"]*")/.exec(line) ?? [];
      return `\`${operator}\` compares where two strings are, not their letters. Write \`strcmp(${left}, ${right}) ${operator} 0\`.`;
    },
  },
  {
    when: [
      /makes pointer from integer without a cast/,
      /^incompatible integer to pointer conversion/,
    ],
    say: (_, scene) => {
      const argument = /passing/.test(scene.text) ? argumentAt(scene) : undefined;
      return argument && /^[A-Za-z_]/.test(argument)
        ? `An address is wanted here, and \`${argument}\` is a plain value. You may mean \`&${argument}\`.`
        : "An address is wanted here, and this is a plain value. Take a variable's address with `&`, or store through the pointer with `*`.";
    },
  },
  {
    when: [
      /makes integer from pointer without a cast/,
      /^incompatible pointer to integer conversion/,
    ],
    say: (_, { line }) =>
      /=\s*"/.test(line)
        ? STRING_FOR_CHARACTER
        : "A plain value is wanted here, and this is an address. Use `*p` or `p[i]` for the value, or declare the receiver as a pointer.",
  },
  {
    when: [
      /^(?:assignment to|initialization of) '(?<wanted>[^']+)'.* from incompatible pointer type '(?<given>[^']+)'/,
      /^incompatible pointer types (?:assigning to|initializing) '(?<wanted>[^']+)'.*(?:from|type) '(?<given>[^']+)'/,
      /^incompatible pointer types passing '(?<given>[^']+)'.* of type '(?<wanted>[^']+)'/,
      /^passing '(?<given>[^']+)'.* to parameter of incompatible type '(?<wanted>[^']+)'/,
      /(?:from incompatible pointer type|^incompatible type for argument)[^]*expected '(?<wanted>[^']+)'.* is of type '(?<given>[^']+)'/,
    ],
    say: ({ wanted, given }) =>
      `This has type \`${given}\`, where \`${wanted}\` is wanted. Look for an extra or missing \`&\` or \`*\`, or a misspelt type.`,
  },
  {
    when: [/^subscripted value is n/],
    say: (_, scene) =>
      `${named(operandAt(scene), "This")} is a single value, so it takes no \`[ ]\`. Declare it as an array, or drop the index.`,
  },
  {
    when: [/^array subscript is not an integer/],
    say: () => "An index must be a whole number. Use an `int` for it.",
  },
  {
    when: [
      /^invalid type argument of unary '\*' \(have '(?<given>[^']+)'/,
      /^indirection requires pointer operand \('(?<given>[^']+)'/,
    ],
    say: ({ given }) =>
      `\`*\` follows a pointer, and this has type \`${given}\`. Remove the \`*\`, or declare the variable as a pointer.`,
  },
  {
    when: [/^invalid operands to binary .*'(?:double|float)'/],
    say: (_, { after }) =>
      ({
        "%": "`%` works on whole numbers only. Use `int` variables, or `fmod` from math.h.",
        "^": "`^` is not a power in C. Multiply, or use `pow` from math.h.",
      })[after.charAt(0)],
  },
  {
    when: [/^called object .*is not a function/],
    say: () =>
      "A `(` after a value reads as a call. Write the `*` of a product, and give no variable the name of a function.",
  },
  {
    when: [/^variable-sized object may not be initialized/],
    say: () =>
      "An array whose size is a variable cannot be filled with `= {...}`. Fill it in a loop, or `#define` the size.",
  },
  {
    when: [
      /^excess elements in (?:char )?array initializer/,
      /^initializer-string for .* is too long/,
    ],
    say: () =>
      "There are more values here than the array has room for. Make it larger, or leave its `[]` empty so that they are counted for you.",
  },
  {
    when: [/^void value not ignored/, /^(?:initializing|assigning to) .* incompatible type 'void'/],
    say: () =>
      "This function is `void`, so it gives no value to keep. Call it by itself, or make it return one.",
  },
  {
    when: [
      /^'return' with a value, in function returning void/,
      /^void function '(?<name>\w+)' should not return a value/,
    ],
    say: ({ name }) =>
      `${named(name, "This function")} is declared \`void\`, yet returns a value. Put the value's type in place of \`void\`.`,
  },
  {
    when: [/^return type of 'main' is not 'int'/, /^'(?:::)?main' must return 'int'/],
    say: () => "`main` gives the program's exit code, so it is declared `int main(void)`.",
  },
  {
    when: [/^(?:return )?type (?:of '\w+' )?defaults to 'int'/, /^type specifier missing/],
    say: (_, { after }) =>
      `${named(/^\w+/.exec(after)?.[0], "This")} has no type in front of it. Give it one, such as \`int\`; if this is a statement, move it inside a function.`,
  },
];
