// An assignment, read once, and arranged by what must be built and what each build may see.
import { constants } from "node:fs";
import path from "node:path";
import { reasonFor, UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import type { Catalog } from "../../run/catalog.ts";
import { Library } from "../../run/library.ts";
import { readProject } from "../../run/project.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { CODE, type Entry } from "../isolation/sandbox.ts";
import { findTests } from "../tests/index.ts";
import type { Suite, SupportFile, Target, TestCase } from "../tests/types.ts";
import { digestOf } from "./store.ts";
import { chooseFiles } from "./submissions/choose.ts";

/** No student's file may go there. */
const TESTS = /^(tests?|hidden|\.github)\//;
const SOURCE = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx)$/i;

/** The tests that share one build, and so one sandbox. */
export interface Group {
  /** Stays the same while the files change. */
  readonly name: string;
  /** Of all that the teacher puts into the build. */
  readonly digest: string;
  readonly target: Target;
  /** The assignment does not say what the program's file is called. */
  readonly takesAnyProgram: boolean;
  /** The teacher's, for a language other than C and C++. A sandbox has none. */
  readonly runners?: Catalog;
  readonly support: readonly Entry[];
  readonly hasHiddenFiles: boolean;
  /** The visible ones first, so that no program can carry a hidden input into a test that is shown. */
  readonly cases: readonly TestCase[];
  /** Each test may need what the earlier ones left. */
  readonly isChain: boolean;
}

export interface Plan {
  readonly folder: string;
  readonly title: string;
  /** The files that a student hands in. With none named, they may hand in any. */
  readonly wanted: readonly string[];
  readonly cases: readonly TestCase[];
  readonly groups: readonly Group[];
  /** By their paths from the work folder. */
  readonly hiddenFiles: readonly string[];
  readonly notes: readonly string[];
}

function entryOf(name: string, data: Uint8Array, mode: number): Entry {
  return { name: path.join(CODE, name), mode: constants.S_IFREG | mode, data };
}

/** A visible test sees no hidden file, and no test sees another's program. */
function supportFor(
  { cases, support }: Suite,
  { format, hidden, target }: TestCase,
): SupportFile[] {
  const programs = new Set(cases.map((each) => each.target.kind === "test" && each.target.file));
  const buildsHidden = support.some((file) => file.hidden && file.name === target.file);
  return support.filter((file) => {
    if (file.name === target.file) return true;
    // Classroom's commands may use any file of the repository.
    if (format === "classroom") return !file.hidden;
    if (programs.has(file.name) || file.isOfPair) return false;
    return (
      !file.hidden ||
      (hidden && (buildsHidden || target.kind === "none" || !SOURCE.test(file.name)))
    );
  });
}

export async function readPlan(host: Workspace, folder: string): Promise<Plan> {
  const suite = await findTests(host, folder);
  const cases = suite.cases.filter(({ unsupported }) => !unsupported);
  const notes = [
    ...suite.notes,
    ...suite.cases.flatMap(({ name, unsupported }) =>
      unsupported ? `${name} is not counted: ${unsupported}` : [],
    ),
  ];
  if (cases.length === 0) {
    throw new UserError([`${folder} has no tests to grade with.`, ...notes].join(" "), {
      hint: "Put NAME.in and NAME.out, or test programs, in its tests/ or hidden/.",
    });
  }
  const entries = new Map<SupportFile, Entry>();
  for (const each of suite.support) {
    const [data, { mode }] = await Promise.all([
      host.fs.readFile(each.file),
      host.fs.stat(each.file),
    ]).catch((cause: unknown) => {
      throw new UserError(`Could not read ${each.file}: ${reasonFor(cause)}.`, { cause });
    });
    entries.set(each, entryOf(each.name, data, mode & 0o111 ? 0o755 : 0o644));
  }

  const { title = path.basename(folder), files: wanted = [] } = suite.assignment ?? {};
  const runners =
    wanted.length === 0 || cases.some(({ target: { file } }) => file && !SOURCE.test(file))
      ? await new Library(host.fs, host.fs).load("runner", await readProject(host))
      : undefined;
  const groups = new Map<string, Group>();
  for (const test of cases.toSorted((a, b) => Number(a.hidden) - Number(b.hidden))) {
    const files = supportFor(suite, test);
    const hasHiddenFiles = files.some(({ hidden }) => hidden);
    const name = digestOf(test.target.key, String(hasHiddenFiles)).slice(0, 8);
    const support = files.map((file) => entries.get(file)!);
    const earlier = groups.get(name);
    groups.set(name, {
      name,
      digest:
        earlier?.digest ??
        digestOf(JSON.stringify(test.target), ...support.flatMap(({ name, data }) => [name, data])),
      target: test.target,
      takesAnyProgram: wanted.length === 0 && /^(pair|kattis)$/.test(test.format),
      runners,
      support,
      hasHiddenFiles,
      cases: [...(earlier?.cases ?? []), test],
      isChain: !!(earlier?.isChain || test.followsEarlier),
    });
  }
  const hiddenFiles = suite.support.filter(({ hidden }) => hidden).map(({ name }) => name);
  return { folder, title, wanted, cases, groups: [...groups.values()], hiddenFiles, notes };
}

function studentsEntry(name: string, data: Buffer): Entry {
  // A script keeps no mode in most uploads.
  return entryOf(name, data, data[0] === 0x23 && data[1] === 0x21 ? 0o755 : 0o644);
}

/** The work folder: the teacher's files, and the student's. */
export function stage(
  { wanted }: Plan,
  { support, target: { needs = [] } }: Group,
  files: ReadonlyMap<string, Buffer>,
): Entry[] {
  const candidates = [...files].map(([name, data]) => ({ name, data }));
  // A test may name the files where the assignment does not. They are looked for in the same way.
  const isOpen = wanted.length === 0 && needs.length > 0;
  const found = isOpen ? chooseFiles(candidates, needs) : undefined;
  const named =
    wanted.length > 0 ? files : new Map([...(found?.files ?? []), ...(found?.aliases ?? [])]);
  // A model answer that lies beside the tests must not stand in for the whole of the work.
  const withheld = named.size === 0 ? needs.map((name) => path.join(CODE, name)) : [];
  const staged = new Map(
    support.filter(({ name }) => !withheld.includes(name)).map((entry) => [entry.name, entry]),
  );
  for (const [name, data] of named) staged.set(path.join(CODE, name), studentsEntry(name, data));
  for (const [name, data] of wanted.length > 0 ? [] : files) {
    const entry = studentsEntry(name, data);
    const isTaken = [...staged.keys()].some(
      (other) => isWithin(other, entry.name) || isWithin(entry.name, other),
    );
    if (!isTaken && !TESTS.test(name)) staged.set(entry.name, entry);
  }
  return [...staged.values()];
}
