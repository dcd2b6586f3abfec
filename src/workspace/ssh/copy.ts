// Copies this tty9 to the remote end, over the connection that then starts it.
import { buffer } from "node:stream/consumers";
import { UserError } from "../../base/errors.ts";
import {
  type ArchiveEntry,
  archiveEntries,
  NODE_FILE,
  packArchive,
} from "../../install/archive.ts";
import { mismatch, NODE_ID, requiredMachine } from "../../install/runtime.ts";
import { COPY_FAILED, COPY_FOLDER, inSh, type RemoteMachine, START_COPY } from "./command.ts";
import type { Upload } from "./connect.ts";

/** The remote end confirms each piece. On a modem's link, one takes about 20 seconds. */
const PIECE_BYTES = 2 ** 17;
const READY = "tty9-ready";
const RECEIVED = "tty9-received";
/** A fast link would wait for more compression, and a slow one gains a tenth. */
const GZIP_LEVEL = 3;

export interface CopyPlan {
  /** What the copy takes on the disk. */
  readonly bytes: number;
  /** Packs it. `onProgress` is told how much of the archive has arrived. */
  prepare(onProgress: (done: number, total: number) => void, signal: AbortSignal): Promise<Upload>;
}

/** Rejects, with a clause for its message, where a copy would not run on `machine`. */
export async function planCopy(machine: RemoteMachine): Promise<CopyPlan> {
  const obstacle = mismatch(await requiredMachine(), machine);
  if (obstacle) throw new UserError(obstacle);
  const all = await archiveEntries();
  // Node is most of the archive, and the last copy may have the same one.
  const keepsNode = machine.copiedNode === NODE_ID;
  const isSent = ({ name }: ArchiveEntry): boolean => !keepsNode || name !== NODE_FILE;
  return {
    bytes: all.reduce((sum, { size }) => sum + size, 0),
    async prepare(onProgress, signal) {
      const packing = packArchive(all.filter(isSent), GZIP_LEVEL);
      const cancel = (): unknown => packing.destroy(new UserError("The copy was cancelled."));
      signal.addEventListener("abort", cancel, { once: true });
      return uploadOf(await buffer(packing), keepsNode, onProgress);
    },
  };
}

function uploadOf(
  archive: Buffer,
  keepsNode: boolean,
  onProgress: (done: number, total: number) => void,
): Upload {
  const total = archive.length;
  return {
    code: installCode(total, keepsNode),
    start({ stdin, stdout }, onAlive) {
      let partial = "";
      let done = 0;
      const onData = (chunk: Buffer): void => {
        const lines = (partial + chunk.toString("latin1")).split("\n");
        partial = lines.pop() ?? "";
        for (const line of lines) {
          // Any sooner, a start-up file that reads its input would take some of the archive.
          if (line === READY) stdin.write(archive);
          else if (line === RECEIVED) done = Math.min(total, done + PIECE_BYTES);
          else continue;
          onAlive();
          onProgress(done, total);
        }
        if (done === total) stdout.off("data", onData);
      };
      stdout.on("data", onData);
    },
  };
}

/**
 * The archive is unpacked and tried beside the old copy, which it replaces only then. Leftovers are
 * renamed before they are removed, so that another copy that is under way fails and is not holed.
 */
function installCode(bytes: number, keepsNode: boolean): string {
  return inSh([
    `copy=${COPY_FOLDER}`,
    "top=${copy%/*}",
    'trap "" HUP PIPE',
    "new=",
    `fail() { rm -rf "$new"; exit ${COPY_FAILED}; }`,
    'mkdir -p "$top" && old=$(mktemp -d "$top/.old.XXXXXX") || fail',
    'mv "$top"/.new.* "$old" 2>/dev/null',
    'rm -rf "$top"/.old.* 2>/dev/null',
    'new=$(mktemp -d "$top/.new.XXXXXX") || fail',
    `echo; echo ${READY}; exec 3>&1; left=${bytes}`,
    "while [ $left -gt 0 ]",
    `do head -c $((left < ${PIECE_BYTES} ? left : ${PIECE_BYTES})) || break`,
    `left=$((left - ${PIECE_BYTES})); echo ${RECEIVED} >&3`,
    'done | (cd "$new" && tar -xzmof - --strip-components=1) || fail',
    "exec 3>&-",
    ...(keepsNode
      ? [
          `node=${NODE_FILE}`,
          'ln "$copy/$node" "$new/$node" 2>/dev/null || cp "$copy/$node" "$new/$node" || fail',
          // Without this file, the next attempt sends Node too.
          '"$new/$node" --version >/dev/null || { rm -f "$copy/VERSION"; fail; }',
        ]
      : []),
    '"$new/bin/tty9" --version </dev/null >/dev/null || fail',
    'mv -T "$copy" "$old" 2>/dev/null',
    'mv -T "$new" "$copy" || { mv -T "$old" "$copy"; fail; }',
    'rm -rf "$old" 2>/dev/null',
    "trap - HUP PIPE",
    START_COPY,
  ]);
}
