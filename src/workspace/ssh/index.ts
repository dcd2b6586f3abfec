// A workspace on another machine. Each call is one round trip to the agent there.
import type { Readable } from "node:stream";
import { KeyedQueue } from "../../base/async.ts";
import { type Disposable, Registration } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { errorCode, UserError } from "../../base/errors.ts";
import type { Login } from "../../base/login.ts";
import { delivered } from "../delivery.ts";
import { HostedPlugins } from "../plugins/index.ts";
import { withAborted } from "../rpc/abort.ts";
import { arrived } from "../rpc/streams.ts";
import type {
  Child,
  ExitStatus,
  FileSystem,
  InterruptedWrite,
  Job,
  Network,
  Processes,
  WorkspaceSearch,
  Workspace,
  WorkspaceEvents,
  WorkspaceInfo,
} from "../workspace.ts";
import { parseAddress } from "./address.ts";
import { fromBulk, toBulk } from "./bulk.ts";
import { type RemoteWorkspace, halfOpen } from "./remote-workspace.ts";
import { SshLink, type SshOptions } from "./link.ts";

/** The status of a process that ended with its agent. */
const HUNG_UP: ExitStatus = { code: 129, signal: "SIGHUP" };

/** `signal` gives up the attempt. */
export async function openSshWorkspace(
  location: string,
  options: SshOptions,
  signal?: AbortSignal,
): Promise<Workspace> {
  const link = new SshLink(parseAddress(location), options);
  signal?.addEventListener("abort", () => void link.close());
  return new SshWorkspace(link, (await link.open()).info);
}

interface Watch {
  readonly path: string;
  readonly onChange: () => void;
  remote?: Disposable;
}

class SshWorkspace extends Emitter<WorkspaceEvents> implements Workspace {
  connected = true;
  readonly plugins: HostedPlugins = new HostedPlugins(this);
  readonly #watches = new Set<Watch>();
  readonly #writes = new KeyedQueue();
  #restarts = 0;

  constructor(
    readonly link: SshLink,
    readonly info: WorkspaceInfo,
  ) {
    super();
    link.on("change", () => this.#onLinkChange());
  }

  readonly fs: FileSystem = {
    stat: (path) => this.#call((remote) => remote.fs.stat(path)),
    realpath: (path) => this.#call((remote) => remote.fs.realpath(path)),
    readFile: (path, options) =>
      this.#call((remote) => remote.fs.readFile(path, options)).then(fromBulk),
    writeFile: (path, data, options) =>
      this.#write(path, (remote) => remote.fs.writeFile(path, toBulk(data), options)),
    appendFile: (path, data, options) =>
      this.#write(path, (remote) => remote.fs.appendFile(path, toBulk(data), options)),
    readdir: (path) => this.#call((remote) => remote.fs.readdir(path)),
    mkdir: (...args) => this.#call((remote) => remote.fs.mkdir(...args)),
    rename: (...args) => this.#call((remote) => remote.fs.rename(...args)),
    copy: (...args) => this.#call((remote) => remote.fs.copy(...args)),
    remove: (...args) => this.#call((remote) => remote.fs.remove(...args)),
    chmod: (...args) => this.#call((remote) => remote.fs.chmod(...args)),
    symlink: (...args) => this.#call((remote) => remote.fs.symlink(...args)),
    readlink: (...args) => this.#call((remote) => remote.fs.readlink(...args)),
    watch: async (path, onChange) => {
      const watch: Watch = { path, onChange };
      watch.remote = await this.#watchThere(watch);
      this.#watches.add(watch);
      return new Registration(() => {
        this.#watches.delete(watch);
        watch.remote?.dispose();
      });
    },
  };

  readonly proc: Processes = {
    spawn: async (...args) => {
      const child = await this.#call((remote) => remote.proc.spawn(...args));
      return adoptChild(child, [child.stdout, child.stderr]);
    },
    exec: (command, args, { signal, ...options } = {}) =>
      withAborted(signal, (aborted) =>
        this.#call((remote) => remote.proc.exec(command, args, options, aborted)),
      ),
    pty: async (...args) => {
      const pty = await this.#call((remote) => remote.proc.pty(...args));
      const foreground = (): ReturnType<typeof pty.foreground> => pty.foreground().catch(ifLost);
      return { ...adoptChild(pty, [pty.output]), foreground };
    },
    openTty: async (size) => {
      const tty = await this.#call((remote) => remote.proc.openTty(size));
      return { ...tty, close: () => tty.close().catch(ifLost) };
    },
    which: (command) => this.#call((remote) => remote.proc.which(command)),
    list: () => this.#call((remote) => remote.proc.list()),
    suspend: (pid) => this.#call((remote) => remote.proc.suspend(pid)),
    resume: (pid) => this.#call((remote) => remote.proc.resume(pid)),
  };

  readonly net: Network = {
    connect: async (address) =>
      halfOpen(await this.#call((remote) => remote.net.connect(address)), false),
    listen: (onConnection) =>
      this.#call((remote) =>
        remote.net.listen((socket) => void onConnection(halfOpen(socket, false))),
      ),
  };

  readonly search: WorkspaceSearch = {
    files: (folder, signal) => this.#search((remote) => remote.search.files(folder), signal),
    text: (folder, query, signal) =>
      this.#search((remote) => remote.search.text(folder, query), signal),
  };

  useLogin(login: Login): void {
    this.link.useLogin(login);
  }

  settleInterruptedWrites(): Promise<InterruptedWrite[]> {
    return this.#call((remote) => remote.settleInterruptedWrites());
  }

  detachedJobs(): Promise<Job[]> {
    return this.#call((remote) => remote.detachedJobs());
  }

  endDetachedJobs(pids: readonly number[]): Promise<void> {
    return this.#call((remote) => remote.endDetachedJobs(pids));
  }

  close(): Promise<void> {
    this.plugins.dispose();
    this.#watches.clear();
    return this.link.close();
  }

  async #call<T>(call: (remote: RemoteWorkspace) => Promise<T>): Promise<T> {
    return call(await this.link.remote());
  }

  /** A large write streams, and a small one to the same file must not overtake it. */
  #write<T>(path: string, call: (remote: RemoteWorkspace) => Promise<T>): Promise<T> {
    return this.#writes.run(path, () => this.#call(call));
  }

  async *#search<Batch>(
    start: (remote: RemoteWorkspace) => Promise<Readable>,
    signal: AbortSignal | undefined,
  ): AsyncGenerator<Batch> {
    const batches = await this.#call(start);
    const stop = (): void => void batches.destroy();
    if (signal?.aborted) return stop();
    signal?.addEventListener("abort", stop);
    try {
      for await (const batch of batches) {
        if (batch === false || signal?.aborted) return;
        yield batch as Batch;
      }
      throw new UserError("The link was lost during the search.", { code: "EDISCONNECT" });
    } catch (error) {
      if (!signal?.aborted) throw error;
    } finally {
      signal?.removeEventListener("abort", stop);
    }
  }

  #watchThere(watch: Watch): Promise<Disposable> {
    const onChange = (): void => void (this.#watches.has(watch) && watch.onChange());
    return this.#call((remote) => remote.fs.watch(watch.path, onChange));
  }

  #onLinkChange(): void {
    const connected = this.link.state === "up";
    if (connected === this.connected) return;
    this.connected = connected;
    if (this.link.restarts > this.#restarts) {
      this.#restarts = this.link.restarts;
      for (const watch of this.#watches) void this.#renew(watch);
    }
    this.emit(connected ? "connect" : "disconnect");
  }

  /** With a new agent. Anything may have changed while there was none. */
  async #renew(watch: Watch): Promise<void> {
    watch.remote = await this.#watchThere(watch).catch(ifLost);
    if (this.#watches.has(watch)) watch.onChange();
    else watch.remote?.dispose();
  }
}

/** An exit can be reported before the last output, which the link or a slow reader holds up. */
function adoptChild<Kind extends Child>(child: Kind, outputs: readonly Readable[]): Kind {
  const exited = child.exited
    .catch(() => HUNG_UP)
    .then(async (status) => {
      await Promise.all(outputs.map((output) => arrived(output).then(() => delivered(output))));
      return status;
    });
  return {
    ...child,
    exited,
    kill: () => child.kill().catch(ifLost),
    suspend: () => child.suspend().catch(ifLost),
    resume: () => child.resume().catch(ifLost),
  };
}

/** For `.catch`: a process or stream that ended with its agent needs no more cleaning up. */
function ifLost(error: unknown): undefined {
  if (errorCode(error) === "EDISCONNECT") return undefined;
  throw error;
}
