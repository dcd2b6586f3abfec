import packageJson from "../../package.json" with { type: "json" };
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
    others.length > 0 &&
      ["Commands:", ...others.map((it) => `  ${usageOf(it)}\n      ${it.summary}`)].join("\n"),
  ];
  return sections.filter(Boolean).join("\n\n");
}
