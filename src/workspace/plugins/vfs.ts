// A remote plugin's first argument: the calls of Cloud9's VFS, each `(subject, options, callback)`.
import { EventEmitter } from "node:events";
import path from "node:path";
import { Duplex, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { UserError } from "../../base/errors.ts";
import { expandHome } from "../../base/paths.ts";
import type { Child, SpawnOptions, Workspace } from "../workspace.ts";

interface Options extends SpawnOptions {
  readonly args?: string[];
  readonly encoding?: BufferEncoding | null;
  readonly stdoutEncoding?: BufferEncoding;
  readonly stderrEncoding?: BufferEncoding;
  readonly stream?: Readable;
  readonly from?: string;
  readonly to?: string;
  readonly target?: string;
  readonly overwrite?: boolean;
  readonly recursive?: boolean;
  readonly mode?: number;
  readonly cols?: number;
  readonly rows?: number;
}

type Machine = Pick<Workspace, "info" | "fs" | "proc" | "net">;
type Call = (subject: string, options: Options) => Promise<unknown>;
type Callback = (error: unknown, meta?: unknown) => void;

/** With no callback a call gives a promise. `vfs.workspace` is tty9's own interface. */
export function createVfs(workspace: Machine, findApi: (id: string) => unknown): object {
  const use: Call = (id) => {
    const api = findApi(id);
    if (!api) throw new UserError(`No remote plugin is called ${id}.`, { code: "ENOENT" });
    return Promise.resolve({ api });
  };
  const vfs: Record<string, unknown> = { workspace, root: workspace.info.root };
  const calls = { ...fileCalls(workspace), ...processCalls(workspace), use };
  for (const [name, call] of Object.entries<Call>(calls)) {
    vfs[name] = (subject: string, ...rest: unknown[]) => {
      const callback = typeof rest.at(-1) === "function" ? (rest.pop() as Callback) : undefined;
      const result = Promise.resolve().then(() => call(subject, rest[0] ?? {}));
      if (!callback) return result;
      result.then((meta) => callback(null, meta), callback);
      return undefined;
    };
  }
  return vfs;
}

function fileCalls({ fs, info }: Machine): Record<string, Call> {
  const at = (file: string): string => path.resolve(info.root, expandHome(info.home, file));
  const done = (): object => ({});
  const ends = (file: string, { from = file, to = file }: Options): [string, string] => [
    at(from),
    at(to),
  ];
  async function stat(file: string): Promise<object> {
    const { kind, size, mtimeMs } = await fs.stat(at(file));
    const mime = kind === "folder" ? "inode/directory" : "application/octet-stream";
    return { name: path.basename(file), size, mtime: mtimeMs, mime };
  }
  return {
    stat,
    resolve: async (file) => ({ path: await fs.realpath(at(file)) }),
    async readfile(file, { encoding }) {
      const content = await fs.readFile(at(file));
      const stream = Readable.from([content], {
        objectMode: false,
        encoding: encoding ?? undefined,
      });
      return { size: content.length, stream };
    },
    async readdir(folder) {
      const entries = await fs.readdir(at(folder));
      const stats = entries.map(({ name }) =>
        stat(path.join(folder, name)).catch(() => ({ name })),
      );
      return { stream: Readable.from(await Promise.all(stats)) };
    },
    mkfile: async (file, { stream, mode }) =>
      fs.writeFile(at(file), stream ? await buffer(stream) : "", { mode }).then(done),
    mkdir: (folder) => fs.mkdir(at(folder)).then(done),
    mkdirP: (folder) => fs.mkdir(at(folder)).then(done),
    rmfile: (file) => fs.remove(at(file)).then(done),
    rmdir: (folder, options) => fs.remove(at(folder), options).then(done),
    rename: (file, options) => fs.rename(...ends(file, options), options).then(done),
    copy: (file, options) => fs.copy(...ends(file, options), options).then(done),
    symlink: (file, { target = "" }) => fs.symlink(target, at(file)).then(done),
    chmod: (file, { mode = 0o644 }) => fs.chmod(at(file), mode).then(done),
    async watch(file) {
      const watcher = new EventEmitter();
      const watch = await fs.watch(at(file), () =>
        watcher.emit("change", "change", path.basename(file)),
      );
      const close = (): void => {
        watch.dispose();
        watcher.emit("close");
      };
      return { watcher: Object.assign(watcher, { close }) };
    },
  };
}

function processCalls({ proc, net }: Machine): Record<string, Call> {
  return {
    async connect(address, { encoding }) {
      const stream = await net.connect(Number(address) || address);
      return { stream: encoding ? stream.setEncoding(encoding) : stream };
    },
    async spawn(command, options) {
      const child = await proc.spawn(command, options.args ?? [], options);
      const { stdin, stdout, stderr } = child;
      if (options.stdoutEncoding) stdout.setEncoding(options.stdoutEncoding);
      if (options.stderrEncoding) stderr.setEncoding(options.stderrEncoding);
      const process = Object.assign(new EventEmitter(), { stdin, stdout, stderr });
      return { process: withControls(process, child, ["exit", "close"]) };
    },
    async execFile(command, options) {
      const { code, stdout, stderr } = await proc.exec(command, options.args ?? [], options);
      if (code === 0) return { stdout, stderr };
      throw Object.assign(new Error(`${command} exited with code ${code}.`), {
        code,
        stdout,
        stderr,
      });
    },
    async pty(command, { args = [], cols = 80, rows = 24, ...options }) {
      const child = await proc.pty(command, args, { ...options, cols, rows });
      const pty = new Duplex({
        encoding: "utf8",
        read: () => void child.output.resume(),
        write(chunk: Buffer, _encoding, done) {
          child.write(chunk);
          done();
        },
      });
      child.output.on("data", (chunk) => pty.push(chunk) || child.output.pause());
      child.output.on("end", () => pty.push(null));
      const resize = (cols: number, rows: number): void => child.resize({ cols, rows });
      return { pty: withControls(Object.assign(pty, { resize }), child, ["exit"]) };
    },
  };
}

function withControls(target: EventEmitter, child: Child, exitEvents: string[]): EventEmitter {
  void child.exited.then(({ code, signal }) => {
    for (const name of exitEvents) target.emit(name, signal ? null : code, signal ?? null);
  });
  const kill = (...[signal]: unknown[]): void =>
    typeof signal === "string" ? child.signal(signal) : void child.kill();
  return Object.assign(target, { pid: child.pid, kill });
}
