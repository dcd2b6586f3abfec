import { Emitter } from "../../base/emitter.ts";
import type { RunEvents, RunProcess } from "../runs/api.ts";
import { isFault, RUN_OWNER, type ProblemList } from "./list.ts";

export type RunReport = RunEvents["problems"] & { readonly hasFault: boolean };

/** Lists the problems of the latest run, whichever window started it. */
export class Reports extends Emitter<{ start: RunProcess; report: RunReport }> {
  latest: RunProcess | undefined;
  /** The run that went wrong, until another begins. */
  faulty: RunProcess | undefined;
  /** The run that the list is of. */
  #source: RunProcess | undefined;

  constructor(readonly list: ProblemList) {
    super();
  }

  noteStart(process: RunProcess): void {
    this.latest = process;
    this.faulty = undefined;
    this.list.isBuildOld = false;
    this.emit("start", process);
  }

  take(report: RunEvents["problems"]): void {
    const { process, problems } = report;
    const former = this.list.ownedBy(RUN_OWNER);
    const listed = new Set(former.map(({ problem }) => problem));
    const hasFault = problems.some((each) => isFault(each) && !listed.has(each));
    // A shell command with nothing to report, or an older run that ends, says nothing of the sources.
    const isAboutSources =
      problems.length > 0 || process.runner?.build || process.name === this.#source?.name;
    if (!hasFault && !(process === this.latest && isAboutSources)) return;

    this.#source = process;
    if (hasFault) this.faulty = process;
    this.list.replace(former, RUN_OWNER, problems);
    this.emit("report", { ...report, hasFault });
  }
}
