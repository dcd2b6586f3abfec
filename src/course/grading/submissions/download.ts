// Unpacks a whole class's download, once. The archives inside it stay as they are.
import fs from "node:fs";
import path from "node:path";
import { errorCode, reasonFor, UserError } from "../../../base/errors.ts";
import { readStored, writeStored } from "../store.ts";
import { Allowance, isJunk, membersOf } from "./archives.ts";
import { MAX_ARCHIVE_MB } from "./read.ts";

const MAX_MEMBERS = 500_000;
const MAX_MB = 8192;
const SOURCE = ".download.json";

function startOf(file: string): Buffer {
  const [start, fd] = [Buffer.alloc(2), fs.openSync(file, "r")];
  fs.readSync(fd, start);
  fs.closeSync(fd);
  return start;
}

/** Gives a sentence for each member that it left out. */
export async function unpackDownload(archive: string, folder: string): Promise<string[]> {
  const { size, mtimeMs, ctimeMs } = fs.statSync(archive);
  const source = [archive, size, mtimeMs, ctimeMs].join(":");
  const earlier = readStored<{ source: string; notes: string[] }>(path.join(folder, SOURCE));
  if (earlier?.source === source) return earlier.notes;

  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder);
  const notes: string[] = [];
  try {
    for await (const each of membersOf(
      archive,
      startOf(archive),
      new Allowance(MAX_MEMBERS, MAX_MB),
    )) {
      if (isJunk(each.name)) continue;
      const isLarge = each.size > MAX_ARCHIVE_MB * 2 ** 20;
      let refusal = each.refusal ?? (isLarge ? `it is over ${MAX_ARCHIVE_MB} MB` : undefined);
      refusal ??= place(path.join(folder, each.name), await each.read());
      if (refusal) notes.push(`Left out ${each.name}: ${refusal}.`);
    }
  } catch (cause) {
    throw new UserError(`Could not unpack ${archive}: ${reasonFor(cause)}.`, {
      hint: "SUBMISSIONS must be a folder, or a zip or tar archive.",
      cause,
    });
  }
  writeStored(path.join(folder, SOURCE), { source, notes });
  return notes;
}

/** Says why not, where the name is at fault. The folder holds no links, so none can be followed. */
function place(file: string, data: Buffer): string | undefined {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, data);
    return undefined;
  } catch (error) {
    if (!/^E(EXIST|ISDIR|NOTDIR|NAMETOOLONG)$/.test(errorCode(error) ?? "")) throw error;
    return reasonFor(error);
  }
}
