// `tty9 self …`: the commands about this copy of tty9.
import fs from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { reasonFor, UserError } from "../base/errors.ts";
import { packageFolder } from "../base/folders.ts";
import { printable } from "../base/graphemes.ts";
import { readSbom, SBOM_FILE } from "../install/packages.ts";
import { COMPLETION_FILES } from "../install/shells.ts";
import { isFolder } from "./paths.ts";

export async function archive(given = "."): Promise<number> {
  const { ARCHIVE_NAME, archiveEntries, packArchive } = await import("../install/archive.ts");
  const isInFolder = isFolder(given) || given.endsWith("/");
  const file = isInFolder ? path.join(given, `${ARCHIVE_NAME}.tar.gz`) : given;
  if (!/\.(tar\.gz|tgz)$/.test(file)) {
    throw new UserError(`${given} is no folder, and does not end in .tar.gz.`);
  }
  const entries = await archiveEntries();
  const draft = `${file}.${process.pid}.part`;
  const stopper = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => stopper.abort());
  try {
    const output = fs.createWriteStream(draft, { fd: fs.openSync(draft, "wx") });
    await pipeline(packArchive(entries), output, { signal: stopper.signal });
    fs.renameSync(draft, file);
  } catch (cause) {
    fs.rmSync(draft, { force: true });
    throw new UserError(`Could not write ${file}: ${reasonFor(cause)}.`, { cause });
  }
  const megabytes = Math.round(fs.statSync(file).size / 1e6);
  console.log(`Wrote ${printable(file)} (${megabytes} MB).
Unpack it anywhere with tar xzf, and run ${ARCHIVE_NAME}/bin/tty9.`);
  if (!entries.some(({ name }) => name.startsWith("dist/types/"))) {
    console.error(
      "It lacks the declarations that tty9 plugin new needs. npm run archive adds them.",
    );
  }
  return 0;
}

export function completion(shell: string): number {
  const file = COMPLETION_FILES.get(shell);
  if (!file) {
    throw new UserError(`There is no completion for ${shell}.`, {
      hint: "Name bash, zsh or fish.",
    });
  }
  process.stdout.write(fs.readFileSync(path.join(packageFolder, "dist/share", file)));
  return 0;
}

export async function licenses({ json }: { json?: boolean }): Promise<number> {
  const sbom = await readSbom();
  if (json) {
    console.log(JSON.stringify(sbom, null, 2));
    return 0;
  }
  const widthOf = (key: "name" | "version"): number =>
    Math.max(...sbom.components.map((each) => each[key].length));
  for (const { name, version, licenses } of sbom.components) {
    const cells = [name.padEnd(widthOf("name")), version.padEnd(widthOf("version"))];
    console.log([...cells, licenses[0]?.expression].join("  "));
  }
  const at = (name: string): string => printable(path.join(packageFolder, name));
  console.error(
    `\nThe licences' texts: ${at("dist/LICENSES.txt")}\nFor scanners: ${at(SBOM_FILE)}`,
  );
  return 0;
}
