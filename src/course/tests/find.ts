// Finds a folder's tests. It only reads.
import { createHash } from "node:crypto";
import path from "node:path/posix";
import { messageOf, UserError } from "../../base/errors.ts";
import { isHeader, isSource } from "../../run/c/layout.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { limitsWith, matchesName, pointsFor, readAssignment } from "../assignment.ts";
import { gradedFileAt } from "../grading/code-folder.ts";
import { isTeachers, TestFiles } from "./files.ts";
import { findAutotest } from "./formats/autotest.ts";
import { findClassroom } from "./formats/classroom.ts";
import { type Draft, isHidden, type Search, untaken } from "./formats/format.ts";
import { findKattis } from "./formats/kattis.ts";
import { findPairs } from "./formats/pairs.ts";
import { findPrograms } from "./formats/programs.ts";
import { chooseProgram, findCandidates } from "./program.ts";
import type { Suite, SupportFile, TestCase, TestLimits } from "./types.ts";

const FORMATS = [findAutotest, findKattis, findClassroom, findPairs, findPrograms];

function hash(value: unknown): string {
  const digest = createHash("sha256");
  const add = (each: unknown): void => {
    if (Buffer.isBuffer(each)) digest.update(`${each.length}:`).update(each);
    else if (typeof each !== "object" || each === null) digest.update(`${JSON.stringify(each)},`);
    else for (const part of [...Object.entries<unknown>({ ...each }).flat(), null]) add(part);
  };
  add(value);
  return digest.digest("hex").slice(0, 32);
}

async function supportOf(search: Search): Promise<SupportFile[]> {
  const { files, assignment, drafts } = search;
  const starter = assignment ? await files.list("starter") : [];
  const beside = drafts.flatMap(({ target: { kind, file } }) =>
    kind === "test" && file && !file.includes("/") ? file : [],
  );
  const own = [...starter, ...beside, ...(await untaken(search))].map((name) => ({
    file: files.pathOf(name),
    name: name.replace(/^starter\//, ""),
    hidden: isHidden(name),
  }));
  return [...new Map([...own, ...search.support].map((each) => [each.name, each])).values()];
}

/** A test's limits leave room for the output that it expects. */
function limitsOf({ assignment }: Search, { limits, expected }: Draft): TestLimits {
  const { seconds, realSeconds } = limitsWith(limits);
  const own = limits?.seconds === undefined ? limits : { ...limits, seconds, realSeconds };
  const all = { ...(assignment?.limits ?? limitsWith()), ...own };
  const needed = Math.max(expected.stdout?.length ?? 0, expected.stderr?.length ?? 0);
  return { ...all, outputKB: Math.max(all.outputKB, Math.ceil((2 * needed) / 1024)) };
}

async function settle(search: Search, support: readonly SupportFile[]): Promise<TestCase[]> {
  const { files, assignment, drafts } = search;
  const digests = new Map<string, string>();
  // A file that no test may need must not stop them all, however large it is.
  for (const { file, name } of support) {
    digests.set(name, hash(await files.bytes(file).catch(messageOf)));
  }
  const programs = new Set(
    drafts.flatMap(({ target }) => (target.kind === "test" ? target.file : [])),
  );
  const shared = [...digests].filter(([name]) => !programs.has(name));
  const isTestCode = (name: string): boolean =>
    /^(tests?|hidden)\//.test(name) && (isSource(name) || isHeader(name));
  const [withCode, withoutCode] = [
    hash(shared),
    hash(shared.filter(([name]) => !isTestCode(name))),
  ];

  const names = new Set<string>();
  let earlier = "";
  return drafts.map((draft) => {
    let { name } = draft;
    for (let copy = 2; names.has(name); copy++) name = `${draft.name} (${copy})`;
    names.add(name);
    const { target, command, setup, args, input, expected, unsupported, followsEarlier } = draft;
    const limits = limitsOf(search, draft);
    const fingerprint = hash([
      { command, setup, args, input, expected, unsupported, limits, stack: draft.stackMB },
      { ...target, key: undefined },
      // The PATH is the machine's, and not the teacher's.
      { ...draft.env, PATH: undefined },
      target.kind === "test" ? [withCode, digests.get(target.file ?? "")] : withoutCode,
      followsEarlier && earlier,
    ]);
    earlier = fingerprint;
    return {
      ...draft,
      name,
      limits,
      fingerprint,
      points: pointsFor(assignment, name) ?? draft.points ?? 1,
    };
  });
}

/** Among several programs, a test's name tells which one it runs. Each then has a build of its own. */
async function assignPrograms(search: Search): Promise<void> {
  const { files, assignment, drafts } = search;
  const isOpen = ({ target }: Draft): boolean => target.kind === "program" && !target.file;
  const folders = (await isTeachers(files, assignment)) ? ["solution", "starter"] : ["."];
  const candidates = drafts.some(isOpen)
    ? await findCandidates(files, folders, assignment?.files)
    : [];
  drafts.forEach((draft, at) => {
    if (!isOpen(draft)) return;
    const file = chooseProgram(candidates, draft.name);
    const key = `${draft.target.key}:${file ?? ""}`;
    drafts[at] = { ...draft, target: { ...draft.target, key, file } };
  });
}

/** Where two builds make a program of one name, each change between them is a new build. */
function separateNamesakes({ drafts }: Search): void {
  const latest = new Map<string, { key: string; turn: number }>();
  drafts.forEach((draft, at) => {
    const { linkAs, key } = draft.target;
    if (!linkAs) return;
    if (latest.get(linkAs)?.key !== key) latest.set(linkAs, { key, turn: at });
    drafts[at] = {
      ...draft,
      target: { ...draft.target, key: `${linkAs}:${latest.get(linkAs)?.turn}` },
    };
  });
}

/** A file that cannot be read or understood is a `UserError`. */
export async function findTests(
  { fs, info }: Pick<Workspace, "fs" | "info">,
  typed: string,
): Promise<Suite> {
  const folder = path.resolve(info.root, typed);
  if (gradedFileAt(path.join(folder, "tests"))) {
    throw new UserError("This is a student's code, which must run only in a sandbox.", {
      hint: "Debug it with F8, or grade again from the gradebook.",
    });
  }
  const assignment = await readAssignment(fs, folder);
  const files = new TestFiles(fs, folder);
  const search: Search = {
    files,
    assignment,
    env: info.env,
    drafts: [],
    support: [],
    notes: [],
    taken: new Set(),
    publicFiles: new Set(),
  };
  for (const find of FORMATS) await find(search);
  await assignPrograms(search);
  separateNamesakes(search);
  const support = search.drafts.length > 0 ? await supportOf(search) : [];
  const cases = await settle(search, support);
  // A student's copy has none of the hidden tests that the points speak of.
  if (await isTeachers(files, assignment)) {
    for (const glob of Object.keys(assignment?.points ?? {})) {
      if (cases.some(({ name }) => matchesName(glob, name))) continue;
      search.notes.push(`assignment.json gives points to "${glob}", but no test has that name.`);
    }
  }
  const [publicFiles, notes] = [[...search.publicFiles], [...new Set(search.notes)]];
  return { folder, assignment, cases, support, publicFiles, notes };
}
