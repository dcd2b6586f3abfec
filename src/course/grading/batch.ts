// The unit of work: grade these students on this machine, and write only in their own folders.
import { setMaxListeners } from "node:events";
import os from "node:os";
import path from "node:path";
import { describeError } from "../../base/errors.ts";
import { openLocalWorkspace } from "../../workspace/local/index.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { openIsolation, withoutIsolation } from "../isolation/index.ts";
import type { Isolation } from "../isolation/sandbox.ts";
import type { TestCase } from "../tests/types.ts";
import { type Group, type Plan, readPlan, stage } from "./plan.ts";
import { runGroup } from "./run-group.ts";
import { type Grader, NOTHING_HANDED_IN, trySolution } from "./solution.ts";
import {
  currentResult,
  type GradeOptions,
  readRecord,
  recordFile,
  type StudentRecord,
  type TestRecord,
  writeStored,
} from "./store.ts";
import { listSubmissions, type Submission } from "./submissions/list.ts";
import { readWork, type Work } from "./submissions/read.ts";

const ATTEMPTS = 2;

/** Plain JSON, with absolute paths. */
export interface Batch extends GradeOptions {
  readonly assignment: string;
  /** A folder. */
  readonly submissions: string;
  readonly out: string;
  readonly students: readonly string[];
  /** How many to grade at once. One for each core, unless given. */
  readonly jobs?: number;
}

export interface BatchEvents {
  readonly signal?: AbortSignal;
  /** A student's turn is over, though a fault may have left them ungraded. */
  readonly onGraded?: (name: string) => void;
  /** What the work is waiting for. */
  readonly onStatus?: (text: string) => void;
  readonly onWarning?: (text: string) => void;
}

/** Grades a batch, here or elsewhere. Whoever it leaves without a whole record is not graded. */
export type Executor = (batch: Batch, events: BatchEvents) => Promise<void>;

export async function withHost<T>(
  folder: string,
  use: (host: Workspace) => Promise<T>,
): Promise<T> {
  const host = await openLocalWorkspace(folder);
  try {
    return await use(host);
  } finally {
    await host.close();
  }
}

/** The folders that no sandbox may see, wherever they are. */
export function secretsOf(batch: Pick<Batch, "assignment" | "submissions" | "out">): string[] {
  return [batch.assignment, batch.submissions, batch.out, os.homedir()];
}

export function isolationFor(host: Workspace, batch: Omit<Batch, "students">): Promise<Isolation> {
  if (!batch.isolate) return withoutIsolation(host);
  return openIsolation(host, { expose: batch.expose ?? [], conceal: secretsOf(batch) });
}

function submissionsOf({ submissions, out, students }: Batch, { wanted }: Plan): Submission[] {
  const names = new Set(students);
  return listSubmissions(submissions, wanted, out).submissions.filter(({ student }) =>
    names.has(student.name),
  );
}

function staleCases({ cases, isChain }: Group, record: StudentRecord): readonly TestCase[] {
  const stale = cases.filter((test) => !currentResult(record, test));
  return isChain && stale.length > 0 ? cases : stale;
}

export function isComplete({ cases }: Plan, record: StudentRecord): boolean {
  return cases.every((test) => currentResult(record, test));
}

/** Those of the batch's students who have no whole, current record. */
export function pendingOf(batch: Batch): Promise<string[]> {
  return withHost(batch.assignment, async (host) => {
    const plan = await readPlan(host, batch.assignment);
    const pending = new Set(batch.students);
    for (const { student, parts } of submissionsOf(batch, plan)) {
      const work = await readWork(parts, plan.wanted).catch(() => undefined);
      const record = work && readRecord(batch.out, student.name, work.digest);
      if (record && isComplete(plan, record)) pending.delete(student.name);
    }
    return [...pending];
  });
}

function notHandedIn({ name, fingerprint }: TestCase): TestRecord {
  const summary = NOTHING_HANDED_IN;
  return {
    name,
    fingerprint,
    status: "unbuilt",
    share: 0,
    summary,
    output: summary,
    isPublic: true,
  };
}

class BatchRun {
  /** By the names of the tests that the solution has been tried on. */
  readonly #tried = new Map<string, Promise<void>>();

  constructor(
    private readonly grader: Grader,
    private readonly out: string,
    private readonly events: BatchEvents,
  ) {}

  async grade({ student: { name }, parts }: Submission): Promise<void> {
    const { plan, signal } = this.grader;
    // The index says why, where the files cannot be read.
    const work = await readWork(parts, plan.wanted).catch(() => undefined);
    if (!work) return;
    const earlier = readRecord(this.out, name, work.digest);
    const results = new Map(earlier.tests.map((result) => [result.name, result]));
    const recorded = (): StudentRecord => ({
      digest: work.digest,
      tests: plan.cases.flatMap((test) => results.get(test.name) ?? []),
    });
    let fault: string | undefined;
    for (const group of plan.groups) {
      for (let attempt = 1; attempt <= ATTEMPTS && !signal?.aborted; attempt++) {
        const cases = staleCases(group, recorded());
        if (cases.length === 0) break;
        await this.#trySolution(group, cases);
        try {
          for await (const result of this.#run(name, work, group, cases)) {
            results.set(result.name, result);
          }
        } catch (error) {
          if (attempt === ATTEMPTS && !signal?.aborted) fault = describeError(error);
        }
      }
    }
    writeStored(recordFile(this.out, name), { ...recorded(), fault });
  }

  #run(
    name: string,
    { files, digest }: Work,
    group: Group,
    cases: readonly TestCase[],
  ): AsyncIterable<TestRecord> | TestRecord[] {
    // The starter alone may pass some tests, and earns nothing.
    if (files.size === 0) return cases.map(notHandedIn);
    const { isolation, plan, signal } = this.grader;
    const kept = { file: path.join(this.out, name, `.build-${group.name}`), digest };
    return runGroup({ isolation, group, cases, staged: stage(plan, group, files), kept, signal });
  }

  async #trySolution(group: Group, cases: readonly TestCase[]): Promise<void> {
    const untried = cases.filter(({ name }) => !this.#tried.has(name));
    if (untried.length > 0) {
      const trial = trySolution(this.grader, group, untried).then((warnings) => {
        for (const warning of warnings) this.events.onWarning?.(warning);
      });
      for (const { name } of untried) this.#tried.set(name, trial);
    }
    for (const trial of new Set(cases.map(({ name }) => this.#tried.get(name)))) await trial;
  }
}

/** Rejects where nobody can be graded on this machine, and when it is aborted. */
export const gradeBatch: Executor = (batch, events) =>
  withHost(batch.assignment, async (host) => {
    const failure = new AbortController();
    const signal = AbortSignal.any([failure.signal, ...(events.signal ? [events.signal] : [])]);
    const jobs = batch.jobs ?? os.availableParallelism();
    setMaxListeners(jobs + 1, signal);
    const plan = await readPlan(host, batch.assignment);
    const isolation = await isolationFor(host, batch);
    const grader = { host, plan, isolation, isolate: batch.isolate, signal };
    const run = new BatchRun(grader, batch.out, events);
    const queue = submissionsOf(batch, plan).reverse();
    async function work(): Promise<void> {
      for (let next; !signal.aborted && (next = queue.pop());) {
        await run.grade(next);
        if (!signal.aborted) events.onGraded?.(next.student.name);
      }
    }
    const workers = Array.from({ length: jobs }, () =>
      work().catch((e: unknown) => failure.abort(e)),
    );
    await Promise.all(workers);
    signal.throwIfAborted();
  });
