// Runs the user's git. Reading is safe in anybody's repository. Acting is git as in a terminal.
import path from "node:path";
import type { Readable } from "node:stream";
import { errorCode, hasLostBytes, UserError } from "../base/errors.ts";
import type { SpawnOptions, Workspace } from "../workspace/workspace.ts";
import { GitError } from "./errors.ts";

export type GitWorkspace = Pick<Workspace, "fs" | "proc" | "info">;

const MAX_OUTPUT_BYTES = 32 * 2 ** 20;
const MAX_MESSAGE_BYTES = 2 ** 20;

/** These would point git at another repository, or change what a pathspec means. */
const INHERITED = [
  ...["DIR", "WORK_TREE", "INDEX_FILE", "COMMON_DIR", "OBJECT_DIRECTORY", "PREFIX", "CONFIG"],
  ...["LITERAL", "GLOB", "NOGLOB", "ICASE"].map((kind) => `${kind}_PATHSPECS`),
].map((name) => [`GIT_${name}`, null] as const);

const COMMON_ENV = {
  ...Object.fromEntries(INHERITED),
  // errors.ts knows git's messages in English.
  LANGUAGE: "en",
  GIT_TERMINAL_PROMPT: "0",
  GIT_EDITOR: ":",
};

const READING_ENV = {
  // `git status` would otherwise refresh the index.
  GIT_OPTIONAL_LOCKS: "0",
  // A partial clone fetches what it lacks, by a command that its configuration names.
  GIT_NO_LAZY_FETCH: "1",
  GIT_ALLOW_PROTOCOL: "",
};

const READING_CONFIG = [
  // Before git 2.36, "false" would be the name of a program.
  "core.fsmonitor=",
  "core.hooksPath=/dev/null",
  "log.showSignature=false",
  "status.submoduleSummary=false",
];

export interface RunOptions extends Pick<SpawnOptions, "env"> {
  readonly input?: string | Buffer;
  /** Exit codes, besides 0, that are answers rather than failures. */
  readonly allow?: readonly number[];
  /** Git is ended once it has printed more than this. */
  readonly maxBytes?: number;
  readonly signal?: AbortSignal;
}

export interface Output {
  readonly code: number;
  readonly bytes: Buffer;
  readonly text: string;
  /** It was cut short at `maxBytes`. */
  readonly truncated: boolean;
}

export class Git {
  constructor(
    readonly workspace: GitWorkspace,
    /** The top of the work tree. */
    readonly root: string,
  ) {}

  /** Runs no program that the repository names, and writes nothing. It must not read the work tree. */
  read(args: readonly string[], options: RunOptions = {}): Promise<Output> {
    const { PATH = "/usr/bin:/bin" } = this.workspace.info.env;
    // A relative folder on the PATH would find a `git` in the repository.
    const absolute = PATH.split(":").filter((folder) => path.isAbsolute(folder));
    const env = { ...READING_ENV, PATH: absolute.join(":") };
    return this.run([...asOptions(READING_CONFIG), ...args], { ...options, env });
  }

  /** `read`, for a command that would pass files of the work tree through their filters. */
  async readWorkTree(args: readonly string[], options?: RunOptions): Promise<Output> {
    const keys = [...(await this.config("^filter\\..*\\.")).keys()];
    const filters = new Set(keys.map((key) => key.slice(0, key.lastIndexOf("."))));
    const odd = [...filters].find((filter) => filter.includes("=") || hasLostBytes(filter));
    if (odd) {
      throw new UserError(`This repository defines ${odd}, which tty9 cannot turn off.`, {
        hint: "So it does not look at the changes. Rename that filter.",
      });
    }
    const off = [...filters].flatMap((filter) =>
      ["clean=", "smudge=", "process=", "required=false"].map((setting) => `${filter}.${setting}`),
    );
    return this.read([...asOptions(off), ...args], options);
  }

  /** The last value of each key that matches. A key with no value is "true". */
  async config(pattern: string): Promise<Map<string, string>> {
    // In a UTF-8 locale, git's patterns skip a key that has an invalid byte. So we match here.
    const { text } = await this.read(["config", "-z", "--list"]);
    const wanted = new RegExp(pattern, "s");
    const entries = fieldsOf(text).map((entry) => {
      const [key = "", ...lines] = entry.split("\n");
      return [key, lines.length > 0 ? lines.join("\n") : "true"] as const;
    });
    return new Map(entries.filter(([key]) => wanted.test(key)));
  }

  /** Only for what the user has asked for: hooks and filters run. */
  async run(args: readonly string[], options: RunOptions = {}): Promise<Output> {
    const { input, allow = [], maxBytes, signal } = options;
    signal?.throwIfAborted();
    const env = { ...COMMON_ENV, ...options.env };
    const child = await this.workspace.proc
      .spawn("git", ["--no-pager", ...args], { cwd: this.root, env })
      .catch(explainMissing);
    const kill = (): void => void child.kill().catch(() => {});
    if (signal?.aborted) kill();
    signal?.addEventListener("abort", kill);
    child.stdin.end(input);
    const limit = maxBytes ?? MAX_OUTPUT_BYTES;
    const [bytes, messages, { code }] = await Promise.all([
      collect(child.stdout, limit, kill),
      collect(child.stderr, MAX_MESSAGE_BYTES),
      child.exited,
    ]).finally(() => signal?.removeEventListener("abort", kill));
    signal?.throwIfAborted();
    const truncated = bytes.length > limit;
    if (truncated && maxBytes === undefined) {
      throw new UserError(`git printed more than ${MAX_OUTPUT_BYTES / 2 ** 20} MB.`);
    }
    if (code !== 0 && !truncated && !allow.includes(code)) {
      throw new GitError(this.root, code, String(messages), String(bytes));
    }
    return {
      code,
      bytes,
      truncated,
      get text() {
        return String(bytes);
      },
    };
  }
}

function asOptions(settings: readonly string[]): string[] {
  return settings.flatMap((setting) => ["-c", setting]);
}

function explainMissing(cause: unknown): never {
  if (cause instanceof UserError || errorCode(cause) !== "ENOENT") throw cause;
  throw new UserError("git is not installed.", {
    hint: "File > Local History keeps versions of your files without it.",
    cause,
  });
}

/** Reads to the end, and keeps little more than `limit`. */
async function collect(stream: Readable, limit: number, onFull?: () => void): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if (size > limit) continue;
    chunks.push(chunk);
    if ((size += chunk.length) > limit) onFull?.();
  }
  return Buffer.concat(chunks);
}

/** The whole fields of `-z` output. */
export function fieldsOf(text: string): string[] {
  return text.split("\0").slice(0, -1);
}

/** A pathspec that means this one name, whatever it holds. */
export function literal(name: string): string {
  return `:(literal)${exactName(name)}`;
}

/** Refuses a name whose bytes were lost in reading it: git would not find that file again. */
export function exactName(name: string): string {
  if (!hasLostBytes(name)) return name;
  throw new UserError(`The name ${name} is not valid UTF-8.`, {
    hint: "Rename it in a terminal, or stage all the changes at once.",
  });
}
