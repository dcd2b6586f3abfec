// Cloud9's runners start their debugger with `node ~/.c9/bin/c9gdbshim.js PROGRAM ARGS`, or with
// gdbserver. Stand-ins for both come first on the PATH, and call us back with the program.
import { randomUUID } from "node:crypto";
import path from "node:path/posix";
import type { Duplex } from "node:stream";
import { describeError, UserError } from "../base/errors.ts";
import type { DebugTarget } from "../workspace/debug-target.ts";
import type { Pty, Workspace } from "../workspace/workspace.ts";
import { quote } from "./expand/shell.ts";

type Call = Omit<DebugTarget, "debugger" | "program">;

/**
 * Runs where the script does. It sends one line of JSON and then the keyboard, including what was
 * typed during the build, and exits with the code that it is sent.
 */
const CLIENT = String.raw`
const fs = require("node:fs");
const [address, ...args] = process.argv.slice(2);
function fileAt(fd) {
  try {
    if (fs.fstatSync(fd).isFile()) return fs.readlinkSync("/proc/self/fd/" + fd);
  } catch {}
}
const call = { args, cwd: process.cwd(), env: process.env, stdin: fileAt(0), stdout: fileAt(1) };
const socket = require("node:net").connect(address);
socket.write(JSON.stringify(call) + "\n");
if (!call.stdin) {
  process.stdin.setRawMode?.(true);
  process.stdin.on("end", () => socket.write("\x04")).pipe(socket, { end: false });
}
let answer = "";
socket.on("data", (data) => (answer += data)).on("error", () => {});
socket.on("close", () => process.exit(Number(answer || 1)));
`;

/** The PATH does not catch a node that is called by its own path. */
const NODE_BEFORE_SHIM = /(?<![^\s;&|("'`])[^\s;&|("'`]*node(?:js)?(?=\s+\S*c9gdbshim\.js)/g;

export class GdbShim {
  /** Whether the runner has asked for the debugger. */
  called = false;
  readonly #debuggees = new Set<Pty>();
  #folder = "";
  #closeSocket = (): void => {};

  constructor(
    private readonly workspace: Workspace,
    private readonly debug: (target: Omit<DebugTarget, "debugger">) => Promise<Pty>,
    private readonly report: (message: string) => void,
  ) {}

  /** Sets the stand-ins up, and gives `code` as it must be run to meet them. */
  async install(code: string): Promise<string> {
    const { fs, net, proc, info } = this.workspace;
    // Not in the temp folder, where servers often forbid running anything.
    const folder = (this.#folder = path.join(info.cacheFolder, `shim-${randomUUID()}`));
    const [socket, usersNode] = await Promise.all([
      net.listen((connection) => void this.#serve(connection)),
      proc.which("node"),
      fs.mkdir(folder, { mode: 0o700 }),
    ]);
    this.#closeSocket = () => socket.dispose();
    const ourNode = info.selfCommand[0] ?? "node";
    const client = path.join(folder, "client.cjs");
    const callBack = `exec ${[ourNode, client, socket.path].map(quote).join(" ")} "$@"`;
    const node = `case $1 in *c9gdbshim.js) shift; ${callBack};; esac; exec ${quote(usersNode ?? ourNode)} "$@"`;
    const gdbserver = `while :; do case $1 in --*) shift;; *) break;; esac; done; shift; ${callBack}`;
    await Promise.all([
      fs.writeFile(client, CLIENT),
      ...Object.entries({ node, gdbserver }).map(([name, script]) =>
        fs.writeFile(path.join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o700 }),
      ),
    ]);
    return `PATH=${quote(folder)}:$PATH; ${code.replace(NODE_BEFORE_SHIM, "node")}`;
  }

  async close(): Promise<void> {
    this.#closeSocket();
    await Promise.all([...this.#debuggees].map((pty) => pty.kill().then(() => pty.exited)));
    if (this.#folder) {
      await this.workspace.fs.remove(this.#folder, { recursive: true }).catch(() => {});
    }
  }

  async #serve(socket: Duplex): Promise<void> {
    this.called = true;
    let code = 1;
    try {
      const call = JSON.parse(await firstLine(socket)) as Call;
      const pty = await this.debug(await this.#targetOf(call));
      this.#debuggees.add(pty);
      if (socket.destroyed) void pty.kill();
      socket.on("close", () => void pty.kill());
      socket.on("data", (keys: Buffer) => pty.write(keys)).resume();
      ({ code } = await pty.exited);
      this.#debuggees.delete(pty);
    } catch (error) {
      this.report(describeError(error));
    }
    socket.end(String(code));
  }

  async #targetOf(call: Call): Promise<Omit<DebugTarget, "debugger">> {
    const first = call.args.findIndex((word) => !word.startsWith("-"));
    const [word, ...args] = first < 0 ? [] : call.args.slice(first);
    if (!word) throw new UserError("The runner called c9gdbshim.js without a program to debug.");
    const local = path.resolve(call.cwd, word);
    const exists = await this.workspace.fs.stat(local).catch(() => undefined);
    const program = exists ? local : ((await this.workspace.proc.which(word)) ?? local);
    const PATH = (call.env.PATH ?? "").replace(`${this.#folder}:`, "");
    return { ...call, program, args, env: { ...call.env, PATH } };
  }
}

/** Leaves the socket paused, with what followed the line unread. */
function firstLine(socket: Duplex): Promise<string> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    socket.on("data", function take(chunk: Buffer) {
      const end = chunk.indexOf("\n");
      chunks.push(end < 0 ? chunk : chunk.subarray(0, end));
      if (end < 0) return;
      socket.pause().off("data", take);
      socket.unshift(chunk.subarray(end + 1));
      resolve(Buffer.concat(chunks).toString());
    });
  });
}
