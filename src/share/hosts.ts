// Login hosts that share homes and course folders, and have a /tmp each.
import { statfsSync } from "node:fs";
import os from "node:os";
import { UserError } from "../base/errors.ts";
import { parseCode } from "./invitation.ts";

/** statfs(2): NFS, SMB in two forms, AFS in two, Ceph, Lustre, GPFS, BeeGFS, and FUSE for Gluster. */
const NETWORK_DISKS = new Set([
  0x6969, 0xff534d42, 0xfe534d42, 0x5346414f, 0x6b414653, 0xc36400, 0xbd00bd0, 0x47504653,
  0x19830326, 0x65735546,
]);

/** Where a share is. */
export interface ShareAddress {
  readonly code: string;
  readonly host?: string;
}

export function isOnNetworkDisk(folder: string): boolean {
  try {
    return NETWORK_DISKS.has(statfsSync(folder).type >>> 0);
  } catch {
    return false;
  }
}

/** What goes in an invitation: nothing, unless the site names the host or homes look shared. */
export function hostToName(configured: string): string | undefined {
  return configured || (isOnNetworkDisk(os.homedir()) ? os.hostname() : undefined);
}

export function formatAddress({ code, host }: ShareAddress): string {
  return host ? `${code}@${host}` : code;
}

/** `CODE` or `CODE@HOST`. */
export function parseAddress(typed: string): ShareAddress {
  const [, code = "", host] = /^([^@]*)(?:@\s*(.*?)\s*)?$/s.exec(typed) ?? [];
  // Somebody else chose it, and ssh's configuration may put it in a command.
  if (host !== undefined && !/^\w[\w.-]{0,252}$/.test(host)) {
    throw new UserError("What follows the @ is not a host's name.");
  }
  return { code: parseCode(code), host };
}
