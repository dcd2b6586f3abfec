import { constants } from "node:os";
import type { ExitStatus, Workspace } from "../../workspace/workspace.ts";
import type { Problem } from "../problem.ts";
import { type BuildMessage, BuildParser } from "./build/parser.ts";
import { isNews, toProblem, withoutRepeats, worthListing } from "./build/problems.ts";
import { CRASH_REPORT_VARIABLE, takeCrashReport } from "./faults/crash-reporter.ts";
import type { Report } from "./faults/fault.ts";
import { faultProblem } from "./faults/problems.ts";
import { sanitizerReports } from "./faults/sanitizer.ts";
import { signalReport } from "./faults/signals.ts";
import { valgrindReports } from "./faults/valgrind.ts";
import { OutputSample } from "./output-sample.ts";
import { SourceFiles } from "./source-files.ts";
import { plainLines } from "./text.ts";

const MAX_FAULTS = 20;

export interface WatchOptions {
  /** The run's working folder. */
  readonly cwd: string;
  /** What `buildProgram` gave, where it built the program. */
  readonly built?: {
    readonly program: string;
    readonly env: Readonly<Record<string, string>>;
    readonly sources?: readonly string[];
    readonly problems?: readonly Problem[];
  };
}

/** Finds problems in the output of any run. */
export class ProblemWatcher {
  /** Known after `finish`: the program crashed on being refused memory. */
  outOfMemory = false;
  readonly #sample = new OutputSample();
  readonly #files: SourceFiles;

  constructor(
    private readonly workspace: Workspace,
    private readonly options: WatchOptions,
  ) {
    this.#files = new SourceFiles(workspace, options.cwd, options.built?.sources);
  }

  /** Takes raw terminal output, cut anywhere. */
  write(output: string | Uint8Array): void {
    this.#sample.add(output);
  }

  /** Call once, also for a run that was stopped. Never rejects. */
  async finish(status: ExitStatus): Promise<Problem[]> {
    const lines = plainLines(this.#sample.text().trimEnd());
    // What a program that is already built prints is its own affair, though it be a compiler.
    const found = await Promise.all([
      this.options.built ? [] : this.#buildProblems(lines),
      this.#faults(lines, status),
    ]);
    return withoutRepeats(found.flat());
  }

  async #buildProblems(lines: readonly string[]): Promise<Problem[]> {
    const parser = new BuildParser();
    const messages: BuildMessage[] = [];
    for (const line of lines) {
      const before = parser.current;
      parser.read(line);
      const message = parser.current;
      if (message && message !== before && isNews(message, messages)) messages.push(message);
    }
    const problems = await Promise.all(messages.map((message) => toProblem(message, this.#files)));
    // A line about a file that does not exist only looks like a compiler's.
    const real = problems.filter(({ place }, index) => {
      const message = messages[index];
      return place !== undefined || message?.tool !== "compiler" || !message.place;
    });
    return worthListing(real);
  }

  async #faults(lines: readonly string[], status: ExitStatus): Promise<Problem[]> {
    const reports = [...sanitizerReports(lines), ...valgrindReports(lines)].slice(0, MAX_FAULTS);
    const explained = reports.some(({ cause }) => cause.kind !== "leak");
    const death = explained ? undefined : await this.#death(lines, status);
    const all = death ? [death, ...reports] : reports;
    const warnings = this.options.built?.problems;
    return Promise.all(all.map((report) => faultProblem(report, this.#files, warnings)));
  }

  async #death(lines: readonly string[], status: ExitStatus): Promise<Report | undefined> {
    const { built } = this.options;
    const reportFile = built?.env[CRASH_REPORT_VARIABLE];
    // A shell in between turns a signal into an exit code.
    const signal =
      status.signal ??
      Object.entries(constants.signals).find(([, n]) => n === status.code - 128)?.[0];
    if (!signal) return undefined;
    const crash = reportFile
      ? await takeCrashReport(this.workspace, built.program, reportFile)
      : undefined;
    this.outOfMemory = crash?.outOfMemory ?? false;
    // With a reporter and no report, the program only returned a number that looks like a signal's.
    if (reportFile && !crash && !status.signal) return undefined;
    const report = signalReport({ signal, ...crash }, crash?.lastWords ?? lines);
    return report && crash?.stack.length ? { ...report, stack: [...crash.stack] } : report;
  }
}
