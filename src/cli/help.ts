import packageJson from "../../package.json" with { type: "json" };
import { UserError } from "../base/errors.ts";
import { listedOptions, usageOf, type CommandSpec } from "./grammar.ts";

export const PATHS =
  "DIR is a folder, or ssh://[USER@]HOST[:PORT]/PATH. FILE may end in :LINE[:COL],\n" +
  "and - reads standard input into a new tab.";

export function version(): string {
  return packageJson.version;
}

/** For one command and those whose names begin with its own. */
export function help(all: readonly CommandSpec[], spec: CommandSpec): string {
  const others = all.filter((each) => each !== spec && each.name.startsWith(spec.name));
  const options = [
    ...listedOptions(spec),
    { label: "--help", summary: "Show this help" },
    { label: "--version", summary: "Show the version" },
  ];
  const width = Math.max(...options.map(({ label }) => label.length));
  const sections = [
    `${usageOf(spec)}\n\n${spec.summary}.`,
    spec.name === "" && PATHS,
    ["Options:", ...options.map((it) => `  ${it.label.padEnd(width)}  ${it.summary}`)].join("\n"),
    others.length > 0 && listCommands(others),
  ];
  return sections.filter(Boolean).join("\n\n");
}

/** For a word that only begins the names of commands, such as `course`. */
export function helpForGroup(
  all: readonly CommandSpec[],
  [group = "", word]: readonly string[],
  isWanted: boolean,
): number {
  const list = listCommands(all.filter(({ name }) => name.startsWith(`${group} `)));
  if (word !== undefined && word !== "help" && !isWanted) {
    throw new UserError(`There is no command ${group} ${word}.\n\n${list}`);
  }
  console.log(list);
  return 0;
}

function listCommands(specs: readonly CommandSpec[]): string {
  return ["Commands:", ...specs.map((it) => `  ${usageOf(it)}\n      ${it.summary}`)].join("\n");
}
