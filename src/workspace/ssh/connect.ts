// One connection: runs the user's ssh, and shakes hands with the tty9 that it starts.
import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import type { Login } from "../../base/login.ts";
import type { Transport } from "../rpc/frames.ts";
import type { SshAddress } from "./address.ts";
import { type Ask, serveQuestions, type SshQuestion } from "./askpass.ts";
import {
  machineIn,
  OVERRIDES,
  refusedOption,
  remoteCode,
  type SshCommands,
  sshWords,
} from "./command.ts";
import {
  ConnectError,
  explainExit,
  explainMismatch,
  explainTimeout,
  SSH_FAILED,
  UnfitError,
} from "./errors.ts";
import {
  AGENT_PROTOCOL,
  type Greeting,
  type HandshakeReply,
  type HandshakeRequest,
  readLine,
  VERSION,
  writeLine,
} from "./handshake.ts";
import { SshProcess } from "./ssh-process.ts";

export interface ConnectOptions extends SshCommands {
  readonly address: SshAddress;
  readonly request: HandshakeRequest;
  readonly env: Readonly<Record<string, string>>;
  readonly ask: Ask;
  readonly signal: AbortSignal;
  /** For ssh to log in. The time that the user takes over a question does not count. */
  readonly loginMs: number;
  /** For a shared connection to answer, before we open one of our own. */
  readonly sharedMs: number;
  /** Do not try a shared connection. */
  readonly direct: boolean;
  /** Whether to go on with a tty9 of another version that can work with ours. By default we do. */
  readonly accepts?: (host: string, version: string) => Promise<boolean>;
  readonly upload?: Upload;
}

/** A tty9 to put at the remote end. */
export interface Upload {
  /** Takes it from the input, and then starts it. */
  readonly code: string;
  start(ssh: ChildProcessWithoutNullStreams, onAlive: () => void): void;
}

export interface SshConnection {
  readonly carrier: Transport;
  /** The agent that answered, which is a new one if the one asked for has gone. */
  readonly agent: string;
  readonly login: Login;
}

/** Once ssh is in, or has had an answer: a second factor and login scripts can both be slow. */
const START_MS = 60_000;

/** What to do otherwise in the next attempt. */
type Retry = { readonly without: string } | { readonly direct: true };

export async function connect(options: ConnectOptions): Promise<SshConnection> {
  let { direct } = options;
  let overrides = OVERRIDES;
  for (;;) {
    const outcome = await new Attempt({ ...options, direct }, overrides).run();
    if ("carrier" in outcome) return outcome;
    if ("direct" in outcome) direct = true;
    else overrides = overrides.filter((option) => option !== outcome.without);
  }
}

class Attempt {
  readonly #owner = new Owner();
  readonly #loginDeadline: Delay;
  readonly #startDeadline = this.#owner.own(new Delay(START_MS, () => this.#timeOut()));
  #ssh: SshProcess | undefined;
  #interruption: ConnectError | Retry | undefined;
  #asked = false;
  #openQuestions = 0;

  constructor(
    private readonly options: ConnectOptions,
    private readonly overrides: readonly string[],
  ) {
    const onDeadline = (): void =>
      this.#ssh?.started ? this.#startDeadline.request() : this.#timeOut();
    this.#loginDeadline = this.#owner.own(new Delay(options.loginMs, onDeadline));
  }

  async run(): Promise<SshConnection | Retry> {
    const { address, signal, direct, sharedMs } = this.options;
    const cancel = (): void => this.#cancel();
    signal.addEventListener("abort", cancel);
    try {
      const overrides = this.overrides.flatMap((option) => ["-o", option]);
      const flags = ["-T", "-x", ...overrides, ...(direct ? ["-S", "none"] : [])];
      const code = this.options.upload?.code ?? remoteCode(this.options);
      const words = [...sshWords(address, this.options, flags), code];
      const askpass = await serveQuestions((question) => this.#ask(question), this.#owner);
      // Before OpenSSH 8.4, ssh uses SSH_ASKPASS only where there is a DISPLAY.
      const { env } = this.options;
      this.#ssh = new SshProcess(words, { ...env, ...askpass, DISPLAY: env.DISPLAY || ":0" });
      if (signal.aborted) cancel();
      this.#loginDeadline.request();
      if (!direct) this.#owner.own(new Delay(sharedMs, () => this.#checkSharing())).request();
      return await this.#shakeHands(this.#ssh);
    } catch (error) {
      this.#ssh?.stop();
      throw error;
    } finally {
      signal.removeEventListener("abort", cancel);
      this.#owner.dispose();
    }
  }

  async #shakeHands(ssh: SshProcess): Promise<SshConnection | Retry> {
    const { host } = this.options.address;
    const { stdin, stdout } = ssh.child;
    let before = "";
    const overhear = (chunk: Buffer): void => void (before += chunk.toString("latin1"));
    const greeted = readLine<Greeting>(stdout.on("data", overhear));
    this.options.upload?.start(ssh.child, () => this.#noteProgress());
    const greeting = await greeted;
    stdout.off("data", overhear);
    const machine = machineIn(before);
    const unfit = (error: ConnectError, usableVersion?: string): ConnectError =>
      machine ? new UnfitError(error, host, machine, usableVersion) : error;
    if (greeting) {
      const { protocol, version } = greeting;
      if (protocol !== AGENT_PROTOCOL) throw unfit(explainMismatch(host, greeting));
      if (
        machine &&
        version !== VERSION &&
        (await this.options.accepts?.(host, version)) === false
      ) {
        throw unfit(new ConnectError(`${host} has tty9 ${version}.`), version);
      }
      ssh.started = true;
      writeLine(stdin, this.options.request);
    }
    const reply = greeting && (await readLine<HandshakeReply>(stdout));
    if (this.#interruption instanceof ConnectError) throw this.#interruption;
    if (this.#interruption) return this.#interruption;
    if (!reply) {
      const exit = await ssh.exitReport();
      const refused = refusedOption(exit.errors, this.overrides);
      if (refused && !ssh.started) return { without: refused };
      const error = explainExit({ host, asked: this.#asked, started: ssh.started, ...exit });
      throw greeting || exit.code === null || exit.code === SSH_FAILED ? error : unfit(error);
    }
    if ("fault" in reply) {
      throw new ConnectError(`tty9 could not start on ${host}: ${reply.fault}.`);
    }
    return { carrier: ssh.transport(), agent: reply.agent, login: reply.login ?? {} };
  }

  /** A copy may take any time, so long as it moves. */
  #noteProgress(): void {
    this.#loginDeadline.dispose();
    if (!this.#owner.disposed) this.#startDeadline.restart();
  }

  async #ask(question: SshQuestion): Promise<string | undefined> {
    this.#asked = true;
    this.#openQuestions++;
    this.#loginDeadline.dispose();
    this.#startDeadline.dispose();
    const answer = await this.options.ask(question);
    if (--this.#openQuestions === 0 && !this.#owner.disposed) this.#startDeadline.request();
    // Left to itself, ssh would try an empty password and ask again.
    if (answer === undefined && question.kind !== "notice" && !question.signal.aborted) {
      this.#cancel();
    }
    return answer;
  }

  /** ssh waits for ever for a master whose link is dead. That master still answers `-O check`. */
  async #checkSharing(): Promise<void> {
    const isWaiting = (): boolean => !this.#asked && !this.#ssh?.started;
    if (!isWaiting()) return;
    const { address, env } = this.options;
    const check = new SshProcess(sshWords(address, this.options, ["-O", "check"]), env);
    const exit = await check.exitReport().catch(() => undefined);
    check.stop();
    if (exit?.code === 0 && isWaiting()) this.#interrupt({ direct: true });
  }

  #timeOut(): void {
    const started = this.#ssh?.started ?? false;
    this.#interrupt(explainTimeout(this.options.address.host, started, this.#asked));
  }

  #cancel(): void {
    const message = `Connecting to ${this.options.address.host} was cancelled.`;
    this.#interrupt(new ConnectError(message, { needsUser: true }));
  }

  #interrupt(reason: ConnectError | Retry): void {
    if (this.#owner.disposed) return;
    this.#interruption ??= reason;
    this.#ssh?.stop();
  }
}
