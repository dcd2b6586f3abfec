// Grading runs as `tty9 grade`, in a process of its own where the files are.
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { UserError } from "../../base/errors.ts";
import type { GradeMessage } from "../../course/grading/messages.ts";
import type { GradeOptions } from "../../course/grading/store.ts";
import type { Workspace } from "../../workspace/workspace.ts";

export interface GradeJob extends GradeOptions {
  readonly assignment: string;
  readonly submissions: string;
}

/** Rejects where nobody could be graded. */
export async function runJob(
  { info, proc }: Workspace,
  job: GradeJob,
  out: string,
  signal: AbortSignal,
  onMessage: (message: GradeMessage) => void,
): Promise<void> {
  const [command = "", ...args] = [
    ...info.selfCommand,
    ...["grade", job.assignment, job.submissions, "--out", out, "--json"],
    ...(job.isolate ? [] : ["--unisolated"]),
    ...(job.showHidden ? ["--show-hidden"] : []),
    ...(job.expose ?? []).flatMap((folder) => ["--expose", folder]),
  ];
  const child = await proc.spawn(command, args);
  const stop = (): void => child.signal("SIGTERM");
  signal.addEventListener("abort", stop);
  if (signal.aborted) stop();
  child.stdin.end();
  const complaint = text(child.stderr).catch(() => "");
  let last: GradeMessage | undefined;
  for await (const line of createInterface({ input: child.stdout })) {
    onMessage((last = JSON.parse(line) as GradeMessage));
  }
  const { code } = await child.exited;
  signal.removeEventListener("abort", stop);
  if (last?.type === "error") throw new UserError(last.text, { code: last.code });
  if (last?.type !== "end" && !signal.aborted) {
    throw new UserError(`Grading ended early, with code ${code}. ${await complaint}`.trim());
  }
}
