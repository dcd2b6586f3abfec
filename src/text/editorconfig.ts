// The properties of https://editorconfig.org.
import path from "node:path";
import { matchesGlob } from "./glob.ts";

export interface EditorConfigFile {
  readonly folder: string;
  readonly content: string;
}

/** Names and values, in lower case. */
export type Properties = ReadonlyMap<string, string>;

export interface IndentPreference {
  readonly useTabs?: boolean;
  readonly indentSize?: number;
  readonly tabSize?: number;
}

const MAX_WIDTH = 16;

/** What `configs`, nearest first, ask for `file`. Lines that make no sense are passed over. */
export function resolveProperties(file: string, configs: readonly EditorConfigFile[]): Properties {
  let properties = new Map<string, string>();
  for (const config of configs) {
    const own = propertiesFor(file, config);
    properties = new Map([...own, ...properties]);
    if (own.get("root") === "true") break;
  }
  return properties;
}

export function indentPreference(properties: Properties): IndentPreference {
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
    const glob = /^\[(.*)\]/.exec(line.replace(/\s[#;].*/, ""))?.[1];
    const [, key, value] = /^(\w+)\s*[=:]\s*"?([\w-]+)/.exec(line.toLowerCase()) ?? [];
    if (glob !== undefined) {
      section = matches(glob, path.relative(folder, file)) ? "matching" : "other";
    } else if (key && value && section === (key === "root" ? "preamble" : "matching")) {
      properties.set(key, value);
    }
  }
  return properties;
}

/** A glob with no slash is for files of that name in any folder. */
function matches(glob: string, relativePath: string): boolean {
  return matchesGlob(glob.includes("/") ? glob.replace(/^\//, "") : `**/${glob}`, relativePath);
}
