import { UserError } from "../base/errors.ts";
import { SURROUNDING_IDE } from "../protocol/messages.ts";
import { socketPath } from "../session/address.ts";
import { request, tryConnect } from "../session/connect.ts";
import { locationOf } from "./paths.ts";

interface ShareOptions {
  readonly dir?: string;
  readonly allow?: readonly string[];
  readonly stop?: boolean;
}

/** `tty9 share [DIR]` */
export async function share({ dir, allow, stop }: ShareOptions): Promise<number> {
  const location = locationOf(dir);
  const surrounding = dir === undefined ? process.env[SURROUNDING_IDE] : undefined;
  const socket = await tryConnect(surrounding ?? socketPath(location));
  if (!socket) {
    throw new UserError(`No session is running in ${location}.`, {
      hint: "Start tty9 there first, or name a folder that tty9 ls lists.",
    });
  }
  const code = await request(socket, "share", { allow, stop });
  console.log(typeof code === "string" ? `tty9 join ${code}` : "Sharing has stopped.");
  return 0;
}
