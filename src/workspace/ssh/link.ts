// The link to an agent: connects, and connects again when the link drops.
import { type Deferred, deferred, within } from "../../base/async.ts";
import { Emitter } from "../../base/emitter.ts";
import { messageOf, UserError } from "../../base/errors.ts";
import { currentLogin, type Login } from "../../base/login.ts";
import { LatestLogin } from "../local/latest-login.ts";
import { Peer } from "../rpc/peer.ts";
import type { AgentServices, Link } from "../workspace.ts";
import type { SshAddress } from "./address.ts";
import type { Ask } from "./askpass.ts";
import type { SshCommands } from "./command.ts";
import { type ConnectOptions, type SshConnection, connect } from "./connect.ts";
import type { RemoteWorkspace } from "./remote-workspace.ts";
import { ConnectError } from "./errors.ts";
import { Heartbeat } from "./heartbeat.ts";
import { ResumableTransport } from "./resumable.ts";

/** connect.ts and heartbeat.ts say what each is for. */
const TIMING = {
  loginMs: 60_000,
  reloginMs: 20_000,
  sharedMs: 10_000,
  pingMs: 10_000,
  deadMs: 12_000,
};

export interface SshOptions extends SshCommands {
  readonly ask: Ask;
  /** For the first connection alone. */
  readonly first?: Pick<ConnectOptions, "accepts" | "upload">;
  readonly timing?: Partial<typeof TIMING>;
}

const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 10_000;
/** A link that drops sooner than this is still unstable, and the waits keep growing. */
const STABLE_MS = 5000;
/** An agent that hears nothing ends, so that it keeps no orphans for hours. */
const HEARTBEATS_PER_LINGER = 10;
const CLOSE_MS = 5000;

interface AgentHandle {
  readonly address: string;
  readonly transport: ResumableTransport;
  readonly peer: Peer;
  readonly workspace: RemoteWorkspace;
}

export class SshLink extends Emitter<{ change: void; silence: void }> implements Link {
  state: Link["state"] = "down";
  silent = false;
  fault: UserError | undefined;
  restarts = 0;
  readonly host: string;
  readonly #closing = new AbortController();
  #agent: AgentHandle | undefined;
  #attempt: Promise<void> | undefined;
  /** What calls wait for while we reconnect. */
  #reconnected: Deferred<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #retryMs = FIRST_RETRY_MS;
  #giveUp: NodeJS.Timeout | undefined;
  #upSince = 0;
  #firstLoginMs: number | undefined;
  /** A connection that went silent may have been a shared one, which would hang the next too. */
  #wentSilent = false;
  readonly #timing: typeof TIMING;
  readonly #login = new LatestLogin({ ...process.env } as Record<string, string>);

  readonly #options: SshOptions;
  #first: SshOptions["first"];

  constructor(
    private readonly address: SshAddress,
    { first, ...options }: SshOptions,
  ) {
    super();
    this.#options = options;
    this.#first = first;
    this.host = address.host;
    this.#timing = { ...TIMING, ...options.timing };
    this.#login.use(currentLogin());
  }

  get loginFault(): string | undefined {
    return this.#agent?.workspace.loginFault;
  }

  /** ssh gets this login's agent. The lack of one may be why the link is down. */
  useLogin(login: Login): void {
    if (this.#login.use(login) && this.state === "down") this.reconnect().catch(() => {});
  }

  /** The first connection. Nothing is tried again if it fails. */
  async open(): Promise<RemoteWorkspace> {
    try {
      await this.#connect();
      return await this.remote();
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async remote(): Promise<RemoteWorkspace> {
    if (this.state !== "up") await this.#reconnected?.promise;
    if (this.state === "up") return this.#agent!.workspace;
    throw new UserError(`The link to ${this.host} is down.`, {
      hint: "Try again when it is back; the command Reconnect tries at once.",
      code: "EDISCONNECT",
    });
  }

  async services(): Promise<AgentServices> {
    return (await this.remote()).services;
  }

  async reconnect(): Promise<void> {
    this.#agent?.transport.drop();
    this.#startRetrying();
    await this.#tryAgain();
    if (this.fault) throw this.fault;
  }

  async close(): Promise<void> {
    const agent = this.#agent;
    const wasUp = this.state === "up";
    this.#closing.abort();
    clearTimeout(this.#retry);
    clearTimeout(this.#giveUp);
    this.state = "down";
    this.#releaseCalls();
    if (agent && wasUp) {
      const closed = agent.workspace.close().catch(() => {});
      const dropped = new Promise((resolve) => agent.transport.once("drop", resolve));
      void closed.then(() => agent.transport.sayGoodbye());
      await within(CLOSE_MS, dropped);
    }
    agent?.transport.close();
    this.#login.dispose();
  }

  async #connect(): Promise<void> {
    const { signal } = this.#closing;
    const known = this.#agent?.peer.open ? this.#agent.address : undefined;
    const { loginMs, reloginMs, sharedMs } = this.#timing;
    const startedAt = performance.now();
    const connection = await connect({
      ...this.#options,
      ...this.#first,
      address: this.address,
      request: { agent: known },
      env: this.#login.env,
      signal,
      // The system retries an unanswered connection ever more rarely, so a new one gets in sooner.
      loginMs: Math.min(loginMs, reloginMs + (this.#firstLoginMs ?? Infinity)),
      sharedMs,
      direct: this.#wentSilent,
    });
    if (!this.#first?.upload) this.#firstLoginMs ??= performance.now() - startedAt;
    this.#first = undefined;
    if (signal.aborted) return connection.carrier.close();
    if (connection.agent === known && this.#agent?.peer.open) {
      this.#agent.transport.attach(connection.carrier);
    } else {
      await this.#adoptAgent(connection);
    }
    if (signal.aborted) return;
    void this.#agent?.workspace.useLogin(connection.login);
    this.fault = undefined;
    this.#upSince = performance.now();
    clearTimeout(this.#giveUp);
    this.#enter("up");
  }

  /** Starts to use a new agent. The processes of the previous one have ended. */
  async #adoptAgent({ agent: address, carrier }: SshConnection): Promise<void> {
    const previous = this.#agent;
    previous?.transport.close();
    const transport = new ResumableTransport();
    const describeEnd = (): Error =>
      new ConnectError(`The link to ${this.host} was lost, and with it what was running there.`);
    const peer = new Peer(transport, { describeEnd });
    const untilOpen = transport.on("drop", () => transport.close());
    const heartbeat = new Heartbeat(transport, this.#timing);
    void peer.ended.then(() => heartbeat.dispose());
    transport.attach(carrier);
    let workspace: RemoteWorkspace;
    try {
      workspace = await peer.service<RemoteWorkspace>(this.address.path);
    } catch (error) {
      transport.sayGoodbye();
      await within(CLOSE_MS, peer.ended);
      transport.close();
      if (error instanceof ConnectError) throw error;
      throw new ConnectError(`On ${this.host}: ${messageOf(error)}`, { needsUser: true });
    }
    untilOpen.dispose();
    transport.on("drop", () => this.#onDrop());
    transport.on("silence", () => this.#noteSilence(true));
    transport.on("heard", () => this.#noteSilence(false));
    heartbeat.pingEvery(Math.min(this.#timing.pingMs, workspace.lingerMs / HEARTBEATS_PER_LINGER));
    this.#agent = { address, transport, peer, workspace };
    if (this.#closing.signal.aborted) transport.sayGoodbye();
    if (previous) this.restarts++;
  }

  #noteSilence(silent: boolean): void {
    if (silent === this.silent || this.state !== "up") return;
    this.silent = silent;
    this.emit("silence");
  }

  #onDrop(): void {
    if (this.state !== "up") return;
    this.#wentSilent = this.silent;
    if (performance.now() - this.#upSince > STABLE_MS) this.#retryMs = FIRST_RETRY_MS;
    // By then the agent has given up too: what waits for it fails, and new calls fail at once.
    this.#giveUp = setTimeout(() => {
      this.#agent?.transport.close();
      this.#releaseCalls();
    }, this.#agent?.workspace.lingerMs);
    this.#retryLater();
    this.#startRetrying();
  }

  #startRetrying(): void {
    if (this.#closing.signal.aborted) return;
    this.#reconnected ??= deferred();
    this.#enter("retrying");
  }

  #retryLater(): void {
    this.#retry = setTimeout(() => void this.#tryAgain(), this.#retryMs);
    this.#retryMs = Math.min(this.#retryMs * 2, MAX_RETRY_MS);
  }

  #tryAgain(): Promise<void> {
    clearTimeout(this.#retry);
    return (this.#attempt ??= this.#connect()
      .catch((error: unknown) => {
        if (this.#closing.signal.aborted) return;
        this.fault = error instanceof UserError ? error : new UserError(messageOf(error));
        const mayRetry = error instanceof ConnectError && !error.needsUser;
        if (mayRetry) this.#retryLater();
        this.#enter(mayRetry ? "retrying" : "down");
      })
      .finally(() => (this.#attempt = undefined)));
  }

  #enter(state: Link["state"]): void {
    this.state = state;
    this.silent = false;
    if (state !== "retrying") {
      this.#wentSilent = false;
      this.#releaseCalls();
    }
    this.emit("change");
  }

  #releaseCalls(): void {
    this.#reconnected?.resolve();
    this.#reconnected = undefined;
  }
}
