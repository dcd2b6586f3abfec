// The indentation properties of https://editorconfig.org.
import path from "node:path";
import picomatch from "picomatch";

export interface EditorConfigFile {
  readonly folder: string;
  readonly content: string;
}

export interface IndentPreference {
  readonly useTabs?: boolean;
  readonly indentSize?: number;
  readonly tabSize?: number;
}

const MAX_WIDTH = 16;
/** Globs become regular expressions, whose cost grows with every star. */
const MAX_GLOB_LENGTH = 1024;
const MAX_STARS_PER_NAME = 4;

/** What `configs`, nearest first, ask for `file`. Lines that make no sense are passed over. */
export function indentPreference(
  file: string,
  configs: readonly EditorConfigFile[],
): IndentPreference {
  let properties = new Map<string, string>();
  for (const config of configs) {
    const own = propertiesFor(file, config);
    properties = new Map([...own, ...properties]);
    if (own.get("root") === "true") break;
  }
  const style = properties.get("indent_style");
  const tabWidth = widthOf(properties.get("tab_width"));
  const size = properties.get("indent_size");
  const indentSize = size === "tab" ? tabWidth : widthOf(size);
  return {
    useTabs: style === "tab" || style === "space" ? style === "tab" : undefined,
    indentSize,
    tabSize: tabWidth ?? indentSize,
  };
}

function widthOf(value: string | undefined): number | undefined {
  const width = Number(value);
  return Number.isInteger(width) && width >= 1 && width <= MAX_WIDTH ? width : undefined;
}

function propertiesFor(file: string, { folder, content }: EditorConfigFile): Map<string, string> {
  const properties = new Map<string, string>();
  let section: "preamble" | "matching" | "other" = "preamble";
  for (const line of content.split(/[\r\n]+/).map((each) => each.trim())) {
    const glob = /^\[(.*)\]\s*(?:[#;].*)?$/.exec(line)?.[1];
    const [, key, value] = /^(\w+)\s*[=:]\s*"?(\w+)/.exec(line.toLowerCase()) ?? [];
    if (glob !== undefined) {
      section = matches(glob, path.relative(folder, file)) ? "matching" : "other";
    } else if (key && value && section === (key === "root" ? "preamble" : "matching")) {
      properties.set(key, value);
    }
  }
  return properties;
}

function matches(glob: string, relativePath: string): boolean {
  const tooCostly = (name: string): boolean => name.split(/\*+/).length > MAX_STARS_PER_NAME + 1;
  if (!glob || glob.length > MAX_GLOB_LENGTH || glob.split(/[,/]/).some(tooCostly)) return false;
  const anchored = glob.includes("/") ? glob.replace(/^\//, "") : `**/${glob}`;
  // Here `**.c` reaches into folders, where picomatch wants `**/*.c`.
  const pattern = anchored.replace(/(^|\/)\*\*(?=[^/])/g, "$1**/*");
  return picomatch.isMatch(relativePath, pattern || "/", {
    dot: true,
    noextglob: true,
    posix: true,
  });
}
