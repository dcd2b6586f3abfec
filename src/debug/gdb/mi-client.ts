import { within } from "../../base/async.ts";
import { Emitter } from "../../base/emitter.ts";
import { UserError } from "../../base/errors.ts";
import type { ExitStatus, PipedProcess } from "../../workspace/workspace.ts";
import { type MiTuple, parseMiLine, quote } from "./mi-parser.ts";

/** How long gdb may work on one value, or let a function that the user called run. */
export const EVALUATION_LIMIT_MS = 3000;
/** How long gdb has to heed an interruption before it is killed. */
const UNRESPONSIVE_MS = 10_000;
const EXIT_GRACE_MS = 1000;
/** Characters kept of what one command prints. */
const MAX_OUTPUT = 1_000_000;
const MAX_LAST_WORDS = 500;

/** gdb's refusal of a command, in gdb's words. */
export class GdbError extends UserError {}

interface MiEvents {
  /** `*stopped`, `=thread-created` and their like. */
  record: { name: string; results: MiTuple };
  console: string;
  /** Warnings, and errors that came too late to be a command's answer. */
  log: string;
  /** gdb has gone without being asked to. */
  died: UserError;
  /** gdb takes no more commands, for whatever reason. */
  closed: void;
}

interface Pending {
  readonly token: number;
  readonly command: string;
  readonly limitMs: number | undefined;
  readonly resolve: (reply: { results: MiTuple; output: string }) => void;
  readonly reject: (error: Error) => void;
  output: string;
  overdue?: boolean;
}

/** Commands may be sent without waiting. Those of one tick travel in one write. */
export class MiClient extends Emitter<MiEvents> {
  readonly #pending: Pending[] = [];
  #nextToken = 1;
  #unsent = "";
  #partialLine = "";
  #lastWords = "";
  #watchdog: NodeJS.Timeout | undefined;
  #ended: UserError | undefined;

  constructor(private readonly gdb: PipedProcess) {
    super();
    gdb.stdout.on("data", (chunk: Buffer) => this.#read(chunk.toString("latin1")));
    gdb.stderr.on("data", (chunk: Buffer) => {
      this.#lastWords = (this.#lastWords + chunk.toString()).slice(-MAX_LAST_WORDS);
    });
    // A broken pipe is followed by the exit, which says more.
    gdb.stdin.on("error", () => {});
    gdb.exited.then(
      (status) => this.#die(this.#describeExit(status)),
      () => this.#die("The connection to gdb was lost."),
    );
  }

  /** With `limitMs`, gdb is interrupted once it has spent that long on the command. */
  async send<Results = unknown>(command: string, limitMs?: number): Promise<Results> {
    return (await this.#request(command, limitMs)).results as Results;
  }

  /** Like `send`, with `undefined` for a failure. */
  attempt<Results = unknown>(command: string, limitMs?: number): Promise<Results | undefined> {
    return this.send<Results>(command, limitMs).catch(() => undefined);
  }

  /** Runs a command of gdb's own command line, and gives what it prints. */
  async cli(command: string, context = "", limitMs?: number): Promise<string> {
    const wrapped = `-interpreter-exec ${context} console ${quote(command)}`;
    return (await this.#request(wrapped, limitMs)).output;
  }

  /** `context` is the `--thread` and `--frame` to evaluate in. */
  async evaluate(expression: string, context = ""): Promise<string> {
    const command = `-data-evaluate-expression ${context} ${quote(expression)}`;
    return (await this.send<{ value: string }>(command, EVALUATION_LIMIT_MS)).value;
  }

  /** Exact at each event, which a promise of the answer is not. */
  hasYetToAnswer(command: string): boolean {
    return this.#pending.some((each) => each.command === command);
  }

  /** The commands that `send` sends at once fail rather than call a function of the program's. */
  withoutCalls<T>(send: () => T): T {
    void this.attempt("-gdb-set may-call-functions off");
    const result = send();
    void this.attempt("-gdb-set may-call-functions on");
    return result;
  }

  async close(): Promise<void> {
    if (this.#end(new UserError("The debugger has been stopped."))) {
      this.gdb.stdin.end("-gdb-exit\n");
      await within(EXIT_GRACE_MS, this.gdb.exited).catch(() => {});
    }
    await this.gdb.kill();
  }

  #request(command: string, limitMs?: number): Promise<{ results: MiTuple; output: string }> {
    if (this.#ended) return Promise.reject(this.#ended);
    const token = this.#nextToken++;
    if (!this.#unsent) process.nextTick(() => this.#flush());
    this.#unsent += `${token}${command.replace(/^(\S+) +/, "$1 ")}\n`;
    return new Promise((resolve, reject) => {
      if (this.#pending.push({ token, command, limitMs, resolve, reject, output: "" }) === 1) {
        this.#watch();
      }
    });
  }

  #flush(): void {
    if (!this.#ended) this.gdb.stdin.write(this.#unsent);
    this.#unsent = "";
  }

  /** Times the command that gdb is at. A busy gdb reads no commands, but it does hear a signal. */
  #watch(): void {
    clearTimeout(this.#watchdog);
    const current = this.#pending[0];
    if (current?.limitMs === undefined) return;
    this.#watchdog = setTimeout(() => {
      current.overdue = true;
      this.gdb.signal("SIGINT");
      this.#watchdog = setTimeout(() => this.#die("gdb stopped answering."), UNRESPONSIVE_MS);
    }, current.limitMs);
  }

  #read(text: string): void {
    const lines = text.split("\n");
    lines[0] = this.#partialLine + lines[0];
    this.#partialLine = lines.pop() ?? "";
    for (const line of lines) if (!this.#ended) this.#receive(line);
  }

  #receive(line: string): void {
    const record = parseMiLine(line);
    const current = this.#pending[0];
    switch (record.kind) {
      case "result":
        return this.#answer(record.token, record.name, record.results);
      case "exec":
      case "notify":
        return void this.emit("record", record);
      case "console":
        if (current && current.output.length < MAX_OUTPUT) current.output += record.text;
        return void this.emit("console", record.text);
      case "log":
        return void this.emit("log", record.text);
    }
  }

  #answer(token: number | undefined, name: string, results: MiTuple): void {
    const { msg = "" } = results as { msg?: string };
    const current = this.#pending[0];
    if (!current || current.token !== token) {
      // `^running` is followed by `^error` when the program could not be resumed after all.
      if (name === "error") this.emit("log", `${msg}\n`);
      return;
    }
    this.#pending.shift();
    this.#watch();
    if (name !== "error") current.resolve({ results, output: current.output });
    else if (!current.overdue) current.reject(new GdbError(msg));
    else current.reject(new GdbError("That did not finish in time, so it was cancelled."));
  }

  #describeExit({ code, signal }: ExitStatus): string {
    const lastLine = this.#lastWords.trim().split("\n").at(-1);
    return `gdb ended unexpectedly (${signal ?? `exit code ${code}`})${lastLine ? `: ${lastLine}` : "."}`;
  }

  #die(message: string): void {
    const error = new UserError(message, { hint: "Start debugging again." });
    if (this.#end(error)) this.emit("died", error);
  }

  #end(error: UserError): boolean {
    if (this.#ended) return false;
    this.#ended = error;
    clearTimeout(this.#watchdog);
    for (const { reject } of this.#pending.splice(0)) reject(error);
    this.emit("closed");
    return true;
  }
}
