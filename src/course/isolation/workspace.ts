// A Workspace whose files and processes are a sandbox's, so that the usual build works in there.
import { constants } from "node:fs";
import path from "node:path";
import { PassThrough, Readable } from "node:stream";
import { UserError } from "../../base/errors.ts";
import type {
  FileKind,
  FileSystem,
  Processes,
  SpawnOptions,
  Workspace,
  WorkspaceInfo,
} from "../../workspace/workspace.ts";
import type { Outcome } from "../tests/types.ts";
import type { Connection } from "./connection.ts";

/** The machine's own files, which every sandbox shares. Each answer is kept. */
export interface System {
  shows(file: string): boolean;
  readonly stat: FileSystem["stat"];
  readonly realpath: FileSystem["realpath"];
}

type Run = (command: string[], options: SpawnOptions & { input?: string }) => Promise<Outcome>;

function unavailable(): never {
  throw new UserError("That cannot be done in a sandbox.");
}

function kindOf(mode: number): FileKind {
  const type = mode & constants.S_IFMT;
  return type === constants.S_IFREG ? "file" : type === constants.S_IFDIR ? "folder" : "other";
}

function filesIn(connection: Connection, system: System): FileSystem {
  const tell = async (...request: Parameters<Connection["ask"]>): Promise<void> =>
    void (await connection.ask(...request));
  const fs: FileSystem = {
    async stat(file) {
      if (system.shows(file)) return system.stat(file);
      const fields = (await connection.ask("stat", file)).map(String);
      const [mode = 0, size = 0, , mtimeNs = 0] = fields.map(Number);
      return {
        kind: kindOf(mode),
        size,
        mode: mode & 0o7777,
        mtimeMs: mtimeNs / 1e6,
        writable: true,
        version: fields.join(":"),
      };
    },
    realpath: async (file) =>
      system.shows(file) ? system.realpath(file) : String(await connection.ask("realpath", file)),
    readlink: async (file) => String(await connection.ask("readlink", file)),
    readFile: async (file, options) =>
      (await connection.ask("read", file, options?.maxBytes ?? 2 ** 31))[0]!,
    async writeFile(file, data, options) {
      const whole = typeof data === "string" || data instanceof Uint8Array;
      const written = tell(
        "write",
        file,
        options?.mode ?? 0o644,
        whole ? data : Buffer.concat(data),
      );
      return (await Promise.all([written, fs.stat(file)]))[1];
    },
    appendFile: (file, data, options) => tell("append", file, options?.mode ?? 0o644, data),
    async readdir(folder) {
      const fields = (await connection.ask("list", folder)).map(String);
      return fields.flatMap((name, at) =>
        at % 3 !== 0 || name === "." || name === ".."
          ? []
          : { name, kind: kindOf(Number(fields[at + 1])), isLink: fields[at + 2] === "1" },
      );
    },
    mkdir: (folder) => tell("mkdir", folder),
    rename: (from, to) => tell("rename", from, to),
    async copy(from, to) {
      await fs.writeFile(to, await fs.readFile(from), await fs.stat(from));
    },
    remove: (file) => tell("remove", file),
    chmod: (file, mode) => tell("chmod", file, mode),
    symlink: (target, file) => tell("symlink", target, file),
    watch: unavailable,
  };
  return fs;
}

function processesIn(run: Run, fs: FileSystem, { env }: WorkspaceInfo): Processes {
  const nothing = (): Promise<void> => Promise.resolve();
  return {
    async exec(command, args, options = {}) {
      const { status, stdout, stderr } = await run([command, ...args], options);
      return { ...status, stdout: String(stdout), stderr: String(stderr) };
    },
    // The supervisor runs one program at a time, so this one has ended by the time that it is given.
    async spawn(command, args, options = {}) {
      const { status, stdout, stderr } = await run([command, ...args], options);
      const streamOf = (data: Buffer): Readable => Readable.from([data], { objectMode: false });
      return {
        pid: 0,
        stdin: new PassThrough().resume(),
        stdout: streamOf(stdout),
        stderr: streamOf(stderr),
        exited: Promise.resolve(status),
        signal() {},
        kill: nothing,
        suspend: nothing,
        resume: nothing,
      };
    },
    async which(command) {
      const folders = env.PATH?.split(":") ?? [];
      const guesses = command.includes("/") ? [command] : folders.map((f) => path.join(f, command));
      for (const guess of guesses) {
        const stat = await fs.stat(guess).catch(() => undefined);
        if (stat?.kind === "file" && stat.mode & 0o111) return guess;
      }
      return undefined;
    },
    pty: unavailable,
    openTty: unavailable,
    list: () => Promise.resolve([]),
    suspend: nothing,
    resume: nothing,
  };
}

export function workspaceIn(
  connection: Connection,
  system: System,
  info: WorkspaceInfo,
  run: Run,
): Workspace {
  const fs = filesIn(connection, system);
  async function* files(folder: string, below = ""): AsyncIterable<string[]> {
    for (const { name, kind, isLink } of await fs.readdir(path.join(folder, below))) {
      if (kind === "file") yield [path.join(below, name)];
      else if (kind === "folder" && !isLink) yield* files(folder, path.join(below, name));
    }
  }
  // Builds and explanations use nothing else.
  const parts: Pick<Workspace, "info" | "fs" | "proc" | "search"> = {
    info,
    fs,
    proc: processesIn(run, fs, info),
    search: { files: (folder) => files(folder), text: unavailable },
  };
  return parts as Workspace;
}
