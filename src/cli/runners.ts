import path from "node:path";
import { describeError, UserError } from "../base/errors.ts";
import { printable, textWidth } from "../base/graphemes.ts";
import { readRunnerFile, runnerFilesIn } from "../run/catalog.ts";
import { Library } from "../run/library.ts";
import { readProject } from "../run/project.ts";
import { openLocalWorkspace } from "../workspace/local/index.ts";
import type { FileSystem } from "../workspace/workspace.ts";
import { projectRootFor } from "./project-root.ts";

export async function listRunners(): Promise<number> {
  const workspace = await openLocalWorkspace(projectRootFor(process.cwd()));
  const project = await readProject(workspace);
  const library = new Library(workspace.fs, workspace.fs);
  const catalogs = [await library.load("runner", project), await library.load("builder", project)];
  const rows = catalogs.flatMap((catalog) =>
    catalog.runners.map((runner) => ({
      name: printable(runner.name),
      origin: `${catalog.originOf(runner.name)}${catalog.kind === "builder" ? " builder" : ""}`,
      files: runner.selectors.map((each) =>
        each instanceof RegExp ? each.source : each.join(" "),
      ),
    })),
  );
  const nameWidth = Math.max(...rows.map(({ name }) => textWidth(name)));
  const originWidth = Math.max(...rows.map(({ origin }) => origin.length));
  for (const { name, origin, files } of rows) {
    const gap = " ".repeat(nameWidth - textWidth(name));
    console.log(
      `${name}${gap}  ${origin.padEnd(originWidth)}  ${printable(files.join(" "))}`.trimEnd(),
    );
  }
  if (project.fault) complain(project.fault);
  for (const { error } of catalogs.flatMap((catalog) => catalog.faults)) complain(error);
  return 0;
}

export async function checkRunners(paths: readonly string[]): Promise<number> {
  const workspace = await openLocalWorkspace(process.cwd());
  let exitCode = 0;
  const fail = (error: unknown): [] => {
    complain(error);
    exitCode = 1;
    return [];
  };
  for (const given of paths) {
    for (const file of await filesAt(workspace.fs, path.resolve(given)).catch(fail)) {
      await readRunnerFile(workspace.fs, file).then(
        () => console.log(printable(`${file}: ok`)),
        fail,
      );
    }
  }
  return exitCode;
}

/** A folder stands for the runners and builders in it. */
async function filesAt(fs: FileSystem, given: string): Promise<string[]> {
  const stat = await fs.stat(given).catch(() => undefined);
  if (stat?.kind !== "folder") return [given];
  const runners = await runnerFilesIn(fs, given, "runner");
  const files = new Set([...runners, ...(await runnerFilesIn(fs, given, "builder"))]);
  if (files.size === 0) throw new UserError(`${given} holds no .run or .build file.`);
  return [...files];
}

function complain(error: unknown): void {
  console.error(printable(describeError(error)));
}
