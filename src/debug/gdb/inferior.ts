import { constants } from "node:os";
import { type Deferred, deferred, Delay } from "../../base/async.ts";
import { Emitter } from "../../base/emitter.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { GdbError, type MiClient } from "./mi-client.ts";
import type { MiStop, MiThread } from "./mi-records.ts";

/** After this long, a program that has not stopped is taken to be blocking SIGINT. */
const INTERRUPT_PATIENCE_MS = 1000;
const MAX_LOG = 2000;
const INTERRUPT = "-exec-interrupt";

export interface Halt extends MiStop {
  /** gdb could not resume the program, or gave up on the way. */
  failed?: boolean;
  /** This is the stop that `interrupt` asked for. */
  requested?: boolean;
  /** gdb's warnings and errors since the program was resumed. */
  log: string;
}

/** 0 where it is not known. gdb names a real-time signal by its number. */
export function signalNumber(name: string): number {
  const numbers: Partial<Record<string, number>> = constants.signals;
  return numbers[name] ?? (Number(name.slice("SIG".length)) || 0);
}

/** The process under gdb: whether it runs, and each halt as a promise. */
export class Inferior extends Emitter<{ started: number; fork: void; threads: void }> {
  readonly threads = new Set<number>();
  #pid: number | undefined;
  #alive = false;
  #forked = false;
  #halt: Deferred<Halt> | undefined;
  #unaskedHalt: Promise<Halt> | undefined;
  #lastStop: MiStop = {};
  #log = "";
  /** Sent and not yet heard. One outlasts a halt for another reason, and any length of replay. */
  #interrupts = 0;
  /** The last one went unheard for so long that it may never be. */
  #interruptOverdue = false;
  readonly #insist = new Delay(INTERRUPT_PATIENCE_MS, () => this.#sendStop());

  constructor(
    private readonly gdb: MiClient,
    private readonly workspace: Workspace,
  ) {
    super();
    gdb.on("record", ({ name, results }) => this.#note(name, results));
    gdb.on("closed", () => {
      this.#alive = false;
      this.#settle({});
    });
    gdb.on("log", (text) => this.#noteLog(text));
    gdb.on("console", (text) => {
      if (!/Detaching after v?fork/.test(text) || this.#forked) return;
      this.#forked = true;
      this.emit("fork");
    });
  }

  get alive(): boolean {
    return this.#alive;
  }

  get lastStop(): MiStop {
    return this.#lastStop;
  }

  /** The halt that ends a run which a command of the user's began, if there has been one. */
  takeUnaskedHalt(): Promise<Halt> | undefined {
    const halt = this.#unaskedHalt;
    this.#unaskedHalt = undefined;
    return halt;
  }

  resume(command: string): Promise<Halt> {
    this.#unaskedHalt = undefined;
    const halt = this.#expectHalt();
    this.gdb.send(command).catch((error: unknown) => {
      if (!(error instanceof GdbError) || this.#halt !== halt) return;
      this.#log += error.message;
      this.#settle({ failed: true });
    });
    return halt.promise;
  }

  interrupt(): void {
    if (!this.#halt || this.#insist.pending) return;
    // One that is on its way will do. A second might be heard apart, and taken for the user's.
    if (this.#interrupts === 0 || this.#interruptOverdue) {
      this.#interrupts++;
      this.#interruptOverdue = false;
      void this.gdb.attempt(INTERRUPT);
    }
    this.#insist.request();
  }

  /** Whether the program has a handler for the signal, or ignores it. */
  async expects(signal: string): Promise<boolean> {
    const number = signalNumber(signal);
    const status = await this.workspace.fs.readFile(`/proc/${this.#pid}/status`).catch(() => "");
    return [...status.toString().matchAll(/^Sig(?:Cgt|Ign):\s+(\w+)/gm)].some(
      ([, mask]) => (BigInt(`0x${mask}`) >> BigInt(number - 1)) & BigInt(number > 0),
    );
  }

  /** gdb can only send SIGINT, and no program can block this. */
  async #sendStop(): Promise<void> {
    if (!this.#alive) return;
    this.#interruptOverdue = true;
    const args = ["-c", 'kill -s STOP "$0"', String(this.#pid)];
    await this.workspace.proc.exec("/bin/sh", args).catch(() => {});
  }

  #expectHalt(): Deferred<Halt> {
    this.#log = "";
    return (this.#halt = deferred());
  }

  #note(name: string, results: MiStop & { id?: string; pid?: string }): void {
    switch (name) {
      case "thread-group-started":
        this.#pid = Number(results.pid);
        this.#alive = true;
        this.#forked = false;
        this.#interrupts = 0;
        return void this.emit("started", this.#pid);
      case "thread-group-exited":
        this.#alive = false;
        return;
      case "thread-created":
        this.threads.add(Number(results.id));
        return void this.emit("threads");
      case "thread-exited":
        this.threads.delete(Number(results.id));
        return void this.emit("threads");
      case "running":
        if (!this.#halt) this.#unaskedHalt = this.#expectHalt().promise;
        return;
      case "stopped": {
        const signal = results.reason === "signal-received" ? results["signal-name"] : undefined;
        const requested = signal === "SIGSTOP" || (signal === "SIGINT" && this.#interrupts > 0);
        if (signal === "SIGINT") this.#interrupts = 0;
        // gdb sends no signal to a program that it has already seen stop.
        else if (this.gdb.hasYetToAnswer(INTERRUPT)) {
          this.#interrupts = Math.max(0, this.#interrupts - 1);
        }
        this.#lastStop = results;
        return this.#settle({ ...results, requested });
      }
    }
  }

  /** An error in the middle of a step leaves the program stopped, with no `*stopped` to say so. */
  #noteLog(text: string): void {
    const halt = this.#halt;
    if (!halt) return;
    this.#log = (this.#log + text).slice(-MAX_LOG);
    void this.gdb.attempt<{ threads: MiThread[] }>("-thread-info").then((reply) => {
      const stopped = reply?.threads.every(({ state }) => state === "stopped");
      if (stopped && this.#halt === halt) this.#settle({ failed: true });
    });
  }

  #settle(halt: Omit<Halt, "log">): void {
    this.#insist.dispose();
    this.#halt?.resolve({ ...halt, log: this.#log.trim() });
    this.#halt = undefined;
  }
}
