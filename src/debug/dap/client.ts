import type { DebugProtocol } from "@vscode/debugprotocol";
import { type Deferred, deferred } from "../../base/async.ts";
import { Emitter } from "../../base/emitter.ts";
import { describeError, UserError } from "../../base/errors.ts";
import type { Requests } from "./requests.ts";

export type DapMessage = DebugProtocol.ProtocolMessage;

/** Our end of a line to a debug adapter. */
export interface DapConnection {
  send(message: DapMessage): void;
  /** Ends the adapter and whatever it started. */
  close(): Promise<void>;
}

export interface DapPeer {
  readonly receive: (message: DapMessage) => void;
  /** The adapter has gone by itself. */
  readonly lost: (why: string) => void;
}

export type DapConnector = (peer: DapPeer) => DapConnection | Promise<DapConnection>;

interface ClientEvents {
  event: DebugProtocol.Event;
  lost: string;
}

/** Answers the adapter's own requests, by command. */
export type ReverseRequests = Readonly<Record<string, (args: never) => Promise<object>>>;

/** Matches a debug adapter's responses to requests. A refusal rejects with a `UserError`. */
export class DapClient extends Emitter<ClientEvents> {
  readonly #pending = new Map<number, Deferred<unknown>>();
  #connection: DapConnection | undefined;
  #lastSeq = 0;

  constructor(private readonly reverseRequests: ReverseRequests) {
    super();
  }

  async connect(connector: DapConnector): Promise<void> {
    this.#connection = await connector({
      receive: (message) => this.#receive(message),
      lost: (why) => {
        if (!this.#connection) return;
        this.#refuseAll(why);
        this.emit("lost", why);
      },
    });
  }

  request<Command extends keyof Requests>(
    command: Command,
    args: Requests[Command][0],
  ): Promise<Requests[Command][1]> {
    if (!this.#connection) return Promise.reject(new UserError("The debug run has ended."));
    const answer = deferred<unknown>();
    this.#pending.set(this.#lastSeq + 1, answer);
    this.#send({ type: "request", command, arguments: args });
    return answer.promise;
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    this.#refuseAll("The debug run has ended.");
    await connection?.close();
  }

  #refuseAll(why: string): void {
    for (const answer of this.#pending.values()) answer.reject(new UserError(why));
    this.#pending.clear();
  }

  #send(message: { type: string } & Record<string, unknown>): void {
    this.#connection?.send({ ...message, seq: ++this.#lastSeq });
  }

  #receive(message: DapMessage): void {
    if (message.type === "event") this.emit("event", message as DebugProtocol.Event);
    else if (message.type === "response") this.#settle(message as DebugProtocol.Response);
    else if (message.type === "request") void this.#answer(message as DebugProtocol.Request);
  }

  #settle(response: DebugProtocol.Response): void {
    const answer = this.#pending.get(response.request_seq);
    this.#pending.delete(response.request_seq);
    if (response.success) answer?.resolve(response.body ?? {});
    else answer?.reject(new UserError(response.message ?? `Could not ${response.command}.`));
  }

  async #answer({ seq, command, arguments: args }: DebugProtocol.Request): Promise<void> {
    const response = { type: "response", request_seq: seq, command };
    try {
      const handler = Object.hasOwn(this.reverseRequests, command) && this.reverseRequests[command];
      if (!handler) throw new UserError(`tty9 does not support the request ${command}.`);
      this.#send({ ...response, success: true, body: await handler(args as never) });
    } catch (error) {
      this.#send({ ...response, success: false, message: describeError(error) });
    }
  }
}
