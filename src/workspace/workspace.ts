// The one way to files and processes. Everything here is asynchronous and carries plain data, so
// that the other end may be another machine. Paths are absolute. Failures keep their `code`.
import type { EventEmitter } from "node:events";
import type { Duplex, Readable, Writable } from "node:stream";
import type { Disposable } from "../base/disposable.ts";
import type { Listenable } from "../base/emitter.ts";
import type { UserError } from "../base/errors.ts";
import type { Login } from "../base/login.ts";

export interface Workspace extends Listenable<WorkspaceEvents> {
  readonly info: WorkspaceInfo;
  /** While it is not, calls wait for the link to come back; they fail once that seems unlikely. */
  readonly connected: boolean;
  /** Only a workspace on another machine has one. */
  readonly link?: Link;
  readonly fs: FileSystem;
  readonly proc: Processes;
  readonly net: Network;
  readonly search: WorkspaceSearch;
  readonly plugins: RemotePlugins;
  /** Programs get this login's ssh agent from now on, and new ones its display and the like. */
  useLogin(login: Login): void;
  /** Removes the temporary files of writers that were killed, and tells, once, what may be damaged. */
  settleInterruptedWrites(): Promise<InterruptedWrite[]>;
  /** What was started here to outlive a login: tmux, `nohup` jobs, and a user's shell's daemons. */
  detachedJobs(): Promise<Job[]>;
  /** Ends those with these pids, and their descendants. Only for when the user has asked. */
  endDetachedJobs(pids: readonly number[]): Promise<void>;
  /** Ends every process that was started through this workspace, except detached jobs. */
  close(): Promise<void>;
}

export interface WorkspaceEvents {
  connect: void;
  disconnect: void;
}

export interface Link extends Listenable<{ change: void; silence: void }> {
  readonly host: string;
  /** `retrying` reconnects by itself; `down` waits for `reconnect`, since logging in needs the user. */
  readonly state: "up" | "retrying" | "down";
  /** It seems to be up, but what was sent some seconds ago has had no answer. */
  readonly silent: boolean;
  /** Why the last attempt to reconnect failed. */
  readonly fault: UserError | undefined;
  /** Why programs there lack the environment of a login, if they do. */
  readonly loginFault: string | undefined;
  /** Counts the times that the remote end had to be started afresh, its processes gone. */
  readonly restarts: number;
  /** Drops the connection, if there is one, and tries at once. */
  reconnect(): Promise<void>;
  services(): Promise<AgentServices>;
}

/** Work of many round trips, which the remote end does whole. Each engine declares its own. */
export interface AgentServices {}

/** Facts about the machine that the files are on. */
export interface WorkspaceInfo {
  /** The workspace's folder, with links resolved. */
  readonly root: string;
  readonly home: string;
  readonly hostname: string;
  readonly platform: string;
  readonly cpus: number;
  readonly remote: boolean;
  /** What processes inherit: the environment of a login. */
  readonly env: Readonly<Record<string, string>>;
  /** tty9's own folders there. They may not exist yet. */
  readonly cacheFolder: string;
  readonly stateFolder: string;
  readonly tempFolder: string;
  /** The words that start tty9 there. */
  readonly selfCommand: readonly string[];
}

export type FileKind = "file" | "folder" | "other";

export interface FileStat {
  readonly kind: FileKind;
  readonly size: number;
  readonly mode: number;
  readonly mtimeMs: number;
  readonly writable: boolean;
  /**
   * How many names it has, where that is more than one.
   * @internal
   */
  readonly links?: number;
  /** Differs whenever the content may. Taken from the file alone, never from a clock. */
  readonly version: string;
}

export interface FolderEntry {
  readonly name: string;
  /** Of what a link leads to; `other` for a broken one. */
  readonly kind: FileKind;
  readonly isLink: boolean;
}

/** A file that was being written in place when its writer was killed. */
export interface InterruptedWrite {
  readonly file: string;
  /** Has the old content. */
  readonly backup: string;
}

export interface FileSystem {
  /** Follows links. */
  stat(path: string): Promise<FileStat>;
  realpath(path: string): Promise<string>;
  /** Refuses at once, with a `UserError`, a FIFO, a device, or more than `maxBytes`. */
  readFile(path: string, options?: { maxBytes?: number }): Promise<Buffer>;
  /**
   * Leaves the old content or the new, never a mixture. Keeps mode, symlinks and hard links;
   * `mode` is for a new file. `data` may come in pieces, to spare a copy of a large file.
   * Resolves once the disk has the content and the name, as `mkdir`, `rename` and `copy` do.
   */
  writeFile(
    path: string,
    data: string | Uint8Array | readonly Uint8Array[],
    options?: { mode?: number },
  ): Promise<FileStat>;
  /** Does not wait for the disk. */
  appendFile(path: string, data: string | Uint8Array, options?: { mode?: number }): Promise<void>;
  readdir(path: string): Promise<FolderEntry[]>;
  /**
   * Makes the parents too. A folder that is already there is no error. For a `temporary` one, it
   * does not wait for the disk.
   */
  mkdir(path: string, options?: { mode?: number; temporary?: boolean }): Promise<void>;
  /** Works across disks. Fails with `EEXIST` unless `overwrite`. */
  rename(from: string, to: string, options?: { overwrite?: boolean }): Promise<void>;
  /** Copies folders whole. Fails with `EEXIST` unless `overwrite`. */
  copy(from: string, to: string, options?: { overwrite?: boolean }): Promise<void>;
  /** Removes a file, a link or an empty folder; with `recursive`, a whole folder. */
  remove(path: string, options?: { recursive?: boolean }): Promise<void>;
  chmod(path: string, mode: number): Promise<void>;
  symlink(target: string, path: string): Promise<void>;
  /** A link's target, as it is written. Fails with `EINVAL` for what is no link. */
  readlink(path: string): Promise<string>;
  /**
   * Calls back, with no polling, when a folder's entries or a file's content may have changed,
   * also when the file is replaced or comes into being, or a folder or link above it changes.
   */
  watch(path: string, onChange: () => void): Promise<Disposable>;
}

export interface SpawnOptions {
  /** The workspace's root unless given. */
  readonly cwd?: string;
  /** Added to `info.env`; `null` removes a variable. */
  readonly env?: Readonly<Record<string, string | null>>;
}

/** A process that a signal ended has the code that a shell would give it: 128 and its number. */
export interface ExitStatus {
  readonly code: number;
  readonly signal?: string;
}

export interface Child {
  readonly pid: number;
  /** Settles after the last of the output has been delivered. */
  readonly exited: Promise<ExitStatus>;
  /** Sends a signal to this process alone. */
  signal(name: string): void;
  /** Ends the process and all its descendants: politely, then by force. Detached jobs are spared. */
  kill(): Promise<void>;
  /** Stops the process and all its descendants where they are. */
  suspend(): Promise<void>;
  resume(): Promise<void>;
}

export interface PipedProcess extends Child {
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
}

export interface TerminalSize {
  readonly cols: number;
  readonly rows: number;
}

export interface PtyOptions extends SpawnOptions, TerminalSize {
  /** The user types into this shell. Ending it is a logout, which leaves `nohup` jobs running. */
  readonly isUserShell?: boolean;
}

/** Our end of a pseudo-terminal. */
export interface Tty {
  /** Bytes. A reader that falls behind holds the program up; nothing is dropped. */
  readonly output: Readable;
  write(data: string | Uint8Array): void;
  resize(size: TerminalSize): void;
}

export interface Job {
  readonly pid: number;
  readonly name: string;
}

export interface Pty extends Tty, Child {
  /** The job that has the terminal, unless that is the pty's own program: a shell at its prompt. */
  foreground(): Promise<Job | undefined>;
}

/** A pseudo-terminal with no process yet, for a debugger to start its program on. */
export interface BareTty extends Tty {
  readonly path: string;
  /** Ends `output`, after what was written to the terminal so far. */
  close(): Promise<void>;
}

export interface ExecResult extends ExitStatus {
  readonly stdout: string;
  readonly stderr: string;
}

export interface ExecOptions extends SpawnOptions {
  readonly input?: string;
  /** Kills the process and rejects. */
  readonly signal?: AbortSignal;
}

/** A process that was started through the workspace, with all its descendants. */
export interface TreeSummary {
  /** That of the `Child`, which may have exited and left others behind. */
  readonly pid: number;
  readonly command: string;
  readonly args: readonly string[];
  /** Used by the living, and by the dead that they have waited for. */
  readonly cpuMs: number;
  readonly suspended: boolean;
  readonly foreground?: Job;
}

/** Commands and arguments are never read by a shell. A missing command rejects with `ENOENT`. */
export interface Processes {
  spawn(command: string, args: readonly string[], options?: SpawnOptions): Promise<PipedProcess>;
  /** Runs to the end. An exit code other than 0 is a result, not a failure. */
  exec(command: string, args: readonly string[], options?: ExecOptions): Promise<ExecResult>;
  pty(command: string, args: readonly string[], options: PtyOptions): Promise<Pty>;
  openTty(size: TerminalSize): Promise<BareTty>;
  /** Where a command is on the `PATH`. */
  which(command: string): Promise<string | undefined>;
  /** Every tree in which something is still alive. */
  list(): Promise<TreeSummary[]>;
  /** Suspends the tree that `list` gave this `pid` for; with none, every tree. */
  suspend(pid?: number): Promise<void>;
  resume(pid?: number): Promise<void>;
}

export interface Listening extends Disposable {
  readonly path: string;
}

export interface Network {
  /** To a port on the workspace's loopback, or to a Unix socket by path. */
  connect(address: number | string): Promise<Duplex>;
  /** Opens a Unix socket there that only this user can reach, for a child to call back on. */
  listen(onConnection: (socket: Duplex) => void): Promise<Listening>;
}

export interface TextQuery {
  readonly pattern: string;
  readonly regex?: boolean;
  readonly caseSensitive?: boolean;
  readonly wholeWord?: boolean;
  /** Globs; a file must match one. */
  readonly include?: readonly string[];
}

export interface TextMatch {
  readonly path: string;
  /** Counted from 0. */
  readonly line: number;
  readonly column: number;
  readonly length: number;
  /** The line, or the part of a long one that begins at `previewColumn`. */
  readonly preview: string;
  readonly previewColumn: number;
}

/** Both skip what `.gitignore` names, report in batches, and stop quietly when aborted. */
export interface WorkspaceSearch {
  /** Paths relative to `folder`. */
  files(folder: string, signal?: AbortSignal): AsyncIterable<string[]>;
  text(folder: string, query: TextQuery, signal?: AbortSignal): AsyncIterable<TextMatch[]>;
}

/** A CommonJS module that exports `function (vfs, options, register)`: `code` or `file`. */
export interface RemotePluginSource {
  readonly code?: string;
  /** On the workspace's machine: absolute, from `~/`, or from the root. */
  readonly file?: string;
  /** Unloads a plugin that has this id already, where otherwise it would be the result. */
  readonly redefine?: boolean;
  /** The module's second argument. */
  readonly options?: Readonly<Record<string, unknown>>;
}

/**
 * What a remote plugin registered: its methods, its events, and copies of its other properties.
 * A method takes a trailing `callback(error, result)`, or with none gives a promise. In a result,
 * `stream`, `process`, `pty`, `watcher` and `api` are live; the rest is copied.
 */
export type RemoteApi = EventEmitter & Record<string, unknown>;

export interface RemotePluginEvents {
  /** The plugins' process has died, and they with it. Pending calls have failed with this. */
  disconnect: UserError;
  /** It has been started again, with no plugins. */
  connect: void;
}

/** Code that runs beside the files, in a process of its own that lives while any is loaded. */
export interface RemotePlugins extends Listenable<RemotePluginEvents> {
  load(id: string, source: RemotePluginSource): Promise<RemoteApi>;
  /** Fails with `ENOENT` unless it is loaded. */
  fetch(id: string): Promise<RemoteApi>;
  /** Calls its `destroy`, and ends what it started through `vfs`. */
  unload(id: string): Promise<void>;
}
