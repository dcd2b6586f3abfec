// Which servers there are. A user's language-servers.json has the same form as the built-in ones.
import { UserError } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import { languageNamed } from "../../text/syntax/languages.ts";

const FORMAT_VERSION = 1;

/** What a server's columns count: bytes, UTF-16 code units, or code points. */
export type Encoding = "utf-8" | "utf-16" | "utf-32";

export interface ServerDefinition {
  readonly name: string;
  /** As the status line names them. */
  readonly languages: readonly string[];
  readonly command: readonly string[];
  /** Unless this is false, the server waits for the workspace to be trusted. */
  readonly runsProjectCode?: boolean;
  readonly env?: Readonly<Record<string, string>>;
  readonly initializationOptions?: Readonly<Record<string, unknown>>;
  /** What `workspace/configuration` answers from. */
  readonly settings?: Readonly<Record<string, unknown>>;
  /** For a server that does not count as the protocol says. */
  readonly positionEncoding?: Encoding;
}

/** Without this, cargo writes Cargo.lock. The server reads its options from two places. */
const LOCKED = { cargo: { extraArgs: ["--locked"] } };

/** Of those that serve a language, the first that is installed is used. */
export const BUILT_IN: readonly ServerDefinition[] = [
  { name: "clangd", languages: ["C", "C++"], command: ["clangd"], runsProjectCode: false },
  { name: "pyright", languages: ["Python"], command: ["pyright-langserver", "--stdio"] },
  {
    name: "pylsp",
    languages: ["Python"],
    command: ["pylsp"],
    positionEncoding: "utf-32",
    env: { PYTHONDONTWRITEBYTECODE: "1" },
    settings: {
      pylsp: {
        plugins: { pycodestyle: { enabled: false }, jedi_completion: { include_params: true } },
      },
    },
  },
  { name: "gopls", languages: ["Go"], command: ["gopls"] },
  {
    name: "rust-analyzer",
    languages: ["Rust"],
    command: ["rust-analyzer"],
    env: { CARGO_TARGET_DIR: "$cache/rust-analyzer" },
    initializationOptions: LOCKED,
    settings: { "rust-analyzer": LOCKED },
  },
  {
    name: "typescript-language-server",
    languages: ["TypeScript", "JavaScript"],
    command: ["typescript-language-server", "--stdio"],
    initializationOptions: { disableAutomaticTypingAcquisition: true },
  },
];

const isWords = (value: unknown): value is string[] =>
  Array.isArray(value) && value.length > 0 && value.every((it) => it && typeof it === "string");

const FIELDS: Record<string, [wanted: string, holds: (value: unknown) => boolean]> = {
  languages: [
    'a list of names from the status line, such as ["Lua"]',
    (value) => isWords(value) && value.every((name) => languageNamed(name)),
  ],
  command: ['a list of words, such as ["lua-language-server"]', isWords],
  runsProjectCode: ["true or false", (value) => typeof value === "boolean"],
  env: [
    "an object of texts",
    (value) => isRecord(value) && Object.values(value).every((it) => typeof it === "string"),
  ],
  initializationOptions: ["an object", isRecord],
  settings: ["an object", isRecord],
  positionEncoding: [
    "utf-8, utf-16 or utf-32",
    (value) => typeof value === "string" && /^utf-(8|16|32)$/.test(value),
  ],
};

/**
 * Puts a file's servers ahead of `known`. An entry with a known name changes that server's fields,
 * and `false` removes it.
 */
export function withDefinitions(
  known: readonly ServerDefinition[],
  tree: Record<string, unknown>,
  file: string,
): ServerDefinition[] {
  const fault = (what: string): UserError =>
    new UserError(`${file}: ${what}.`, { hint: "The file is ignored." });
  const { version = FORMAT_VERSION, servers = {}, ...others } = tree;
  if (version !== FORMAT_VERSION) throw fault(`this tty9 reads only version ${FORMAT_VERSION}`);
  if (!isRecord(servers) || Object.keys(others).length > 0) {
    throw fault('it must hold only "version", and an object "servers"');
  }
  const own = Object.entries(servers).flatMap(([name, entry]) => {
    if (entry === false) return [];
    if (!isRecord(entry)) throw fault(`${name} must be an object, or false`);
    for (const [key, value] of Object.entries(entry)) {
      if (!Object.hasOwn(FIELDS, key)) throw fault(`${name} has the unknown field ${key}`);
      const [wanted, holds] = FIELDS[key]!;
      if (!holds(value)) throw fault(`${name}.${key} must be ${wanted}`);
    }
    const merged = { ...known.find((it) => it.name === name), ...entry, name };
    if (!merged.command || !merged.languages) throw fault(`${name} needs command and languages`);
    return [merged as ServerDefinition];
  });
  return [...own, ...known.filter(({ name }) => !Object.hasOwn(servers, name))];
}

export function speaks({ languages }: ServerDefinition, language: string): boolean {
  return languages.some((each) => each.toLowerCase() === language.toLowerCase());
}
