import os from "node:os";
import { errorCode, UserError } from "../base/errors.ts";
import type { ShareAddress } from "./hosts.ts";
import { connectAsGuest, NO_SHARE, type GuestLink } from "./join.ts";
import type { RelayOptions } from "./relay.ts";

/** This host is tried first, since it may have several names. */
export async function reach(
  { code, host }: ShareAddress,
  options: RelayOptions = {},
): Promise<GuestLink> {
  try {
    return await connectAsGuest(code);
  } catch (error) {
    if (errorCode(error) !== NO_SHARE || !(error instanceof UserError)) throw error;
    if (host === undefined || host === os.hostname()) throw error;
    return (await import("./relay.ts")).connectThroughSsh(code, host, options);
  }
}
