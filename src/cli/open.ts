import path from "node:path";
import { SURROUNDING_IDE, type Wishes } from "../protocol/messages.ts";
import { lazy } from "../base/async.ts";
import { UserError } from "../base/errors.ts";
import {
  connectOrStart,
  connectToSurroundingIde,
  request,
  type Launch,
} from "../session/connect.ts";
import { requireTerminal } from "../terminal/require-terminal.ts";
import { isAddress, isFolder, localFile, locationOf, withPlace } from "./paths.ts";

export interface OpenOptions extends Omit<Launch, "location"> {
  readonly paths: readonly string[];
  readonly plugins?: readonly string[];
  readonly safeMode?: boolean;
}

/** `tty9 [DIR] [FILE…]` */
export async function open(options: OpenOptions): Promise<number> {
  const { paths, plugins = [], safeMode, ...launch } = options;
  const [first = ""] = paths;
  const named = isAddress(first) || isFolder(first) ? first : undefined;
  const location = locationOf(named);
  const wishes: Wishes = {
    files: paths.slice(named ? 1 : 0).map(isAddress(location) ? withPlace : localFile),
    plugins: plugins.map((plugin) => path.resolve(plugin)),
    safeMode,
  };
  if (await openInSurroundingIde(wishes, named)) return 0;
  requireTerminal();
  // The client's code loads while the session starts.
  const loadClient = lazy(() => import("../terminal/client.ts"));
  const socket = await connectOrStart({ ...launch, location }, loadClient);
  return (await loadClient()).attachTerminal(socket, wishes);
}

async function openInSurroundingIde(wishes: Wishes, folder?: string): Promise<boolean> {
  const socket = await connectToSurroundingIde();
  if (!socket) return false;
  if (folder !== undefined || wishes.files.length === 0) {
    socket.destroy();
    throw new UserError("This terminal is already inside tty9, where tty9 FILE opens a tab.", {
      hint: `To nest another workspace, unset ${SURROUNDING_IDE}.`,
    });
  }
  await request(socket, "open", wishes);
  return true;
}
