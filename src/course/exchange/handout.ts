// Chooses what students get from a teacher's folder, and refuses what would give the answers away.
import fs from "node:fs/promises";
import path from "node:path";
import { hasLostBytes, ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { parseLenientJson } from "../../base/lenient-json.ts";
import { isWithin } from "../../base/paths.ts";
import { decodeText } from "../../base/text-file.ts";
import { isRecord, recordAt } from "../../base/values.ts";
import { ASSIGNMENT_FILE, matchesName, type Assignment } from "../assignment.ts";
import type { Suite } from "../tests/index.ts";
import { asUnixText } from "../tests/text.ts";
import { isSafeName, MAX_FILES, MAX_HANDOUT_BYTES, readContent } from "./files.ts";
import type { Content, Files } from "./files.ts";
import { WORK_FILE } from "./names.ts";
import { listOf } from "./report.ts";
import { MB, sha256 } from "./stored.ts";

/** All else stays with the teacher. The last six hold the public tests of the imported formats. */
const PUBLIC = [
  ...["README.md", "starter", "tests"],
  ...["tests.txt", "autotest", "problem.yaml", ".timelimit", "data/sample", ".github/classroom"],
];
/** History, editors' backups and a Mac's litter. The first two may hold the solution. */
const LEFT_OUT =
  /^(\.git|\.hg|\.svn|\.DS_Store|__MACOSX|__pycache__|\._.*|\.?#.*|.*(~|\.sw[op]|\.bak|\.orig))$/;
/** A student's folder with one of these would be taken for the teacher's. */
const RESERVED = ["solution", "hidden", "starter", WORK_FILE];

/** A teacher who names a folder so may believe that it is kept back. */
const SOUNDS_SECRET = /^(.+\/)?(hidden|secret|private|solutions?)([-_]?tests?)?(?=\/)/i;
/** What only the teacher should read. The last two are a Kattis problem's. */
export const SECRET_FOLDERS = ["solution", "hidden", "data/secret", "submissions"];

export interface Handout {
  readonly files: Files;
  /** The files that a compiler made. One may have been made from the solution. */
  readonly compiled: readonly string[];
}

/** `starter/` at the top, with `tests/`, the README, and assignment.json without the hidden tests. */
export async function gatherHandout({ folder, cases, publicFiles }: Suite): Promise<Handout> {
  const files: Files = new Map();
  let size = 0;
  const isListed = (name: string): boolean => PUBLIC.some((top) => isWithin(top, name));
  for (const top of [...PUBLIC, ...publicFiles.filter((name) => !isListed(name))]) {
    for await (const source of walk(folder, top)) {
      const name = source.replace(/^starter\//, "");
      const refuse = (why: string): UserError =>
        new UserError(`Could not hand out ${source}: ${why}.`);
      if (!isSafeName(name)) throw refuse("its name is not allowed");
      if (files.has(name) || [ASSIGNMENT_FILE, ...RESERVED].includes(name.split("/")[0]!)) {
        throw refuse(`the name ${name} is taken`);
      }
      const content = await readContent(folder, source, MAX_HANDOUT_BYTES).catch(
        (error: unknown) => {
          throw refuse(reasonFor(error));
        },
      );
      if (!content) throw refuse("it could not be read by that name");
      size += content.bytes.length;
      if (files.set(name, content).size >= MAX_FILES || size > MAX_HANDOUT_BYTES) {
        throw refuse(`a handout is at most ${MAX_FILES} files and ${MAX_HANDOUT_BYTES / MB} MB`);
      }
    }
  }
  const visibleTests = cases.flatMap(({ name, hidden }) => (hidden ? [] : name));
  files.set(ASSIGNMENT_FILE, await publicSettings(folder, visibleTests));
  const compiled = [...files].filter(([, { bytes }]) => isCompiled(bytes)).map(([name]) => name);
  return { files, compiled };
}

/** Two copies of a source are the same, whatever an editor or a formatter did to the spaces of one. */
function withoutSpaces(bytes: Buffer): string {
  return sha256(
    asUnixText(bytes)
      .toString("latin1")
      .replace(/[ \t-\r]+/g, ""),
  );
}

/** A sentence for each file of the handout that is a copy of the solution or of a hidden test. */
export async function findLeaks(
  folder: string,
  assignment: Assignment,
  { files }: Handout,
): Promise<string[]> {
  const digests = Array.from(files, ([name, { bytes }]) => [name, withoutSpaces(bytes)] as const);
  const copiesOf = async (secret: string): Promise<string[]> => {
    const content = await readContent(folder, secret, MAX_HANDOUT_BYTES).catch(() => undefined);
    const wanted = content?.bytes.some((byte) => byte > 0x20) && withoutSpaces(content.bytes);
    return digests.flatMap(([name, digest]) => (digest === wanted ? name : []));
  };
  const folders = new Set([...files.keys()].flatMap((name) => SOUNDS_SECRET.exec(name)?.[0] ?? []));
  const leaks: string[] = [];
  if (folders.size > 0) {
    leaks.push(
      `Students would get ${listOf([...folders])}. Hidden tests go in hidden/, at the top.`,
    );
  }
  for (const name of assignment.files) {
    const copies = await copiesOf(`solution/${name}`);
    // A header is often handed in as it was handed out.
    if (copies.includes(name) && assignment.files.length > 1 && /\.h\w*$/.test(name)) continue;
    leaks.push(...copies.map((copy) => `The handout's ${copy} is the same as solution/${name}.`));
  }
  for await (const secret of walk(folder, "hidden")) {
    // Two tests may well share an input or an answer. A test program under starter/ is a slip.
    const copies = (await copiesOf(secret)).filter(
      (copy) => !copy.startsWith("tests/") && path.basename(copy) === path.basename(secret),
    );
    leaks.push(...copies.map((copy) => `The handout's ${copy} is the same as ${secret}.`));
  }
  return leaks;
}

/** Yields all but folders, in order, as paths from `folder`. It enters no link. */
async function* walk(folder: string, name: string): AsyncGenerator<string> {
  const stats = await fs.lstat(path.join(folder, name)).catch(ignoreMissing);
  if (!stats?.isDirectory()) {
    if (stats || hasLostBytes(name)) yield name;
    return;
  }
  for (const child of (await fs.readdir(path.join(folder, name))).sort()) {
    if (!LEFT_OUT.test(child)) yield* walk(folder, `${name}/${child}`);
  }
}

/** Written anew, which drops the teacher's comments, and the points that name only hidden tests. */
async function publicSettings(folder: string, visibleTests: readonly string[]): Promise<Content> {
  const file = path.join(folder, ASSIGNMENT_FILE);
  const settings = recordAt(parseLenientJson(decodeText(await fs.readFile(file)), file));
  if (isRecord(settings.points)) {
    const visible = Object.entries(settings.points).filter(([glob]) =>
      visibleTests.some((name) => matchesName(glob, name)),
    );
    settings.points = visible.length > 0 ? Object.fromEntries(visible) : undefined;
  }
  return { bytes: Buffer.from(`${JSON.stringify(settings, null, 2)}\n`), executable: false };
}

/** ELF, Mach-O, an archive of objects, or a Java class. */
function isCompiled(bytes: Buffer): boolean {
  return /^(7f454c46|cffaedfe|213c6172|cafebabe)/.test(bytes.toString("hex", 0, 4));
}
