// An assignment's `assignment.json`. docs/tests.md lists its keys.
import path from "node:path/posix";
import { describeError, ignoreMissing, reasonFor, UserError } from "../base/errors.ts";
import { matchesGlob } from "../text/glob.ts";
import type { FileSystem } from "../workspace/workspace.ts";
import { type Due, type LatePolicy, parseDue } from "./due.ts";
import { Field } from "./fields.ts";
import { decodeUnicode } from "./tests/text.ts";
import type { TestLimits, TextRules } from "./tests/types.ts";

export const ASSIGNMENT_FILE = "assignment.json";
export const ASSIGNMENT_VERSION = 1;

export interface Assignment {
  readonly version: typeof ASSIGNMENT_VERSION;
  readonly title: string;
  /** What a student hands in: paths from the folder, which never leave it. */
  readonly files: readonly string[];
  /** The file that pairs run, where several could be meant. */
  readonly program?: string;
  readonly limits: TestLimits;
  readonly due?: Due;
  readonly late?: LatePolicy;
  /** By a test's name, or a glob. See `pointsFor`. */
  readonly points: Readonly<Record<string, number>>;
  readonly compare: TextRules;
  /** Whether C and C++ are built with the run-time checks. Without them they are optimised. */
  readonly checks: boolean;
  /** CFLAGS and its like. */
  readonly flags: Readonly<Record<string, string>>;
}

const MAX_BYTES = 1024 * 1024;
const MAX_FILES = 1000;
const MAX_POINTS = 1_000_000;
const KEYS = "$schema version title files program limits due late points compare checks flags";
const FLAGS = ["CFLAGS", "CXXFLAGS", "CPPFLAGS", "LDFLAGS", "LDLIBS"];
/** A student's file of such a name would take the place of the teacher's. */
const TEACHERS = /^((tests|hidden)(\/|$)|assignment\.json$)/;

const LIMIT_RANGES: Record<keyof TestLimits, [number, number]> = {
  seconds: [0.1, 3600],
  realSeconds: [0.1, 86_400],
  memoryMB: [16, 1_048_576],
  outputKB: [1, 65_536],
  processes: [1, 4096],
  diskMB: [1, 65_536],
};

export const DEFAULT_RULES: TextRules = { kind: "text", spaces: "trailing" };

/** Fills in the limits that are not given. */
export function limitsWith(given: Partial<TestLimits> = {}): TestLimits {
  const { seconds = 5 } = given;
  const usual = { memoryMB: 512, outputKB: 1024, processes: 64, diskMB: 64 };
  return { seconds, realSeconds: 3 * seconds + 5, ...usual, ...given };
}

/** A test's own name counts first, and then the last glob that matches. */
export function pointsFor(assignment: Assignment | undefined, name: string): number | undefined {
  const entries = Object.entries(assignment?.points ?? {});
  const own = entries.find(([key]) => key === name);
  return (own ?? entries.findLast(([glob]) => matchesName(glob, name)))?.[1];
}

/** In a glob for tests' names, `*` matches `/` too. */
export function matchesName(glob: string, name: string): boolean {
  return glob === name || matchesGlob(glob.replace(/\*+/g, "**"), name);
}

/** Nothing where the folder has no `assignment.json`. A bad one is a `UserError` with its line. */
export async function readAssignment(
  fs: Pick<FileSystem, "readFile">,
  folder: string,
): Promise<Assignment | undefined> {
  const file = path.join(folder, ASSIGNMENT_FILE);
  const bytes = await fs
    .readFile(file, { maxBytes: MAX_BYTES })
    .catch(ignoreMissing)
    .catch((cause: unknown) => {
      throw new UserError(`Could not read ${file}: ${reasonFor(cause)}.`, { cause });
    });
  return bytes && parseAssignment(decodeUnicode(bytes, file), file);
}

export function parseAssignment(text: string, file: string): Assignment {
  const root = Field.parse(text, file);
  checkVersion(root.at("version"));
  root.only(KEYS.split(" "));
  const optional = <T>(key: string, read: (field: Field) => T): T | undefined =>
    root.at(key).given && read(root.at(key));
  if (root.at("late").given && !root.at("due").given) {
    throw root.at("late").fault('"late" needs a deadline. Add "due"');
  }
  return {
    version: ASSIGNMENT_VERSION,
    title: titleIn(root.at("title")),
    files: filesIn(root.at("files")),
    program: optional("program", pathIn),
    limits: limitsWith(optional("limits", limitsIn)),
    due: optional("due", dueIn),
    late: optional("late", policyIn),
    points: optional("points", pointsIn) ?? {},
    compare: optional("compare", rulesIn) ?? DEFAULT_RULES,
    checks: root.at("checks").given?.flag() ?? true,
    flags: optional("flags", (field) => mapped(field.only(FLAGS), (each) => each.text())) ?? {},
  };
}

function mapped<T>(field: Field, read: (member: Field, key: string) => T): Record<string, T> {
  return Object.fromEntries(field.entries().map(([key, member]) => [key, read(member, key)]));
}

function checkVersion(field: Field): void {
  if (field.value === ASSIGNMENT_VERSION) return;
  throw typeof field.value === "number" && field.value > ASSIGNMENT_VERSION
    ? field.fault(`version ${field.value} needs a newer tty9. This one reads ${ASSIGNMENT_VERSION}`)
    : field.mustBe(`the number ${ASSIGNMENT_VERSION}`);
}

function titleIn(field: Field): string {
  const title = field.text().trim();
  if (!/^[^\0-\x1f\x7f-\x9f]{1,200}$/.test(title)) throw field.mustBe("one short line of text");
  return title;
}

function pathIn(field: Field): string {
  const name = path.normalize(field.text());
  const quoted = JSON.stringify(field.value);
  if (/^(\/|~\/|\.\.?(\/|$))/.test(name)) throw field.fault(`${quoted} is not inside the folder`);
  if (/[\0-\x1f\\*?]|\/$/.test(name)) {
    throw field.fault(`${quoted} must name one file, with / between folders and no pattern`);
  }
  return name;
}

function filesIn(field: Field): string[] {
  const items = field.items();
  if (items.length < 1 || items.length > MAX_FILES) {
    throw field.mustBe(`a list of the 1 to ${MAX_FILES} files that a student hands in`);
  }
  const names = new Set<string>();
  for (const item of items) {
    const name = pathIn(item);
    if (TEACHERS.test(name)) throw item.fault(`${name} is the teacher's, and cannot be handed in`);
    if (names.has(name)) throw item.fault(`${name} is listed twice`);
    names.add(name);
  }
  return [...names];
}

function limitsIn(field: Field): Partial<TestLimits> {
  return mapped(field.only(Object.keys(LIMIT_RANGES)), (each, key) =>
    each.number(...LIMIT_RANGES[key as keyof TestLimits]),
  );
}

function dueIn(field: Field): Due {
  const text = field.text();
  try {
    return parseDue(text);
  } catch (error) {
    throw field.fault(
      describeError(error).replace(/^The|\.$/g, (end) => (end === "." ? "" : "the")),
    );
  }
}

function policyIn(field: Field): LatePolicy {
  field.only(["percentPerDay", "graceMinutes", "maxDays"]);
  return {
    percentPerDay: field.at("percentPerDay").given?.number(0, 100) ?? 0,
    graceMinutes: field.at("graceMinutes").given?.number(0, 525_600) ?? 0,
    maxDays: field.at("maxDays").given?.number(0, 365),
  };
}

function pointsIn(field: Field): Record<string, number> {
  const read = (each: Field): number => each.number(0, MAX_POINTS);
  return typeof field.value === "number" ? { "*": read(field) } : mapped(field, read);
}

function rulesIn(field: Field): TextRules {
  field.only(["spaces", "ignoreCase", "tolerance", "binary"]);
  if (field.at("binary").given?.flag()) {
    field.only(["binary"]);
    return { kind: "text", spaces: "exact", binary: true };
  }
  const tolerance = field.at("tolerance").given?.number(0, 1);
  const spaces = field.at("spaces").given?.oneOf(["exact", "trailing", "any"] as const);
  if (tolerance !== undefined && spaces && spaces !== "any") {
    throw field.at("spaces").fault('a tolerance compares word by word, so "spaces" must be "any"');
  }
  return {
    kind: "text",
    spaces: spaces ?? (tolerance === undefined ? DEFAULT_RULES.spaces : "any"),
    ignoreCase: field.at("ignoreCase").given?.flag(),
    tolerance,
  };
}
