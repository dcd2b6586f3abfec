// `proc`, `net`, `c9` and `ext`.
import path from "node:path/posix";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { isRecord } from "../base/values.ts";
import { createVfs } from "../workspace/plugins/vfs.ts";
import type { RemotePluginSource } from "../workspace/workspace.ts";
import { splitCallback, type Callback, type Context, type Method } from "./context.ts";
import { extend, unsupported } from "./objects.ts";
import { createEvents, only, relayOf, type Relay } from "./plugin.ts";
import { giveTextChunks } from "./text-chunks.ts";

type Call = (subject: never, ...args: never[]) => unknown;

const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** In Cloud9 the events of `calls` also told of what the user and other plugins did. */
export function ownCallsOnly(
  context: Context,
  source: string,
  calls: string,
  except?: string,
): Relay {
  const names = calls
    .split(" ")
    .map(capitalized)
    .flatMap((it) => [`before${it}`, `after${it}`]);
  return only(context, source, ["error", ...names].join(" "), (name) => {
    if (name === except) return undefined;
    return void context.note(`The event ${name} of ${source} fires only for this plugin's calls.`);
  });
}

/**
 * Gives each call a callback, a `before…` event that may cancel it, and an `after…` event.
 * `describe` adds to the latter from the call's result, or from its error.
 */
export function announcing(
  context: Context,
  { api, emit }: ReturnType<typeof createEvents>,
  calls: Record<string, Call>,
  describe: (name: string, outcome: unknown) => object = () => ({}),
): Record<string, Method> {
  const methods = Object.entries(calls).map(([name, call]): [string, Method] => {
    const method: Method = (...given) => {
      const [args, callback] = splitCallback(given);
      const [, progress] = splitCallback(given.slice(args.length + 1));
      const details = { path: args[0], args, ...(isRecord(args[1]) && { options: args[1] }) };
      if (emit(`before${capitalized(name)}`, details) === false) return false;
      const finish: Callback = (...result) => {
        const [error, value] = result;
        if (error) emit("error", { name, error, args });
        const more = describe(name, error ?? value);
        emit(`after${capitalized(name)}`, { ...details, ...more, error, result });
        if (callback) callback(...result);
        else if (error) console.error(error);
        progress?.(null, null, true);
      };
      return context.answer(finish, () => (call as Method)(...args));
    };
    return [name, method];
  });
  return Object.assign(Object.fromEntries(methods), api);
}

type VfsCall = (subject: unknown, options?: object) => Promise<Record<string, unknown>>;

/** A remote plugin's `vfs` has processes and sockets in the shape that Cloud9 gave them. */
export function machineCalls(
  context: Context,
): Record<"spawn" | "pty" | "execFile" | "connect", VfsCall> {
  return createVfs(context.services.workspace, () => undefined) as never;
}

interface ProcessOptions {
  readonly cwd?: string;
  readonly env?: object;
  /** The command's path is Cloud9's. */
  readonly resolve?: boolean;
  /** A pty's type of terminal. */
  readonly name?: string;
  readonly timeout?: number;
}

/** Cloud9 passed these on to Node. */
const IGNORED_OPTIONS = ["detached", "uid", "gid", "stdio", "shell", "killSignal", "maxBuffer"];

function outputOf(outcome: unknown): { stdout: string; stderr: string } {
  const { stdout = "", stderr = "" } = outcome as { stdout?: string; stderr?: string };
  return { stdout, stderr };
}

export function proc(context: Context): object {
  const calls = context.get(machineCalls);
  const { root, remote } = context.services.workspace.info;
  function folderOf(cwd = "."): string {
    if (cwd.startsWith("~")) return context.realPath(cwd);
    // Cloud9's server ran in the folder that held the plugins.
    return !remote && /^plugins\/c9\./.test(cwd) ? context.package.folder : path.resolve(root, cwd);
  }
  function start(name: keyof typeof calls, command: string, options: object): ReturnType<VfsCall> {
    const { cwd, resolve } = options as ProcessOptions;
    for (const key of IGNORED_OPTIONS) {
      if (key in options) context.note(`proc.${name} ignores the option ${key}.`);
    }
    const { encoding = "utf8" } = options as { encoding?: unknown };
    if (!/^utf-?8$/i.test(String(encoding))) {
      context.note(`proc.${name} ignores the option encoding.`);
    }
    const program = resolve ? context.realPath(command) : command;
    return calls[name](program, { ...options, cwd: folderOf(cwd) });
  }
  const api = announcing(
    context,
    createEvents(context, ownCallsOnly(context, "proc", "spawn pty execFile")),
    {
      async spawn(command: string, options?: ProcessOptions | null) {
        const { process } = await start("spawn", command, options ?? {});
        const { stdout, stderr } = process as Record<"stdout" | "stderr", Readable>;
        [stdout, stderr].forEach(giveTextChunks);
        return process;
      },
      async pty(command: string, options?: ProcessOptions | null) {
        const env = { ...(options?.name && { TERM: options.name }), ...options?.env };
        return (await start("pty", command, { ...options, env })).pty;
      },
      execFile(command: string, options?: ProcessOptions | null) {
        const signal = options?.timeout ? AbortSignal.timeout(options.timeout) : undefined;
        return start("execFile", command, { ...options, ...(signal && { signal }) }).catch(
          (error: unknown) => {
            if (!signal?.aborted) throw error;
            throw Object.assign(new Error(`${command} ran out of time.`), { killed: true });
          },
        );
      },
    },
    (name, outcome) => {
      if (name === "execFile") return outputOf(outcome);
      return outcome instanceof Error ? {} : { [name === "spawn" ? "process" : name]: outcome };
    },
  );
  const { execFile } = api;
  return extend(api, {
    ...unsupported("proc", "tmux killtree"),
    execFile(...given: unknown[]) {
      const [args, callback] = splitCallback(given);
      execFile?.(...args, (error: unknown, output: unknown) => {
        const { stdout, stderr } = outputOf(error ?? output);
        if (callback) callback(error, stdout, stderr);
        else if (error) console.error(error);
      });
    },
  });
}

export function net(context: Context): object {
  return announcing(context, createEvents(context, ownCallsOnly(context, "net", "connect")), {
    connect: async (port: number | string, options?: object) =>
      (await context.get(machineCalls).connect(port, { encoding: "utf8", ...options })).stream,
  });
}

const ABILITIES = { NETWORK: 1, STORAGE: 2, PROCESS: 4, LOCAL: 8 };

export function c9(context: Context): object {
  const { workspace, ext, session } = context.services;
  const { root, home, platform, hostname, env } = workspace.info;
  const link = relayOf(ext, () => ({}));
  const terminal = relayOf(session, () => ({}), { away: "detach", back: "attach" });
  const status = (): number =>
    ext.connected ? ABILITIES.NETWORK | ABILITIES.STORAGE | ABILITIES.PROCESS : 0;

  const relay: Relay = (name, listener) => {
    if (name === "connect" || name === "disconnect") return link(name, listener);
    if (name === "beforequit" || name === "quit") return session.beforeEnd(() => listener({}));
    return name === "stateChange" ? undefined : terminal(name, listener);
  };
  const names = "ready connect disconnect stateChange away back beforequit quit";
  const { api, emit } = createEvents(context, only(context, "c9", names, relay));
  for (const name of ["connect", "disconnect"] as const) {
    ext.on(name, () => emit("stateChange", { state: status() }));
  }
  return extend(api, {
    ...ABILITIES,
    home,
    platform,
    hostname,
    env,
    workspaceDir: root,
    projectName: path.basename(root),
    readonly: false,
    hosted: false,
    local: false,
    debug: false,
    isReady: true,
    get connected() {
      return ext.connected;
    },
    get status() {
      return status();
    },
    has: (ability: number) => (status() & ability) !== 0,
    toInternalPath: (file: string) => file,
    toExternalPath: (file: string) => file,
  });
}

export function ext(context: Context): object {
  const { ext } = context.services;
  return extend(createEvents(context, only(context, "ext", "")).api, {
    ...unsupported("ext", "enablePlugin disablePlugin getDependents unloadAllPlugins"),
    loadRemotePlugin: context.withCallback(
      async (
        id: string,
        { stream, code, ...options }: RemotePluginSource & { stream?: Readable } = {},
      ) => {
        const source = { code: stream ? await text(stream) : code, options };
        return ext.loadRemotePlugin(id, { ...options, ...source });
      },
    ),
    fetchRemoteApi: context.withCallback((id: string) => ext.fetchRemoteApi(id)),
    unloadRemotePlugin: context.withCallback((id: string) => ext.unloadRemotePlugin(id)),
  });
}
