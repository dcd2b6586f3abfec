import { callAt, named, type Rule, type Scene } from "./rule.ts";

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

function mismatch(given: string, position: string, scene: Scene): string {
  const call = callAt(scene);
  const argument = call?.args[position ? Number(position) - 1 : call.index];
  const subject = named(argument, "The argument");
  const type = usualName(given);
  if (!(call?.name ?? scene.line).includes("scanf")) {
    const conversion = CONVERSIONS[type] ?? (type.endsWith("*") ? "%p" : undefined);
    const fix = conversion ? `Print it with ${conversion}` : "Print its members one by one";
    const orValue = conversion === "%p" ? ", or pass the value that it points to" : "";
    return `${subject} has type \`${type}\`, which does not match the format. ${fix}${orValue}.`;
  }
  if (!type.includes("*")) {
    return `\`${call?.name ?? "scanf"}\` needs the address of the variable that it is to fill. Write \`&${argument ?? "name"}\`.`;
  }
  if (/\(\*\)|\*\*/.test(type)) {
    return `An array or pointer is an address already. Remove the \`&\` from ${named(argument, "the argument")}.`;
  }
  const target = type.replace(/ \*$/, "");
  return `${subject} points to type \`${target}\`, which does not match the format. Read it with ${SCANNED[target] ?? "that type's conversion"}.`;
}

export const FORMAT_RULES: readonly Rule[] = [
  {
    when: [
      /^format '.*?' expects argument of type .*, but argument (?<detail>\d+) has type '(?<given>[^']+)'/,
      /^format specifies type .* but the argument has type '(?<given>[^']+)'/,
    ],
    say: ({ given, detail }, scene) => mismatch(given, detail, scene),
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
      "There are more values than the format has places for. Add a conversion, such as %d, for each.",
  },
  {
    when: [/^format not a string literal/, /^format string is not a string literal/],
    say: () =>
      'Any % in this text would be taken for a conversion. Print it through a format: `printf("%s", text)`.',
  },
  {
    when: [
      /^passing argument 1 of '(?:printf|scanf)' makes pointer from integer/,
      /^incompatible integer to pointer conversion passing .* 'const char \*/,
    ],
    say: (_, scene) => {
      const call = callAt(scene);
      if (!call || !/^(printf|scanf)$/.test(call.name)) return undefined;
      const value = call.args[0] ?? "n";
      if (value.startsWith("'")) return "The format goes in double quotes, not single ones.";
      return `\`${call.name}\` takes a format first, as in \`${call.name}("%d", ${call.name === "scanf" ? "&" : ""}${value})\`.`;
    },
  },
];
