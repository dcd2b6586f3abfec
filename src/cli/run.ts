import os from "node:os";
import path from "node:path";
import { describeError, UserError } from "../base/errors.ts";
import { Library } from "../run/library.ts";
import { readLimits } from "../run/limits.ts";
import { chooseRunner, planRun, type Plan } from "../run/plan.ts";
import { readProject } from "../run/project.ts";
import { execute, notify, sayExit } from "../run/run.ts";
import type { Stage } from "../run/stage.ts";
import { openLocalWorkspace } from "../workspace/local/index.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { OwnTerminal } from "./own-terminal.ts";
import { cannotReach } from "./paths.ts";
import { projectRootFor } from "./project-root.ts";

interface Request {
  readonly file: string;
  readonly runner?: string;
  readonly args: readonly string[];
}

export async function run(request: Request): Promise<number> {
  const workspace = await openLocalWorkspace(
    projectRootFor(path.dirname(path.resolve(request.file))),
  );
  const stage = new OwnTerminal();
  const stopper = new AbortController();
  let stoppedBy: NodeJS.Signals | undefined;
  for (const signal of ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      const fromKeyboard = (signal === "SIGINT" || signal === "SIGQUIT") && hasTerminal();
      if (fromKeyboard && stage.busy) return;
      stoppedBy = signal;
      stopper.abort();
    });
  }
  // Nobody need be reading what we say.
  process.stderr.on("error", () => {});
  try {
    const [plan, limits] = await Promise.all([
      planFor(workspace, stage, request),
      readLimits(workspace),
    ]);
    const status = await execute(workspace, plan, stage, { limits, signal: stopper.signal });
    const code = stoppedBy ? 128 + os.constants.signals[stoppedBy] : status.code;
    sayExit(stage, code);
    return code;
  } finally {
    await Promise.all([stage.close(), workspace.close()]);
  }
}

function hasTerminal(): boolean {
  return [process.stdout, process.stderr].some((stream) => stream.isTTY);
}

async function planFor(workspace: Workspace, stage: Stage, request: Request): Promise<Plan> {
  const file = path.resolve(request.file);
  // With a runner named, the word may be a command and no file.
  const [project, stat] = await Promise.all([
    readProject(workspace),
    workspace.fs.stat(file).catch((cause: unknown) => {
      if (!request.runner) throw cannotReach(`run ${request.file}`, cause);
      return undefined;
    }),
  ]);
  if (stat?.kind === "folder" && !request.runner) {
    throw new UserError(`Could not run ${request.file}: it is a folder.`, {
      hint: "Name a file in it.",
    });
  }
  const catalog = await new Library(workspace.fs, workspace.fs).load("runner", project);
  const target = { command: request.file, file, stat, args: { words: request.args.map(String) } };
  const runner = chooseRunner(catalog, project, target, request.runner);
  for (const fault of [project.fault, ...catalog.faults.map(({ error }) => error)]) {
    if (fault) notify(stage, `Skipped ${describeError(fault)}`);
  }
  return planRun(workspace, project, runner, target);
}
