// Cloud9's .run and .build files. docs/runners.md is the reference.
import path from "node:path/posix";
import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { reasonFor } from "../../base/errors.ts";
import { parseLenientJson } from "../../base/lenient-json.ts";
import { decodeText, FileFault, lineAtOffset } from "../../base/text-file.ts";
import { isRecord } from "../../base/values.ts";
import { substitute } from "../expand/template.ts";
import { parseSelector, type Selector } from "./selector.ts";

/** A script becomes one argument of bash, and Linux allows an argument 128 KB. */
export const MAX_RUNNER_BYTES = 100 * 1024;

const LANGUAGES = ["c", "c++"] as const;
const SOURCES = ["needed", "file", "make"] as const;
const LAUNCHERS = ["mpiexec", "srun"] as const;

/** tty9's addition to the format: build with the C builder, which sets `$program`. */
export interface BuildField {
  readonly language: (typeof LANGUAGES)[number];
  readonly sources: (typeof SOURCES)[number];
  readonly sanitize: boolean;
  readonly fast?: boolean;
  readonly checks?: boolean;
}

export interface Runner {
  readonly name: string;
  /** The file that it was read from; a plugin's runner has none. */
  readonly file?: string;
  /** The fields as they were written. */
  readonly definition: Readonly<Record<string, unknown>>;
  readonly cmd?: readonly string[];
  readonly cmdDebug?: readonly string[];
  readonly cmdStop?: readonly string[];
  readonly cmdCleanup?: readonly string[];
  readonly script?: string;
  readonly build?: BuildField;
  /** Starts `cmd` as several processes, or on a cluster. */
  readonly launcher?: (typeof LAUNCHERS)[number];
  readonly selectors: readonly Selector[];
  readonly info?: string;
  readonly env: Readonly<Record<string, string>>;
  readonly path?: string;
  readonly workingDir?: string;
  readonly debugger?: string;
  readonly debugByDefault: boolean;
  readonly debugPort?: string;
  readonly debugHost?: string;
  readonly pythonVersion?: string;
}

const DEBUGGER_ALIASES = new Map(["pythondebug", "ikpdb", "ikp3db"].map((old) => [old, "debugpy"]));

const TEMPLATES = [
  "cmd",
  "cmd-debug",
  "cmdStop",
  "cmdCleanup",
  "info",
  "env",
  "path",
  "working_dir",
];
const SAMPLE_VARIABLES = new Map(
  ["file", "file_name", "file_path", "file_base_name", "args", "debug"].map((name) => [name, "x"]),
);

/** Throws the fault of the field at `location`. */
type Reject = (location: (string | number)[], reason: string) => never;

/** Throws a `FileFault`. */
export function parseRunner(bytes: Uint8Array, file: string): Runner {
  const text = decodeText(bytes).replace(/^[ \t]*#.*/gm, "");
  const runner = readRunner(parseLenientJson(text, file), stemOf(file), (location, reason) => {
    const tree = parseTree(text);
    const node = tree && findNodeAtLocation(tree, location);
    throw new FileFault(file, lineAtOffset(text, node?.offset ?? 0), reason);
  });
  return { ...runner, file };
}

/** For a plugin's runner, which is an object with the fields of a file. */
export function defineRunner(name: string, definition: unknown): Runner {
  return readRunner(definition, name, (_location, reason) => {
    throw new FileFault(`Runner ${name}`, 1, reason);
  });
}

export function stemOf(file: string): string {
  return path.basename(file).replace(/\.(run|build)$/, "");
}

function readRunner(definition: unknown, name: string, reject: Reject): Runner {
  if (!isRecord(definition)) return reject([], "a runner is an object, between { and }");
  const fields = new Fields(definition, reject);
  const debuggerName = fields.text("debugger");
  const runner: Runner = {
    name: fields.text("caption") ?? name,
    definition,
    cmd: fields.command("cmd"),
    cmdDebug: fields.command("cmd-debug"),
    cmdStop: fields.command("cmdStop"),
    cmdCleanup: fields.command("cmdCleanup"),
    script: fields.list("script")?.join("\n"),
    build: fields.build(),
    launcher: fields.launcher(),
    selectors: fields.selectors(),
    info: fields.text("info"),
    env: fields.env(),
    path: fields.text("path"),
    workingDir: fields.text("working_dir"),
    debugger: debuggerName && (DEBUGGER_ALIASES.get(debuggerName) ?? debuggerName),
    debugByDefault: !!debuggerName && fields.text("$debugDefaultState") !== "false",
    debugPort: fields.text("debugport"),
    debugHost: fields.text("debughost"),
    pythonVersion: fields.text("python_version"),
  };
  fields.checkTemplates();
  if (!runner.cmd && !runner.script && !runner.build) reject([], 'it needs a "cmd" or a "script"');
  return runner;
}

class Fields {
  constructor(
    private readonly record: Record<string, unknown>,
    private readonly reject: Reject,
  ) {}

  text(key: string): string | undefined {
    return this.#scalar(this.record[key] ?? "", [key], `"${key}" must be text`) || undefined;
  }

  list(key: string): string[] | undefined {
    const value = this.record[key] ?? "";
    const reason = `"${key}" must be text or a list of texts`;
    if (value === "") return undefined;
    if (!Array.isArray(value)) return [this.#scalar(value, [key], reason)];
    if (value.length === 0) return undefined;
    return value.map((item, index) => this.#scalar(item, [key, index], reason));
  }

  /** A command in one string is a line for the shell. */
  command(key: string): string[] | undefined {
    const words = this.list(key);
    return words && !Array.isArray(this.record[key]) ? ["bash", "--norc", "-c", ...words] : words;
  }

  selectors(): Selector[] {
    return (this.list("selector") ?? []).map(
      (text) =>
        parseSelector(text) ??
        this.reject(["selector"], `the selector ${text} is not source.EXT or a regular expression`),
    );
  }

  env(): Record<string, string> {
    const env = this.record.env ?? {};
    if (!isRecord(env)) return this.reject(["env"], '"env" must be an object of names and values');
    return Object.fromEntries(
      Object.entries(env).map(([name, value]) => {
        if (!/^[^=\0]+$/.test(name)) this.reject(["env", name], `"${name}" cannot name a variable`);
        return [name, this.#scalar(value ?? "", ["env", name], `${name} must be text or a number`)];
      }),
    );
  }

  build(): BuildField | undefined {
    const { build } = this.record;
    if (build == null) return undefined;
    if (!isRecord(build)) return this.reject(["build"], '"build" must be an object');
    const oneOf = <T extends string>(key: string, choices: readonly [T, ...T[]]): T =>
      choices.find((choice) => choice === (build[key] ?? choices[0])) ??
      this.reject(["build", key], `"${key}" must be one of ${choices.join(", ")}`);
    return {
      language: oneOf("language", LANGUAGES),
      sources: oneOf("sources", SOURCES),
      sanitize: build.sanitize === true || build.sanitize === "true",
      ...((build.fast === true || build.fast === "true") && { fast: true }),
      ...((build.checks === false || build.checks === "false") && { checks: false }),
    };
  }

  launcher(): Runner["launcher"] {
    const { launcher, build, script, debugger: debuggerName } = this.record;
    const known = LAUNCHERS.find((each) => each === launcher);
    // Without `build`, the key is not ours, and is ignored like any unknown one.
    if (launcher == null || build == null) return undefined;
    if (!known) this.reject(["launcher"], `"launcher" must be one of ${LAUNCHERS.join(", ")}`);
    if (script || debuggerName) {
      this.reject(["launcher"], '"launcher" goes with neither "script" nor "debugger"');
    }
    return known;
  }

  /** Finds a malformed `${…}` now, while its line is known. */
  checkTemplates(): void {
    for (const key of TEMPLATES) {
      const value = this.record[key];
      for (const text of typeof value === "object" ? Object.values(value ?? {}) : [value]) {
        try {
          substitute(String(text), SAMPLE_VARIABLES);
        } catch (error) {
          this.reject([key], reasonFor(error));
        }
      }
    }
  }

  #scalar(value: unknown, location: (string | number)[], reason: string): string {
    if (typeof value === "number" || typeof value === "boolean") return String(value);
    if (typeof value !== "string") return this.reject(location, reason);
    return value.includes("\0") ? this.reject(location, "text cannot hold a zero byte") : value;
  }
}
