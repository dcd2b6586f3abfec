import { readFileSync } from "node:fs";
import path from "node:path";
import { lazy } from "../base/async.ts";
import { UserError } from "../base/errors.ts";
import { SURROUNDING_IDE, type OpenRequest } from "../protocol/messages.ts";
import {
  connectOrStart,
  connectToSurroundingIde,
  request,
  type Launch,
} from "../session/connect.ts";
import { requireTerminal } from "../terminal/require-terminal.ts";
import { fileArguments, isAddress, isFolder, locationOf } from "./paths.ts";

export interface OpenArguments extends Omit<Launch, "location"> {
  readonly paths: readonly string[];
  readonly plugins?: readonly string[];
  readonly safeMode?: boolean;
  readonly newWindow?: boolean;
  readonly wait?: boolean;
}

/** `tty9 [DIR] [FILE…]` */
export async function open(options: OpenArguments): Promise<number> {
  const { paths, plugins = [], safeMode, newWindow, wait, ...launch } = options;
  const [first = ""] = paths;
  const named = isAddress(first) || isFolder(first) ? first : undefined;
  const location = locationOf(named);
  const words = paths.slice(named ? 1 : 0).filter((word) => word !== "-");
  const files = fileArguments(words, { remote: isAddress(location) });
  const piped = paths.includes("-") ? await import("./standard-input.ts") : undefined;
  if (wait && files.length === 0 && !piped) {
    throw new UserError("--wait needs a file to wait for.", { hint: "Write: tty9 --wait FILE" });
  }
  const openRequest: OpenRequest = {
    files,
    plugins: plugins.map((plugin) => path.resolve(plugin)),
    stdin: (await piped?.readStandardInput())?.toString("base64"),
    wait: wait ?? (files.length > 0 && !named && isCalledAsEditor()),
    safeMode,
    newWindow,
  };
  const code = await openInSurroundingIde(openRequest, named);
  if (code !== undefined) return code;
  const keyboard = piped?.controllingTerminal();
  requireTerminal(keyboard);
  // The client's code loads while the session starts.
  const loadClient = lazy(() => import("../terminal/client.ts"));
  for (let asked = openRequest; ;) {
    const socket = await connectOrStart({ ...launch, location }, loadClient);
    const { attachTerminal, report } = await loadClient();
    const ending = await attachTerminal(socket, asked, keyboard);
    if (!ending.visit) return report(ending);
    const { code, message } = await (await import("./join.ts")).joinLesson(ending.visit, keyboard);
    // The terminal has gone, or a signal has come.
    if (code > 128) return code;
    asked = { files: [], plugins: [], notice: message };
  }
}

/**
 * Whether a program such as git has started tty9 as the editor, with no `--wait`. A command that
 * was typed at a shell leads its own process group.
 */
function isCalledAsEditor(): boolean {
  const { GIT_EXEC_PATH, GIT_EDITOR, VISUAL, EDITOR } = process.env;
  const isNamed = [GIT_EDITOR, VISUAL, EDITOR].some((each) => /(^|\/)tty9$/.test(each ?? ""));
  if (!isNamed && GIT_EXEC_PATH === undefined) return false;
  try {
    const [, , group] = readFileSync("/proc/self/stat", "latin1")
      .replace(/^.*\) /s, "")
      .split(" ");
    return Number(group) !== process.pid;
  } catch {
    return GIT_EXEC_PATH !== undefined;
  }
}

/** Gives the exit code, or nothing outside a terminal tab. */
async function openInSurroundingIde(
  openRequest: OpenRequest,
  folder?: string,
): Promise<number | undefined> {
  const socket = await connectToSurroundingIde();
  if (!socket) return undefined;
  if (openRequest.newWindow) {
    socket.destroy();
    throw new UserError("This terminal is inside tty9, and a new window needs one of its own.", {
      hint: "Log in again, and run tty9 --new-window there.",
    });
  }
  if (folder !== undefined || (openRequest.files.length === 0 && openRequest.stdin === undefined)) {
    socket.destroy();
    throw new UserError("This terminal is already inside tty9, where tty9 FILE opens a tab.", {
      hint: `To nest another workspace, unset ${SURROUNDING_IDE}.`,
    });
  }
  return Number((await request(socket, openRequest.wait ? "edit" : "open", openRequest)) ?? 0);
}
