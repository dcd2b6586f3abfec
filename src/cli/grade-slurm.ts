import { gradeOnSlurm } from "../course/slurm/index.ts";
import { gradeCommand as gradeWith } from "./grade.ts";

/** `tty9 grade --slurm`. A lost login leaves the job running, for the next run to pick up. */
export const gradeCommand: typeof gradeWith = (request) => {
  let hungUp = false;
  process.once("SIGHUP", () => (hungUp = true));
  return gradeWith(request, (batch, events) => gradeOnSlurm(batch, events, () => hungUp));
};
