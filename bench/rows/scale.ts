import { debugUntil, openAtBreakpoint } from "../debugging.ts";
import { TTY9_EDITOR } from "../editors.ts";
import { growth } from "../figures.ts";
import { Lab, privateNode, scoped } from "../lab.ts";
import { cSource, DEEPEST_LINE, part, program, recursion } from "../samples.ts";
import { opening } from "./large-file.ts";

/** The time for F5 to run a program of `files` files after a one-line edit. */
function rerunning(files, node) {
  return scoped(async (scope) => {
    const lab = new Lab(scope, program(files), { node });
    const terminal = lab.start([...lab.tty9, "main.c"]);
    await terminal.shown("#include");
    await terminal.timeKey("F5", /sum 0[^]*Process exited/);
    lab.project.write({ "part7.c": part(7, 1) });
    await terminal.still();
    return { ms: await terminal.timeKey("F5", "sum 1"), MB: lab.memory() };
  });
}

/** The time for F8 to build, run and pause with `depth` calls on the stack. gdb's memory counts. */
function pausing(depth, node) {
  return scoped(async (scope) => {
    const lab = new Lab(scope, { "main.c": recursion(depth) }, { node });
    const terminal = await openAtBreakpoint(lab, DEEPEST_LINE);
    const ms = await debugUntil(terminal, new RegExp(`depth = ${depth}\\b`));
    await terminal.still();
    return { ms, MB: lab.memory() };
  });
}

export async function* scale(scope) {
  const node = privateNode(scope);
  const editing = (lines) => opening(TTY9_EDITOR, { "sample.c": cSource(lines) }, node);
  yield* growth("Open 20,000 lines", await editing(20_000), "2,000 lines", await editing(2000));
  yield* growth(
    "Run after an edit, with 500 files",
    await rerunning(500, node),
    "50 files",
    await rerunning(50, node),
  );
  yield* growth(
    "Debug to a stack 10,000 deep",
    await pausing(10_000, node),
    "1,000 deep",
    await pausing(1000, node),
  );
}
