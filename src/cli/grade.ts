import os from "node:os";
import path from "node:path";
import { describeError, errorCode, UserError } from "../base/errors.ts";
import { printable } from "../base/graphemes.ts";
import { count } from "../base/values.ts";
import type { Executor } from "../course/grading/batch.ts";
import { grade, type GradeRequest } from "../course/grading/grade.ts";
import type { GradeMessage } from "../course/grading/messages.ts";
import { rounded } from "../course/grading/marks.ts";
import type { ClassReport, Total } from "../course/grading/reports.ts";
import { MIN_CLASS } from "../course/grading/solution.ts";
import { GRADES } from "../course/grading/store.ts";

const MAX_LISTED = 20;
const MAX_JOBS = 1024;

interface Request extends Omit<GradeRequest, "out" | "jobs"> {
  readonly out?: string;
  readonly jobs?: string;
  readonly json?: boolean;
}

/** On a terminal one line is rewritten. A log gets a line for each tenth. */
function textReporter(): (message: GradeMessage) => void {
  const { stderr, stdout } = process;
  const erase = stderr.isTTY ? "\r\x1b[K" : "";
  let logged = "";
  return (message) => {
    if (message.type === "warning") stderr.write(`${erase}${printable(message.text)}\n`);
    else if (message.type === "end") {
      stderr.write(erase);
      stdout.write(`${printable(message.text)}\n`);
    } else if (message.type === "progress") {
      const { done, total, status = "" } = message;
      const line = printable(`Graded ${done} of ${total}${status && `. ${status}`}`);
      const stage = `${Math.floor((10 * done) / total)} ${status}`;
      if (erase) stderr.write(erase + line.slice(0, (stderr.columns || 80) - 1));
      else if (stage !== logged) stderr.write(`${line}\n`);
      logged = stage;
    }
  };
}

function listed(heading: string, lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  const more =
    lines.length > MAX_LISTED
      ? [`and ${lines.length - MAX_LISTED} more, which the gradebook shows`]
      : [];
  return [heading, ...[...lines.slice(0, MAX_LISTED), ...more].map((line) => `  ${line}`)];
}

function summaryOf({ totals, unpassed }: ClassReport, pending: number, out: string): string {
  const scores = totals.flatMap(({ score }) => score ?? []);
  const mean = rounded(scores.reduce((a, b) => a + b, 0) / scores.length);
  const unchanged = totals.filter(({ student }) => student.digest).length - pending;
  const faults = totals.filter(({ score }) => score === undefined);
  const graded = totals.filter(({ score }) => score !== undefined);
  const about = ({ student }: Total, text: string | undefined): string[] =>
    text ? [`${student.name}: ${text}`] : [];
  // The list is cut short, so what most likely changes a mark comes first.
  const doubts = [
    ...(scores.length >= MIN_CLASS && unpassed.length > 0
      ? [`Nobody passed ${unpassed.join(", ")}. If this machine is why, mend it and add --force.`]
      : []),
    ...graded.flatMap((each) => about(each, each.warning)),
    ...graded
      .toSorted((a, b) => a.score! - b.score!)
      .flatMap((each) => about(each, each.student.notes.join(" "))),
  ];
  return [
    ...listed("To check:", doubts),
    ...listed(
      "Not graded. Run the same command to try these again:",
      faults.flatMap((each) => about(each, each.warning)),
    ),
    [
      `Graded ${scores.length} of ${count(totals.length, "submission")}`,
      unchanged > 0 ? ` (${unchanged} unchanged).` : ".",
      scores.length > 0 ? ` The mean is ${mean} of ${totals[0]?.maxScore}.` : "",
      ` See ${path.join(out, GRADES)}`,
    ].join(""),
  ].join("\n");
}

/** Exits with 0 if everyone is graded, and 1 if anyone is not. */
export async function gradeCommand(request: Request, execute?: Executor): Promise<number> {
  const { out, json } = request;
  const jobs = request.jobs === undefined ? undefined : Number(request.jobs);
  if (!out) throw new UserError("--out is missing.", { hint: "Name a folder for the results." });
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs > 0 && jobs <= MAX_JOBS)) {
    throw new UserError(`--jobs must be a whole number from 1 to ${MAX_JOBS}.`);
  }
  const tell = json
    ? (message: GradeMessage) => void process.stdout.write(`${JSON.stringify(message)}\n`)
    : textReporter();
  // Grading goes on when nobody is reading.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const stopper = new AbortController();
  let stoppedBy: NodeJS.Signals | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => {
      stoppedBy = signal;
      stopper.abort();
    });
  }
  if (!request.isolate) {
    tell({ type: "warning", text: "Not isolated: students' programs can reach all your files." });
  }

  const progress = { done: 0, total: 0, status: "" };
  const show = (change: Partial<typeof progress>): void =>
    tell({ type: "progress", ...Object.assign(progress, change) });
  let pending = 0;
  try {
    const report = await grade(
      { ...request, out, jobs },
      {
        signal: stopper.signal,
        onStart(needed, total) {
          pending = needed;
          if (needed > 0) show({ done: total - needed, total });
        },
        onGraded: () => show({ done: progress.done + 1 }),
        onStatus: (status) => show({ status }),
        onWarning: (text) => tell({ type: "warning", text }),
      },
      execute,
    );
    tell({ type: "end", text: summaryOf(report, pending, out) });
    return report.totals.every(({ score }) => score !== undefined) ? 0 : 1;
  } catch (error) {
    if (stoppedBy) {
      const text = `Stopped at ${progress.done} of ${progress.total}. The same command goes on from there.`;
      tell({ type: "end", text });
      return 128 + os.constants.signals[stoppedBy];
    }
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    if (!json) throw error;
    tell({ type: "error", text: describeError(error), code: errorCode(error) });
    return 1;
  }
}
