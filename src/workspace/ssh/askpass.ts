// ssh asks its questions by running the program in SSH_ASKPASS. Ours passes them on to the IDE.
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { text } from "node:stream/consumers";
import type { Owner } from "../../base/disposable.ts";
import { packageFolder, selfCommand } from "../../base/folders.ts";
import { localNetwork } from "../local/network.ts";
import type { Workspace } from "../workspace.ts";
import { readLine, writeLine } from "./handshake.ts";

export interface SshQuestion {
  /** A `notice`, such as to touch a key, needs no answer. */
  readonly kind: "secret" | "confirm" | "notice";
  /** In ssh's words, or the server's: it may hold anything. */
  readonly text: string;
  /** Aborts when ssh has stopped waiting. */
  readonly signal: AbortSignal;
}

/** Gives what was typed, `yes` to confirm, or `undefined` to give up. */
export type Ask = (question: SshQuestion) => Promise<string | undefined>;

type Asked = Omit<SshQuestion, "signal">;

/**
 * Takes questions for as long as `owner` lasts. Gives what ssh needs in its environment. That ssh
 * runs on this machine, unless it runs in `workspace`.
 */
export async function serveQuestions(
  ask: Ask,
  owner: Owner,
  workspace?: Pick<Workspace, "net" | "info">,
): Promise<Record<string, string>> {
  const listening = await (workspace?.net ?? localNetwork(owner)).listen((socket) => {
    const controller = new AbortController();
    socket.on("close", () => controller.abort());
    void readLine<Asked>(socket).then(async (asked) => {
      socket.resume();
      const answer = asked && (await ask({ ...asked, signal: controller.signal }));
      // ssh takes a notice away by ending its program.
      if (asked?.kind !== "notice") socket.end(answer === undefined ? "" : `${answer}\n`);
    });
  });
  owner.own(listening);
  const [node = "", script = ""] = workspace?.info.selfCommand ?? selfCommand;
  const bin = workspace?.info.remote ? path.dirname(script) : path.join(packageFolder, "bin");
  return {
    SSH_ASKPASS: path.join(bin, "askpass.sh"),
    SSH_ASKPASS_REQUIRE: "force",
    TTY9_NODE: node,
    TTY9_SCRIPT: script,
    TTY9_ASKPASS_SOCKET: listening.path,
  };
}

/** The program's side. Gives its exit code. */
export async function askpass(question: string): Promise<number> {
  const { SSH_ASKPASS_PROMPT: hint, TTY9_ASKPASS_SOCKET: socketPath = "" } = process.env;
  const confirms = hint === "confirm" || /\(yes\/no.*\)\? *$/.test(question);
  const kind = hint === "none" ? "notice" : confirms ? "confirm" : "secret";
  const socket = net.connect(socketPath);
  await once(socket, "connect");
  writeLine(socket, { kind, text: question } satisfies Asked);
  const answer = await text(socket);
  process.stdout.write(answer);
  return answer === "" ? 1 : 0;
}
