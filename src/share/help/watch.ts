import { watch } from "node:fs";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { isOnNetworkDisk } from "../hosts.ts";

const SETTLE_MS = 50;

/**
 * Calls back when files whose names begin with `prefix` may have come or gone. No kernel hears of
 * what another host does on a network disk, so there it calls back every `pollMs` too.
 */
export function watchFolders(
  folders: readonly string[],
  prefix: string,
  onChange: () => void,
  pollMs?: number,
): Owner {
  const owner = new Owner();
  const settle = owner.own(new Delay(SETTLE_MS, onChange));
  let mustPoll = folders.some(isOnNetworkDisk);
  for (const folder of folders) {
    try {
      const watcher = watch(
        folder,
        (_event, name) => (name ?? prefix).startsWith(prefix) && settle.request(),
      );
      watcher.on("error", () => {});
      owner.onDispose(() => watcher.close());
    } catch {
      // The account has no watches to spare.
      mustPoll = true;
    }
  }
  const timer = mustPoll && pollMs ? setInterval(onChange, pollMs) : undefined;
  owner.onDispose(() => clearInterval(timer));
  return owner;
}
