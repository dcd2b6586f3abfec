// The formats of `printf` and `scanf`.
import { addressOf, withoutFirst } from "../repairs.ts";
import type { SourceCall } from "../source/code.ts";
import { visibleDeclaration } from "../source/declarations.ts";
import { named, type ExplanationRule, type MessageContext } from "./rule.ts";

export const ADDED_TO_FORMAT =
  '`+` does not join a value to text. Give it a conversion, as in `printf("Total: %d", total)`.';

const CONVERSIONS: Record<string, string> = {
  int: "%d",
  "unsigned int": "%u",
  long: "%ld",
  "unsigned long": "%lu",
  "long long": "%lld",
  "unsigned long long": "%llu",
  size_t: "%zu",
  char: "%c",
  float: "%f",
  double: "%f",
  "long double": "%Lf",
  "char *": "%s",
};

const SCANNED: Record<string, string> = {
  ...CONVERSIONS,
  double: "%lf",
  short: "%hd",
  char: "%c or %s",
};

/** gcc says `long unsigned int` where people and clang say `unsigned long`. */
function usualName(type: string): string {
  return type
    .replace(/^const /, "")
    .replace(/^((?:long )+|short )unsigned int/, "unsigned $1int")
    .replace(/(long|short) int/, "$1")
    .replace(/(?<=\w)\*/, " *");
}

/** A `char` is passed as an `int`, and a `float` as a `double`. Messages name those. */
function declaredType(argument: string, passed: string, { code, at }: MessageContext): string {
  const declaration = visibleDeclaration(
    code,
    /^\w+(?=(\[[^\]]*\])*$)/.exec(argument)?.[0] ?? "",
    at,
  );
  const words = declaration
    ? code.quote({ from: code.statementStart(declaration.index), to: declaration.index })
    : "";
  const narrow = { int: "char", double: "float" }[passed];
  const own = declaration?.kind === "parameter" ? words?.replace(/.*,/, "") : words;
  return narrow && own?.match(/\w+/g)?.includes(narrow) ? narrow : passed;
}

/** An argument of a call, and the repairs that add or remove its `&`. */
interface Argument {
  readonly text: string;
  offerAddress(): void;
  offerValue(): void;
}

function argumentOf({ code, offer }: MessageContext, call: SourceCall, index: number): Argument {
  const [text = "", first = 0] = [call.args[index], call.starts[index]];
  return {
    text,
    offerAddress: () => offer((text.startsWith("*") ? withoutFirst : addressOf)(code, first)),
    offerValue: () => offer(withoutFirst(code, first)),
  };
}

function printMismatch(given: Argument, type: string, wanted: string): string {
  const argument = given.text;
  const subject = named(argument, "The argument");
  if (argument.startsWith("&") && !type.includes("(")) {
    given.offerValue();
    return `${subject} is an address. To print the value, remove the \`&\`; an address is printed with %p.`;
  }
  if (/^(std::|struct |class )(?!.*\*$)/.test(type)) {
    return `${subject} has type \`${type}\`, which no conversion prints. ${type.includes("string") ? "Pass its `.c_str()`" : "Print its members one by one"}.`;
  }
  const conversion = CONVERSIONS[type];
  const fix = conversion
    ? ` Print it with ${conversion}.`
    : type.endsWith("*") && type !== "void *"
      ? " Pass the value that it points to, or print the address with %p."
      : "";
  return `${subject} has type \`${type}\`, and the format wants \`${wanted}\` there.${fix}`;
}

function scanMismatch(
  given: Argument,
  type: string,
  wanted: string,
  caller: string,
  readsText: boolean,
): string {
  const argument = given.text;
  const subject = named(argument, "The argument");
  if (!type.includes("*")) {
    if (readsText) {
      return `%s reads a word into a \`char\` array, and ${subject} is a single \`${type}\`.`;
    }
    const address = argument.startsWith("*") ? argument.slice(1) : `&${argument}`;
    const isVariable = /^\*?[A-Za-z_](\w|\.|->|\[.*\])*$/.test(argument);
    if (isVariable) given.offerAddress();
    return `\`${caller}\` needs the address of the variable that it is to fill.${isVariable ? ` Write \`${address}\`.` : ""}`;
  }
  const inner = type.replace(/\(\*\)\[.*\]$/, "*").replace(/\*\*$/, "*");
  if (inner !== type && inner === wanted && argument.startsWith("&")) {
    given.offerValue();
    return `An array or pointer is an address already. Remove the \`&\` from ${subject}.`;
  }
  const target = type.replace(/ \*$/, "");
  return SCANNED[target] && target !== type
    ? `${subject} points to type \`${target}\`, which does not match the format. Read it with ${SCANNED[target]}.`
    : `${subject} has type \`${type}\`, and the format wants \`${wanted}\` there.`;
}

export const FORMAT_RULES: readonly ExplanationRule[] = [
  {
    when: [
      /^format '(?<name>.*?)' expects argument of type '(?<wanted>[^']+)'.*, but argument (?<detail>\d+) has type '(?<given>[^']+)'/,
      /^format specifies type '(?<wanted>[^']+)'.* but the argument has type '(?<given>[^']+)'/,
    ],
    say: ({ name, given, wanted, detail }, scene) => {
      const call = scene.code.callAround(scene.at);
      // A macro's arguments need not be in the order of the call that it makes.
      if (!call || !/printf|scanf/.test(call.name)) return undefined;
      const argument = argumentOf(scene, call, detail ? Number(detail) - 1 : call.index);
      const type = declaredType(argument.text, usualName(given), scene);
      if (!call.name.includes("scanf")) return printMismatch(argument, type, usualName(wanted));
      const readsText = name
        ? name.endsWith("s")
        : usualName(wanted) === "char *" && !/%\d*c/.test(scene.line);
      return scanMismatch(argument, type, usualName(wanted), call.name, readsText);
    },
  },
  {
    when: [
      /^format '(?<detail>.*?)' expects a matching/,
      /^more '%' conversions than data arguments/,
    ],
    say: ({ detail }) =>
      `${detail || "A conversion"} in the format has no value to go with it. Pass one argument for each %, or write %% for a percent sign.`,
  },
  {
    when: [/^too many arguments for format/, /^data argument not used by format string/],
    say: () =>
      "There are more values than the format has places for. Each needs a conversion, such as %d.",
  },
  {
    when: [
      /^(?:unknown conversion type character|spurious trailing '%'|conversion lacks type)/,
      /^(?:invalid conversion|incomplete format) specifier/,
    ],
    say: (_, { line }) =>
      /scanf/.test(line) && /%\d*\.\d/.test(line)
        ? "`scanf` takes no precision. Remove the `.` and the digits after it."
        : "A % in a format begins a conversion, such as %d, and this is none. For a percent sign, write %%.",
  },
  {
    when: [
      /^adding '.*' to a string does not append/,
      /^format (?:string is )?not a string literal/,
    ],
    say: (_, { line }) => (/printf\s*\(\s*"[^"]*"\s*\+/.test(line) ? ADDED_TO_FORMAT : undefined),
  },
  {
    when: [/^format not a string literal/, /^format string is not a string literal/],
    say: (_, { line }) =>
      line.includes("printf")
        ? 'The first argument is read as a format. To print a string, write `printf("%s", text)`.'
        : undefined,
  },
  {
    when: [
      /^passing argument 1 of '(?:printf|scanf)' (?:makes pointer from integer|from incompatible)/,
      /^incompatible type for argument 1 of '(?:printf|scanf)'/,
      /^(?:incompatible .*)?passing .* 'const char \*/,
    ],
    say: (_, { code, at }) => {
      const call = code.callAround(at);
      if (!call || !/^(printf|scanf)$/.test(call.name) || call.index > 0) return undefined;
      const value = call.args[0]?.replace(/^&/, "") || "n";
      if (value.startsWith("'")) return "The format goes in double quotes, not single ones.";
      if (/^std(out|err|in)$/.test(value)) {
        return `\`${call.name}\` takes no file. Use \`f${call.name}\`.`;
      }
      return `\`${call.name}\` takes a format first, such as "%d" for an \`int\`: \`${call.name}("%d", ${call.name === "scanf" ? "&" : ""}${value})\`.`;
    },
  },
];
