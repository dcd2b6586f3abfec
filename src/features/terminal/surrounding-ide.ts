// Lets `tty9 FILE` and `tty9 share`, typed in a terminal tab, mean this IDE.
import path from "node:path";
import { quote } from "shell-quote";
import type { Owner } from "../../base/disposable.ts";
import { describeError, UserError } from "../../base/errors.ts";
import type { Services } from "../../kernel/plugin.ts";
import { Channel } from "../../protocol/channel.ts";
import {
  SURROUNDING_IDE,
  type ClientMessage,
  type OpenRequest,
  type SessionMessage,
} from "../../protocol/messages.ts";
import type { Workspace } from "../../workspace/workspace.ts";

type Needs = Pick<Services, "workspace" | "session" | "window" | "commandLine">;

/** Gives the variables that a shell needs for it. The socket is on the shell's machine. */
export async function listenForFiles(
  { workspace, session, window, commandLine }: Needs,
  owner: Owner,
): Promise<Record<string, string>> {
  /** Plugins run on the session's machine, which a remote one must not make run anything. */
  function permitted(request: OpenRequest): OpenRequest {
    const { files, stdin, plugins } = request;
    if (!workspace.info.remote) return request;
    if (plugins.length === 0) return { files, stdin, plugins };
    throw new UserError("Give --plugin on the computer where you started tty9.");
  }
  function locate(): string {
    if (!workspace.info.remote) return session.location;
    throw new UserError("Share from the Tools menu: the session is not on this machine.");
  }
  const listening = await workspace.net.listen((socket) => {
    const channel = new Channel<ClientMessage, SessionMessage>(socket);
    const gone = new AbortController();
    const handlers = new Map<string, (request: OpenRequest) => unknown>([
      ["location", locate],
      ["open", (request) => window.open({ ...permitted(request), wait: false })],
      ["edit", (request) => window.enter(() => commandLine.edit(permitted(request), gone.signal))],
    ]);
    channel.on("close", () => gone.abort());
    channel.on("message", async (message) => {
      const handler = message.type === "request" && handlers.get(message.name);
      if (!handler) return channel.destroy();
      try {
        channel.send({ type: "reply", result: await handler(message.argument as OpenRequest) });
      } catch (error) {
        channel.send({ type: "reply", error: describeError(error) });
      }
    });
  });
  owner.own(listening);
  const { VISUAL, EDITOR } = workspace.info.env;
  return {
    [SURROUNDING_IDE]: listening.path,
    ...(VISUAL || EDITOR ? {} : { EDITOR: "tty9 --wait" }),
    ...(await putOnPath(workspace).catch(() => ({}))),
  };
}

/** For a tty9 that was started from a checkout or an archive, and is no command of its own. */
async function putOnPath({ proc, fs, info }: Workspace): Promise<{ PATH?: string }> {
  const bin = path.dirname(info.selfCommand[1] ?? "");
  // An archive's goes first: another on the PATH may be of another version, or have no Node.
  if (await proc.which(path.join(bin, "tty9"))) return { PATH: `${bin}:${info.env.PATH}` };
  if (await proc.which("tty9")) return {};
  const folder = path.join(info.cacheFolder, "bin");
  await fs.mkdir(folder);
  const script = `#!/bin/sh\nexec ${quote([...info.selfCommand])} "$@"\n`;
  await fs.writeFile(path.join(folder, "tty9"), script, { mode: 0o755 });
  return { PATH: `${info.env.PATH}:${folder}` };
}
