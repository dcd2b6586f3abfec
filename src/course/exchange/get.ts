// Gives a student their copy of an assignment, and later merges corrections into it.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { dataFolder } from "../../base/folders.ts";
import { safeWrite } from "../../workspace/local/safe-write.ts";
import { makeFolder } from "../../workspace/local/sync.ts";
import { openCourse, type Course } from "./course.ts";
import { describeDeadline, myDeadline } from "./deadlines.ts";
import { isOpenToOthers } from "./exposure.ts";
import { createFile, MAX_HANDOUT_BYTES, readContent, type Content, type Files } from "./files.ts";
import { mergeLines } from "./merge.ts";
import { readHandout, requirePublished } from "./published.ts";
import { listOf, table, type Report } from "./report.ts";
import { enrol } from "./students.ts";
import { findWorkFolder, linkTo, readWorkFolder, writeWorkFolder } from "./work-folder.ts";

export interface GetRequest {
  readonly course: string;
  readonly name: string;
  readonly cwd: string;
  /** Unless given, the copy that `cwd` is in, or else one in `cwd` with the assignment's name. */
  readonly folder?: string;
}

export interface GetReport extends Report {
  readonly folder: string;
  /** What to show first: a conflict, or else the task and the first file to hand in. */
  readonly toOpen: readonly { readonly file: string; readonly line?: number }[];
}

export async function getAssignment(request: GetRequest): Promise<GetReport> {
  const course = await openCourse(request.course);
  const published = await requirePublished(course, request.name);
  const { name, title, revision } = published;
  const folder = await chooseFolder(course, name, request);
  const handout = await readHandout(course, name, revision);
  if (!handout) {
    throw new UserError(`The files of ${name} are missing from ${course.title}.`, {
      hint: "Ask your teacher to publish it again.",
    });
  }
  const work = await readWorkFolder(folder);
  const base = work && (await readHandout(course, name, work.revision));
  await makeFolder(folder, 0o700).catch((cause: unknown) => {
    throw new UserError(`Could not make ${folder}: ${reasonFor(cause)}.`, { cause });
  });

  const update = new Update(folder, name);
  await update.apply(base ?? new Map<string, Content>(), handout);
  // Last, so that a merge that was cut short is done again from the same base.
  await writeWorkFolder({ folder, ...linkTo(course), assignment: name, revision });

  const warnings = [...update.warnings, ...(await enrol(course))];
  if (await isOpenToOthers(folder)) {
    warnings.push(`Other accounts may be able to read your work. Run: chmod 700 ${folder}`);
  }
  const isNews = update.changes.length > 0;
  const lines = [
    work
      ? `${title} in ${folder} is ${isNews ? "now" : "already"} up to date.`
      : `${title} is in ${folder}.`,
    ...table(update.changes.filter(([, what]) => work ?? what !== "added")),
    ...(update.hasBackup ? [`Your files as they were before the merge: ${update.backup}`] : []),
    describeDeadline(await myDeadline(course, published)),
    `Hand in ${listOf(published.files)} with: tty9 course submit`,
  ];
  const firstFiles = [published.files[0]!, "README.md"].filter((each) => handout.has(each));
  const toOpen = work
    ? update.conflicts
    : firstFiles.map((each) => ({ file: path.join(folder, each) }));
  return { lines, warnings, folder, toOpen };
}

async function chooseFolder(course: Course, name: string, request: GetRequest): Promise<string> {
  const around = request.folder === undefined ? await findWorkFolder(request.cwd) : undefined;
  if (around?.courseId === course.id && around.assignment === name) return around.folder;
  // One assignment does not belong inside another.
  const parent = around ? path.dirname(around.folder) : request.cwd;
  const folder = path.resolve(parent, request.folder ?? name);
  const work = await readWorkFolder(folder);
  const hint = "Name another folder.";
  if (work && (work.courseId !== course.id || work.assignment !== name)) {
    throw new UserError(`${folder} holds ${work.assignment} of ${work.course}.`, { hint });
  }
  const has = async (part: string): Promise<boolean> =>
    (await fs.lstat(path.join(folder, part)).catch(ignoreMissing)) !== undefined;
  if (!work && (await has("assignment.json")) && (await has("solution"))) {
    throw new UserError(`${folder} is a teacher's copy of an assignment.`, { hint });
  }
  return folder;
}

/** Brings a folder from one handout to the next. Whatever the student wrote stays in it. */
class Update {
  readonly changes: [name: string, what: string][] = [];
  readonly warnings: string[] = [];
  readonly conflicts: { file: string; line: number }[] = [];
  readonly backup: string;
  hasBackup = false;

  constructor(
    private readonly folder: string,
    name: string,
  ) {
    const stamp = new Date().toISOString().replaceAll(":", "");
    this.backup = path.join(dataFolder(), "before-merge", `${name}-${stamp}`);
  }

  async apply(base: Files, handout: Files): Promise<void> {
    // Removals go first, since a folder may take the name of a file.
    for (const [name, old] of base) if (!handout.has(name)) await this.#remove(name, old);
    for (const [name, theirs] of handout) await this.#bring(name, base.get(name), theirs);
  }

  async #remove(name: string, old: Content): Promise<void> {
    const mine = await this.#read(name);
    if (!mine) return;
    const isUntouched = mine !== "unreadable" && mine.bytes.equals(old.bytes);
    if (isUntouched) await fs.rm(path.join(this.folder, name));
    this.changes.push([name, isUntouched ? "removed" : "kept, though no longer handed out"]);
  }

  async #bring(name: string, old: Content | undefined, theirs: Content): Promise<void> {
    const mine = await this.#read(name);
    const file = path.join(this.folder, name);
    if (!mine) {
      await makeFolder(path.dirname(file), 0o700);
      await safeWrite(file, theirs.bytes, theirs.executable ? 0o700 : 0o600);
      return void this.changes.push([name, old ? "restored" : "added"]);
    }
    if (mine !== "unreadable" && theirs.executable && old?.executable === false) {
      await fs.chmod(file, 0o700);
    }
    if (old?.bytes.equals(theirs.bytes)) return;
    if (mine === "unreadable") return this.#putBeside(name, theirs);
    if (mine.bytes.equals(theirs.bytes)) return;
    if (old?.bytes.equals(mine.bytes)) {
      await safeWrite(file, theirs.bytes);
      return void this.changes.push([name, "corrected"]);
    }
    const merged = old && mergeLines(old.bytes, mine.bytes, theirs.bytes);
    if (!merged) return this.#putBeside(name, theirs);
    await createFile(this.backup, name, mine);
    this.hasBackup = true;
    await safeWrite(file, merged.bytes);
    this.changes.push([name, "merged with your changes"]);
    for (const line of merged.conflicts) {
      this.conflicts.push({ file, line });
      this.warnings.push(
        `${name}:${line + 1}: you and your teacher changed the same lines. Both versions are ` +
          "there. Keep what you need, and delete the <<<<<<<, ======= and >>>>>>> lines.",
      );
    }
  }

  async #putBeside(name: string, theirs: Content): Promise<void> {
    let beside = `${name}.new`;
    for (let n = 2; await fs.lstat(path.join(this.folder, beside)).catch(ignoreMissing); n++) {
      beside = `${name}.new${n}`;
    }
    await createFile(this.folder, beside, theirs);
    this.changes.push([name, "kept as you have it"]);
    this.warnings.push(`${name} could not be merged. The teacher's version is in ${beside}.`);
  }

  /** A link, a folder or a huge file is the student's own doing, and is left alone. */
  #read(name: string): Promise<Content | "unreadable" | undefined> {
    return readContent(this.folder, name, MAX_HANDOUT_BYTES).catch(() => "unreadable" as const);
  }
}
