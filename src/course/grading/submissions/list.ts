// Finds the students in a folder of submissions. It opens none of their files.
import fs from "node:fs";
import path from "node:path";
import { reasonFor, UserError } from "../../../base/errors.ts";
import { ifString, recordAt } from "../../../base/values.ts";
import { readStored, RESERVED_NAMES } from "../store.ts";
import { isArchive, isForeignArchive, isJunk, withoutEnding } from "./archives.ts";
import { readUploadName, type Student, type Upload } from "./names.ts";

const COLLECTED = "collected.json";

/** A file or a folder that a student handed in. */
export interface Part {
  readonly path: string;
  /** As they named it. Empty for a folder that only holds their files. */
  readonly name: string;
}

export interface Lateness {
  readonly submitted?: string;
  /** The share of the mark that is lost. */
  readonly penalty?: number;
}

export interface Submission {
  readonly student: Student & Lateness;
  readonly parts: Part[];
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    return entries.filter(({ name }) => !name.startsWith(".") && !isJunk(name));
  } catch (cause) {
    throw new UserError(`Could not read ${folder}: ${reasonFor(cause)}.`, { cause });
  }
}

/** Unpacking a download often leaves one folder around all the students. */
export function unwrap(folder: string, wanted: readonly string[], isDownload: boolean): string {
  const [only, ...others] = entriesOf(folder);
  if (!only?.isDirectory() || others.length > 0 || readUploadName(only.name, true)) return folder;
  const inner = path.join(folder, only.name);
  const entries = entriesOf(inner);
  const tops = new Set(["src", ...wanted].map((file) => file.split("/")[0]?.toLowerCase()));
  const isClass =
    entries.some(
      (each) => each.name === COLLECTED || readUploadName(each.name, each.isDirectory()),
    ) ||
    ((isDownload || /submissions/i.test(only.name)) &&
      (entries.some((each) => each.isDirectory() || isArchive(each.name)) ||
        entries.filter((each) => plainUpload(each, wanted)).length > 1) &&
      !entries.some(({ name }) => tops.has(name.toLowerCase())));
  return isClass ? unwrap(inner, wanted, false) : folder;
}

function plainUpload(entry: fs.Dirent, wanted: readonly string[]): Upload | undefined {
  const { name } = entry;
  const of = (login: string, file: string): Upload => ({ student: { name: login, login }, file });
  if (!entry.isFile()) return of(withoutEnding(name), entry.isDirectory() ? "" : name);
  if (isArchive(name) || isForeignArchive(name)) return of(withoutEnding(name), name);
  // Where one file is asked for, `ada.c` is Ada's.
  const [only = "", ...others] = wanted;
  const { name: stem, ext } = path.parse(name);
  const isTheFile = others.length === 0 && ext && ext.toLowerCase() === path.extname(only);
  return isTheFile && name !== only ? of(stem, only) : undefined;
}

function latenessIn(collected: unknown, login: string): Lateness & Pick<Student, "fullName"> {
  const { submitted, penalty = 0, name } = recordAt(collected, "students", login);
  if (typeof penalty !== "number" || penalty < 0 || penalty > 1) {
    throw new UserError(`The penalty of ${login} in ${COLLECTED} must be a number from 0 to 1.`);
  }
  return { submitted: ifString(submitted), penalty, fullName: ifString(name) };
}

/** `wanted` are the files that the assignment asks for. `skipped` is the folder of results. */
export function listSubmissions(
  folder: string,
  wanted: readonly string[],
  skipped: string,
): { submissions: Submission[]; strays: string[] } {
  const collected = readStored(path.join(folder, COLLECTED));
  const found = new Map<string, Submission>();
  const strays: string[] = [];
  for (const entry of entriesOf(folder)) {
    const file = path.join(folder, entry.name);
    if (entry.name === COLLECTED || file === skipped) continue;
    const named = collected ? undefined : readUploadName(entry.name, entry.isDirectory());
    const upload = named ?? plainUpload(entry, wanted);
    if (!upload) {
      strays.push(entry.name);
      continue;
    }
    const name = upload.student.name + (RESERVED_NAMES.has(upload.student.name) ? "_" : "");
    const student = { ...upload.student, ...(collected && latenessIn(collected, name)), name };
    const parts = found.get(name)?.parts ?? [];
    found.set(name, { student, parts: [...parts, { path: file, name: upload.file }] });
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  const submissions = [...found.values()].sort((a, b) => compare(a.student.name, b.student.name));
  return { submissions, strays };
}
