import path from "node:path";
import { cached, KeyedQueue } from "../../base/async.ts";
import { reasonFor, UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import { type Aborted, signalOf, withAborted } from "../../workspace/rpc/abort.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { remedyFor } from "../remedies.ts";
import { type BuildFile, findBuildFiles } from "./build-files.ts";
import { locatesItself } from "./companions.ts";
import { buildDirectly } from "./direct/index.ts";
import { findLayout, isBuildFile, type ProjectLayout } from "./layout.ts";
import { Project } from "./project.ts";
import type { BuildRequest, BuildResult } from "./request.ts";
import { withRunFolder } from "./run-folder.ts";
import { withoutBuildingAhead } from "./trail.ts";

export { compileCommandFor, type KnownCommand } from "./commands.ts";
export type * from "./request.ts";

declare module "../../workspace/workspace.ts" {
  interface AgentServices {
    build(request: Omit<BuildRequest, "signal">, aborted: Aborted): Promise<BuildResult>;
  }
}

/** Two makes, or two CMakes, in one folder would spoil each other's files. */
const folders = new WeakMap<Workspace, KeyedQueue>();

class Build {
  /** The build files that made no program of the file. */
  readonly #passed: BuildFile[] = [];
  /** What one of them needs, and this machine lacks. */
  #lack: string | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly request: BuildRequest,
    private readonly layout: ProjectLayout,
  ) {}

  async run(): Promise<BuildResult> {
    const { workspace, request, layout } = this;
    const { file, sources } = request;
    const all = sources === "file" ? [] : await findBuildFiles(workspace, file, layout);
    for (const each of isBuildFile(file)
      ? all.filter(({ folder }) => folder === path.dirname(file))
      : all) {
      // Every sandbox has its code at the same path, and a Workspace of its own.
      const queue = cached(folders, workspace, () => new KeyedQueue());
      const result = await queue.run(each.folder, () =>
        this.#inProject(each.folder, (project) => this.#by(project, each, all)),
      );
      if (result) return result;
      this.#passed.push(each);
    }
    if (sources === "make" || isBuildFile(file)) throw this.#refusal();
    return this.#inProject(layout.root, (project) => this.#directly(project));
  }

  /** Runs `build` with the cache of the project in `root`. */
  async #inProject<Result extends BuildResult | undefined>(
    root: string,
    build: (project: Project) => Promise<Result>,
  ): Promise<Result | BuildResult> {
    const project = await Project.open(this.workspace, this.request, this.layout, root);
    try {
      const result = await build(project);
      if (result) project.trail.remember(this.request.debug ?? false);
      if (!result?.ok) return result;
      if (result.variant && (await locatesItself(project, result))) {
        project.say(
          "This program looks for its own folder, which is in tty9's cache: your files are not there.",
        );
      }
      return await withRunFolder(project, result, root);
    } finally {
      await project.cache.save();
    }
  }

  /** Nothing where the build file makes no program of the request's file. */
  async #by(
    project: Project,
    { tool, folder }: BuildFile,
    all: readonly BuildFile[],
  ): Promise<BuildResult | undefined> {
    for (const name of new Set([tool, "make"])) {
      if (await project.tools.which(name)) continue;
      this.#lack ??= name;
      return undefined;
    }
    // A fault at the top of a course's folder need not stop a project that stands by itself.
    const mayFail = all.some(
      (each) => each.isWhole && each.folder !== folder && isWithin(folder, each.folder),
    );
    const result =
      tool === "make"
        ? await (await import("./make/index.ts")).buildWithMake(project, folder)
        : await (await import("./cmake/index.ts")).buildWithCMake(project, folder, mayFail);
    if (!result || "ok" in result) return result;
    this.#lack ??= result.lack;
    return undefined;
  }

  #directly(project: Project): Promise<BuildResult> {
    const [nearest] = this.#passed;
    if (nearest) {
      const [name, by] = [project.nameOf(this.request.file), project.nameOf(nearest.file)];
      project.say(
        this.#lack
          ? `${by} needs ${this.#lack}, which this machine lacks, so ${name} is built without ${path.basename(by)}.`
          : `${by} makes no program of ${name}, so this builds without it.`,
      );
    }
    return buildDirectly(project);
  }

  #refusal(): UserError {
    const { file } = this.request;
    const [nearest] = this.#passed;
    if (/^c?make$/.test(this.#lack ?? "")) return new UserError(remedyFor(this.#lack ?? ""));
    if (this.#lack) {
      return new UserError(`${nearest?.file} needs ${this.#lack}, which this machine lacks.`);
    }
    if (!nearest) {
      return new UserError(`There is no Makefile in ${path.dirname(file)}, or above it.`, {
        hint: "Write one, or use the runner C (compound), which needs none.",
      });
    }
    const what = isBuildFile(file) ? "" : ` of ${path.basename(file)}`;
    return new UserError(`${nearest.file} makes no program${what}.`, {
      hint: "Add one to it, or run a source with C (compound), which needs no rule.",
    });
  }
}

/**
 * Builds the program that `request.file` belongs to. Mistakes in the sources are a result; anything
 * else that stands in the way, such as a missing compiler, is a `UserError`.
 */
export async function buildProgram(
  workspace: Workspace,
  request: BuildRequest,
): Promise<BuildResult> {
  const { link } = workspace;
  if (link) {
    const { signal, ...rest } = request;
    return withAborted(signal, async (aborted) => (await link.services()).build(rest, aborted));
  }
  await workspace.fs.stat(request.file).catch((cause: unknown) => {
    throw new UserError(`Could not build ${request.file}: ${reasonFor(cause)}.`, { cause });
  });
  const layout = await findLayout(workspace, request.file, request.test?.root);
  return withoutBuildingAhead(() => new Build(workspace, request, layout).run());
}

/** The remote end's half of `buildProgram`. */
export function serveBuild(
  workspace: Workspace,
  request: BuildRequest,
  aborted: Aborted,
): Promise<BuildResult> {
  return buildProgram(workspace, { ...request, signal: signalOf(aborted) });
}
