// A sandbox of bubblewrap's, whose only writable folders are in memory.
import os from "node:os";
import path from "node:path";
import { errorCode, reasonFor } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import type { ExitStatus, SpawnOptions, Workspace } from "../../workspace/workspace.ts";
import type { Launch, Outcome, TestLimits } from "../tests/types.ts";
import type { Bubblewrap } from "./bubblewrap.ts";
import { Connection } from "./connection.ts";
import {
  CACHE,
  CODE,
  despiteSignals,
  type Entry,
  type Sandbox,
  type SandboxOptions,
} from "./sandbox.ts";
import { type System, workspaceIn } from "./workspace.ts";

/** Where a sandbox sees the objects that all checked builds share. */
export const SHARED_RUNTIME = "/tty9/runtime";
const SUPERVISOR = "/tty9/supervisor";
const ROOT = "/tmp/tty9";
const USUAL_STACK_MB = 8;

type Command = Omit<Launch, "env" | "input"> & { env: SpawnOptions["env"]; input: string | Buffer };

/** For each compiler, make or gdb. */
const TOOL_LIMITS: TestLimits = {
  seconds: 60,
  realSeconds: 30,
  memoryMB: 2048,
  outputKB: 16 * 1024,
  processes: 256,
  diskMB: 256,
};

const TOOL_EXCESSES: Record<keyof TestLimits, string> = {
  seconds: `ran for more than ${TOOL_LIMITS.seconds} seconds`,
  realSeconds: `waited for more than ${TOOL_LIMITS.realSeconds} seconds`,
  memoryMB: `used more than ${TOOL_LIMITS.memoryMB} MB of memory`,
  outputKB: "printed too much",
  processes: "started too many processes",
  diskMB: `wrote more than ${TOOL_LIMITS.diskMB} MB`,
};

const MACHINE_FAULTS: Record<string, string> = {
  stalled: "The machine was too busy to run a program.",
  killed: "The machine ran out of memory.",
};

export interface Machine extends System {
  readonly bubblewrap: Bubblewrap;
  readonly host: Workspace;
  readonly supervisor: string;
  readonly runtimeFolder: string;
}

function statusOf(code: number): ExitStatus {
  if (code >= 0) return { code };
  const [signal] = Object.entries(os.constants.signals).find(([, each]) => each === -code) ?? [];
  return { code: 128 - code, signal };
}

export class IsolatedSandbox implements Sandbox {
  readonly root: string;
  readonly workspace: Workspace;
  readonly #connection: Connection;
  /** As the last launch left it. */
  #stamp: { readonly value: string; readonly afterRequests: number } | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly options: SandboxOptions,
  ) {
    const { diskMB, root = ROOT } = options;
    const { bubblewrap, host, supervisor, runtimeFolder } = machine;
    const scratch = ["/tmp", "/dev/shm", ...(isWithin("/tmp", root) ? [] : [root])];
    const files = { [SUPERVISOR]: supervisor, [SHARED_RUNTIME]: runtimeFolder };
    this.root = root;
    this.#connection = new Connection([
      ...bubblewrap.command(scratch, TOOL_LIMITS.diskMB + diskMB, files),
      ...["--as-pid-1", SUPERVISOR, ...scratch],
    ]);
    const info = {
      ...host.info,
      root: path.join(root, CODE),
      cacheFolder: path.join(root, CACHE),
      stateFolder: path.join(root, CACHE),
      home: "/tmp",
      tempFolder: "/tmp",
      cpus: 1,
      env: bubblewrap.env,
    };
    this.workspace = workspaceIn(this.#connection, machine, info, (command, options) =>
      this.#runTool(command, options),
    );
  }

  get fault(): Error | undefined {
    return this.#connection.fault;
  }

  readonly launch = (launch: Launch): Promise<Outcome> =>
    this.#run(launch).catch((error: unknown) => {
      if (this.fault) throw this.fault;
      const [program = ""] = launch.command;
      const message = `Could not start ${program}: ${reasonFor(error)}.`;
      // A program of the machine's own is missing through no fault of the student's.
      if (!program.includes("/") || this.machine.shows(program)) {
        throw this.#connection.fail(message);
      }
      return { status: { code: 127 }, stdout: Buffer.of(), stderr: Buffer.from(message), ms: 0 };
    });

  async unpack(entries: readonly Entry[]): Promise<void> {
    await this.#connection.ask(
      "unpack",
      ...entries.flatMap(({ name, mode, data }) => [path.join(this.root, name), mode, data]),
    );
  }

  async pack(): Promise<Entry[]> {
    const fields = await this.#connection.ask("pack", this.root);
    return fields.flatMap((file, at) => {
      if (at % 3 !== 0) return [];
      const name = String(file).slice(this.root.length + 1);
      return { name, mode: Number(String(fields[at + 1])), data: fields[at + 2]! };
    });
  }

  async stamp(): Promise<string> {
    if (this.#stamp?.afterRequests === this.#connection.requests) return this.#stamp.value;
    return String(await this.#connection.ask("stamp"));
  }

  async renew(): Promise<Sandbox> {
    await this.close();
    return new IsolatedSandbox(this.machine, this.options);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #runTool(command: string[], options: SpawnOptions & { input?: string }): Promise<Outcome> {
    const { cwd = this.workspace.info.root, env = {}, input = "" } = options;
    const outcome = await this.#run({ command, cwd, env, input, limits: TOOL_LIMITS });
    if (!outcome.exceeded) return outcome;
    const why = `\n${path.basename(command[0] ?? "")} was stopped: it ${TOOL_EXCESSES[outcome.exceeded]}.\n`;
    const stderr = Buffer.concat([outcome.stderr.subarray(0, 64 * 1024), Buffer.from(why)]);
    return { ...outcome, status: { code: outcome.status.code || 1 }, stderr };
  }

  #run(launch: Command): Promise<Outcome> {
    return despiteSignals(() => this.#runOnce(launch));
  }

  async #runOnce(launch: Command): Promise<Outcome> {
    const { command, cwd, input, limits, stackMB = USUAL_STACK_MB } = launch;
    const words = command.toSpliced(1, 0, launch.argv0 ?? command[0] ?? "");
    const env = Object.entries({ ...this.workspace.info.env, ...launch.env });
    const reply = this.#connection.ask(
      "run",
      ...[limits.seconds * 1000, limits.realSeconds * 1000, limits.memoryMB * 2 ** 20],
      ...[limits.outputKB * 1024, limits.processes, limits.diskMB * 2 ** 20, stackMB * 2 ** 20],
      ...[cwd, input, words.length, ...words],
      ...env.flatMap(([name, value]) => (typeof value === "string" ? `${name}=${value}` : [])),
    );
    const afterRequests = this.#connection.requests;
    const [code, limit, ms, stdout, stderr, stamp] = await reply.catch((error: unknown) => {
      if (!/^E(AGAIN|NOMEM|NFILE|IO)$/.test(errorCode(error) ?? "")) throw error;
      throw this.#connection.fail(`The machine could not start a program (${errorCode(error)}).`);
    });
    const fault = MACHINE_FAULTS[String(limit)];
    if (fault) throw this.#connection.fail(fault);
    this.#stamp = { value: String(stamp), afterRequests };
    const status = statusOf(Number(String(code)));
    const exceeded = String(limit) || (status.signal === "SIGXFSZ" ? "diskMB" : undefined);
    return {
      status,
      stdout: stdout!,
      stderr: stderr!,
      exceeded: exceeded as Outcome["exceeded"],
      ms: Number(String(ms)),
    };
  }
}
