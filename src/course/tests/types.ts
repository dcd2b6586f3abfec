// A test goes through four steps: it is found, its target is built, it is launched, and its outcome
// is judged. All that passes between them is plain data.
import type { Problem, SourcePlace } from "../../run/problem.ts";
import type { ExitStatus } from "../../workspace/workspace.ts";
import type { Assignment } from "../assignment.ts";

export type TestFormat = "pair" | "program" | "autotest" | "kattis" | "classroom";

export interface TestLimits {
  /** Of CPU time, so that a busy machine fails nobody. */
  readonly seconds: number;
  /** By the clock, for a program that waits. */
  readonly realSeconds: number;
  readonly memoryMB: number;
  /** Of each stream. */
  readonly outputKB: number;
  readonly processes: number;
  readonly diskMB: number;
}

/** The rules for pairs. */
export interface TextRules {
  readonly kind: "text";
  /** `trailing` ignores white space at the ends of lines and of the output. `any` compares words. */
  readonly spaces: "exact" | "trailing" | "any";
  readonly ignoreCase?: boolean;
  /** Numbers may differ by this much, absolutely or relatively. */
  readonly tolerance?: number;
  /** Files are used byte for byte, and nothing is forgiven. */
  readonly binary?: boolean;
}

export interface KattisRules {
  readonly kind: "kattis";
  readonly caseSensitive?: boolean;
  readonly spaceSensitive?: boolean;
  readonly absolute?: number;
  readonly relative?: number;
}

export interface AutotestRules {
  readonly kind: "autotest";
  readonly ignoreCase?: boolean;
  readonly ignoreBlankLines?: boolean;
  readonly ignoreTrailingSpace?: boolean;
  readonly ignoreCharacters?: string;
  readonly onlyCharacters?: string;
  readonly binary?: boolean;
}

export interface ClassroomRules {
  readonly kind: "classroom";
  readonly method: "included" | "exact" | "regex";
}

export type Rules = TextRules | KattisRules | AutotestRules | ClassroomRules;

/** What a test runs. Tests with the same `key` share one build. Paths start at the work folder. */
export interface Target {
  readonly key: string;
  /** `program` is the project's own, `test` has a `main` of its own, and `none` needs no build. */
  readonly kind: "program" | "test" | "none";
  /** The source to begin with. A program has none where it is not clear which is meant. */
  readonly file?: string;
  /** Other files that must be there. */
  readonly needs?: readonly string[];
  /** The test's own lines for the shell, which run before any build of ours. */
  readonly commands?: readonly string[];
  /** The test's command calls the program by this name, in the work folder. */
  readonly linkAs?: string;
  /** Optimised, and without the run-time checks. */
  readonly fast?: boolean;
  /** CFLAGS and its like. */
  readonly env?: Readonly<Record<string, string>>;
}

/** A Kattis problem's own program for judging an output. */
export interface Validator {
  /** By their paths from its folder. */
  readonly files: Readonly<Record<string, Buffer>>;
  /** Those to compile, or the one script to run. */
  readonly sources: readonly string[];
  readonly flags: readonly string[];
}

export interface Expectation {
  readonly rules: Rules;
  /** A stream that is missing here may hold anything. */
  readonly stdout?: Buffer;
  readonly stderr?: Buffer;
  /** By their paths from the work folder. */
  readonly files?: Readonly<Record<string, Buffer>>;
  /** Missing where any will do. A crash always fails. */
  readonly code?: number;
  /** Words to pass both outputs through, before they are compared. */
  readonly filter?: readonly string[];
  /** It judges in place of the rules, and `stdout` is then only one right answer. */
  readonly validator?: Validator;
  /** Why an output that differs may still be right. */
  readonly caveat?: string;
}

export interface TestCase {
  /** Unique in its suite: `sum`, `lists/empty`, `hidden/large`. */
  readonly name: string;
  readonly format: TestFormat;
  /** Where it is defined. */
  readonly place: SourcePlace;
  /** The file with the expected output, where it has one of its own. */
  readonly answer?: string;
  readonly hidden: boolean;
  readonly points: number;
  /** Changes with anything of the teacher's that could change the result. Points do not count. */
  readonly fingerprint: string;
  readonly target: Target;
  /** Words to run in place of the target. */
  readonly command?: readonly string[];
  /** Words to run first. They must exit as the test must. */
  readonly setup?: readonly string[];
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  readonly input: Buffer;
  readonly expected: Expectation;
  readonly limits: TestLimits;
  /** The stack that its format promises, where that is more than usual. */
  readonly stackMB?: number;
  /** It may use what earlier tests left in the work folder, so those must run first. */
  readonly followsEarlier?: boolean;
  /** Why it cannot be run as its author meant. Its result is then `skipped`. */
  readonly unsupported?: string;
}

/** A file of the teacher's that belongs in the work folder. It is never a hidden test's answer. */
export interface SupportFile {
  readonly file: string;
  /** Its path from the work folder. */
  readonly name: string;
  readonly hidden: boolean;
  /** A part of a visible pair. Only Classroom's commands get it, since they may run the pair themselves. */
  readonly isOfPair?: boolean;
}

export interface Suite {
  readonly folder: string;
  readonly assignment?: Assignment;
  readonly cases: readonly TestCase[];
  /** starter/, the test programs, and the data files beside the tests. */
  readonly support: readonly SupportFile[];
  /** The files outside the folders for tests that the visible tests were read from. */
  readonly publicFiles: readonly string[];
  /** Sentences on what was found and cannot be honoured. */
  readonly notes: readonly string[];
}

export interface ReadyTarget {
  readonly ok: true;
  /** The words that start it. A test's arguments follow them. */
  readonly command: readonly string[];
  /** The name that the program sees as its own, so that a usage message is the same everywhere. */
  readonly argv0?: string;
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  /** The source that it was built from, or that its runner runs. */
  readonly file?: string;
  /** For C and C++. */
  readonly program?: string;
  readonly sources?: readonly string[];
  /** Why it has no run-time checks, though they were wanted. */
  readonly unchecked?: string;
  readonly problems: readonly Problem[];
}

export interface FailedTarget {
  readonly ok: false;
  /** The compiler's messages with their explanations, or a sentence of ours. */
  readonly output: string;
  readonly problems: readonly Problem[];
  /** The machine is at fault, such as for a missing compiler. */
  readonly isFault?: boolean;
}

export type BuiltTarget = ReadyTarget | FailedTarget;

/** One process to run. It holds nothing of what is expected. */
export interface Launch {
  readonly command: readonly string[];
  /** The name that the program sees as its own, so that a usage message is the same everywhere. */
  readonly argv0?: string;
  readonly cwd: string;
  /** Added to the launcher's own. */
  readonly env: Readonly<Record<string, string>>;
  readonly input: Buffer;
  readonly limits: TestLimits;
  readonly stackMB?: number;
}

export interface Outcome {
  readonly status: ExitStatus;
  readonly stdout: Buffer;
  readonly stderr: Buffer;
  /** The limit that ended it. */
  readonly exceeded?: keyof TestLimits;
  readonly ms: number;
}

/** Runs a process within its limits. It rejects only for a fault of the machine. */
export type Launcher = (launch: Launch) => Promise<Outcome>;

/** The first place where an output differs in a way that its rules do not forgive. */
export interface Difference {
  /** `output`, `error output`, or a file's name. */
  readonly stream: string;
  /** In the actual output, from 0. */
  readonly line: number;
  /** The lines before it, which matched. */
  readonly before: readonly string[];
  /** Missing where that text had ended. */
  readonly expected?: LineExcerpt;
  readonly actual?: LineExcerpt;
  /** The kind of difference, where it is easy to miss: "Only the letter case differs." */
  readonly hint?: string;
}

/** A line with its line end, or the part of a long one around `column`. */
export interface LineExcerpt {
  readonly text: string;
  readonly column: number;
}

/** One of the tests inside a test program. */
export interface TestPart {
  readonly name: string;
  readonly status: "passed" | "failed" | "skipped";
  readonly message?: string;
  readonly place?: SourcePlace;
}

/**
 * `limit` is any limit but time. `skipped` is a test that cannot be honoured, and `fault` one that
 * the machine could not run: neither says anything of the code.
 */
export type TestStatus =
  "passed" | "failed" | "crashed" | "timeout" | "limit" | "unbuilt" | "skipped" | "fault";

/** Small, and safe to store as JSON. Its texts are raw: `describeResult` makes them printable. */
export interface TestResult {
  readonly name: string;
  readonly status: TestStatus;
  /** The part of the test's points that it earned, from 0 to 1. */
  readonly share: number;
  /** What happened, in one line. */
  readonly summary: string;
  readonly ms: number;
  /** Where to look in the code. */
  readonly place?: SourcePlace;
  readonly command?: readonly string[];
  readonly args?: readonly string[];
  /** The start or the end of each. A test that passed has none. */
  readonly input?: string;
  readonly stdout?: string;
  readonly stderr?: string;
  readonly difference?: Difference;
  /** A crash explained, notes such as leaks, or a failed build's errors. */
  readonly problems?: readonly Problem[];
  readonly parts?: readonly TestPart[];
  /** A failed build's messages. */
  readonly buildOutput?: string;
}
