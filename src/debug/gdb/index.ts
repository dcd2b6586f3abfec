// The Debug Adapter Protocol on top of gdb. docs/dap.md describes what it does and adds.
import type { DebugProtocol } from "@vscode/debugprotocol";
import { Queue } from "../../base/async.ts";
import { describeError, UserError } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { countLinesFromZero } from "./line-base.ts";
import { CAPABILITIES, COMMANDS, QUERIES } from "./requests.ts";
import { Session } from "./session.ts";

export type DapMessage = DebugProtocol.ProtocolMessage;

export interface GdbAdapter {
  receive(message: DapMessage): void;
  /** Ends gdb and the program. */
  close(): Promise<void>;
}

/** Where `send` returns a promise, the program's output waits for it. */
export function startGdbAdapter(
  workspace: Workspace,
  send: (message: DapMessage) => unknown,
): GdbAdapter {
  const commands = new Queue();
  let opening: Promise<Session> | undefined;
  let closed = false;
  let linesFromZero = false;
  let seq = 0;
  let lastSent: unknown;

  function post(
    message: Omit<DebugProtocol.Event, "seq"> | Omit<DebugProtocol.Response, "seq">,
  ): void {
    const numbered = { ...message, seq: ++seq };
    lastSent = send(linesFromZero ? countLinesFromZero(numbered, "out") : numbered);
  }

  function emit(event: string, body?: object): void {
    post({ type: "event", event, body });
  }

  async function launch(args: unknown): Promise<void> {
    if (opening || closed) throw new UserError("This adapter has already run a program.");
    const drained = async (): Promise<void> => void (await lastSent);
    opening = Session.open(workspace, args, { emit, drained });
    await opening.catch((error: unknown) => {
      opening = undefined;
      throw error;
    });
  }

  async function close(): Promise<void> {
    closed = true;
    const session = await opening?.catch(() => undefined);
    await session?.end();
  }

  function perform(command: string, args: Record<string, unknown>): unknown {
    switch (command) {
      case "initialize":
        linesFromZero = args.linesStartAt1 === false;
        return CAPABILITIES;
      case "launch":
        return launch(args);
      case "terminate":
      case "disconnect":
        return close();
    }
    const isCommand = Object.hasOwn(COMMANDS, command);
    const handler = isCommand
      ? COMMANDS[command]
      : Object.hasOwn(QUERIES, command) && QUERIES[command];
    if (!handler) throw new UserError(`The gdb adapter has no request named ${command}.`);
    const session = opening;
    if (!session) throw new UserError("No program has been launched.");
    const run = async (): Promise<unknown> => handler(await session, args as never);
    // A query sees the effect of the commands before it, and holds up nothing after it.
    return isCommand ? commands.run(run) : commands.run(() => {}).then(run);
  }

  async function answer(request: DebugProtocol.Request): Promise<void> {
    const { command } = request;
    const response = { type: "response", request_seq: request.seq, command };
    try {
      const args = (request.arguments ?? {}) as Record<string, unknown>;
      const body = await perform(command, linesFromZero ? countLinesFromZero(args, "in") : args);
      post({ ...response, success: true, body });
      if (command === "launch") emit("initialized");
    } catch (error) {
      const malformed = error instanceof TypeError;
      const message = malformed
        ? `The arguments of ${command} are not valid.`
        : describeError(error);
      post({ ...response, success: false, message });
    }
  }

  return {
    receive(message) {
      if (message.type === "request") void answer(message as DebugProtocol.Request);
    },
    close,
  };
}
