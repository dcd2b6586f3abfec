import { elapsed, medians, repeat } from "../figures.ts";
import { Lab } from "../lab.ts";
import { part, program } from "../samples.ts";

const FILES = 50;
const GCC = "`gcc *.c`";

/** Edits one line, and times `tty9 run` until the changed program has ended. */
function editAndRun(lab, round) {
  lab.project.write({ "part7.c": part(7, round + 1) });
  return elapsed(() => {
    const output = lab.run(...lab.tty9, "run", "main.c");
    if (output !== `sum ${round + 1}\n`) throw new Error(`A stale program printed ${output}`);
  });
}

export async function* rebuild(scope) {
  const lab = new Lab(scope, program(FILES));
  lab.run(...lab.tty9, "run", "main.c");
  const rounds = await repeat(5, (round) => ({
    tty9: editAndRun(lab, round),
    [GCC]: elapsed(() => lab.run("sh", "-c", 'gcc *.c -o "$TMPDIR/whole"')),
  }));
  yield {
    work: `Run after a one-line edit, with ${FILES} files`,
    unit: "ms",
    figures: medians(rounds),
    target: { times: 0.25, of: GCC },
  };
}
