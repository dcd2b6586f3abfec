// Packs this tty9 and its Node into an archive that runs from any folder.
import { createReadStream } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import tar from "tar-stream";
import packageJson from "../../package.json" with { type: "json" };
import { packageFolder } from "../base/folders.ts";
import { launcherScript } from "./launcher.ts";
import { readSbom, SBOM_FILE, sbomOfArchive } from "./packages.ts";
import {
  checkNodeIsWhole,
  NODE_ID,
  nodeLicenceFile,
  PLATFORM,
  PTY_PACKAGE,
  ptyFolder,
  requiredMachine,
} from "./runtime.ts";

export const ARCHIVE_NAME = `tty9-${packageJson.version}-${PLATFORM}`;
export const NODE_FILE = "libexec/node";

export interface ArchiveEntry {
  readonly name: string;
  readonly size: number;
  readonly isProgram: boolean;
  readonly source: { readonly file: string } | { readonly text: string };
}

function textEntry(name: string, text: string, isProgram = false): ArchiveEntry {
  return { name, size: Buffer.byteLength(text), isProgram, source: { text } };
}

/** A file, or the files of a folder. Nothing where it is missing. */
async function entriesAt(file: string, name: string): Promise<ArchiveEntry[]> {
  const stat = await fs.stat(file).catch(() => undefined);
  if (stat?.isFile()) {
    return [{ name, size: stat.size, isProgram: (stat.mode & 0o100) > 0, source: { file } }];
  }
  const children = stat?.isDirectory() ? (await fs.readdir(file)).sort() : [];
  const below = children.map((each) => entriesAt(path.join(file, each), `${name}/${each}`));
  return (await Promise.all(below)).flat();
}

export async function archiveEntries(): Promise<ArchiveEntry[]> {
  checkNodeIsWhole();
  const pty = ptyFolder();
  const ptyManifest = await fs.readFile(path.join(pty, "package.json"), "utf8");
  const sbom = sbomOfArchive(await readSbom(), JSON.parse(ptyManifest) as typeof packageJson);
  const licence = nodeLicenceFile();
  const machine = await requiredMachine();
  const own = [...packageJson.files, "package.json", "README.md", "LICENSE"];
  const copied = await Promise.all([
    ...own.map((name) => entriesAt(path.join(packageFolder, name), name)),
    // man and the shells look for their files in a share/ beside a bin/.
    entriesAt(path.join(packageFolder, "dist/share"), "share"),
    entriesAt(pty, `node_modules/${PTY_PACKAGE}`),
    entriesAt(process.execPath, NODE_FILE),
    licence ? entriesAt(licence, "libexec/NODE-LICENSE.txt") : [],
  ]);
  const all = [
    textEntry(
      "libexec/NODE-LICENSE.txt",
      `See the file LICENSE in the source of Node.js ${process.version}.\n`,
    ),
    ...copied.flat(),
    textEntry("bin/tty9", launcherScript(machine), true),
    textEntry(SBOM_FILE, `${JSON.stringify(sbom, null, 2)}\n`),
    textEntry("VERSION", `${packageJson.version} ${NODE_ID} ${machine.system}\n`),
  ];
  // The last of each name counts.
  return [...new Map(all.map((entry) => [entry.name, entry])).values()];
}

/** A .tar.gz with everything in the one folder `ARCHIVE_NAME`. `level` is gzip's. */
export function packArchive(entries: readonly ArchiveEntry[], level?: number): Readable {
  const pack = tar.pack();
  const gzip = createGzip({ level, chunkSize: 2 ** 18 });
  async function fill(): Promise<void> {
    for (const { name, size, isProgram, source } of entries) {
      const header = { name: `${ARCHIVE_NAME}/${name}`, size, mode: isProgram ? 0o755 : 0o644 };
      if ("text" in source) pack.entry(header, source.text);
      else {
        await pipeline(
          createReadStream(source.file, { highWaterMark: 2 ** 20 }),
          pack.entry(header),
        );
      }
    }
    pack.finalize();
  }
  Promise.all([fill(), pipeline(pack, gzip)]).catch((error: Error) => gzip.destroy(error));
  return gzip;
}
