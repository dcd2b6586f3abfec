import path from "node:path";
import { cached } from "../../base/async.ts";
import { UserError } from "../../base/errors.ts";
import { printable, wrap } from "../../base/graphemes.ts";
import type { FileStat, Workspace } from "../../workspace/workspace.ts";
import type { SymbolAdvice } from "../diagnostics/build/explain.ts";
import { BuildLog } from "../diagnostics/build/log.ts";
import { relativeIfNear } from "../diagnostics/format.ts";
import { SourceFiles } from "../diagnostics/source-files.ts";
import { listed } from "../diagnostics/text.ts";
import type { Problem } from "../problem.ts";
import { BuildCache } from "./cache.ts";
import type { ProjectLayout } from "./layout.ts";
import { type Outline, outlineOf } from "./outline.ts";
import type { BuildRequest, BuiltProgram } from "./request.ts";
import { Toolchain } from "./toolchain.ts";
import { BuildTrail } from "./trail.ts";
import type { Variant } from "./variant.ts";

/** Of a longer file only the compiler reads the text. */
const MAX_OUTLINED_BYTES = 1024 * 1024;
const MAX_LISTED_PROGRAMS = 8;
/** A lab server's cores are everybody's. */
const MAX_JOBS = 8;

/** What all the steps of one build share. Each file is looked at once, so that they agree on it. */
export class Project {
  readonly tools: Toolchain;
  readonly trail: BuildTrail;
  readonly #stats = new Map<string, Promise<FileStat | undefined>>();
  readonly #listings = new Map<string, Promise<ReadonlySet<string>>>();
  readonly #outlines = new Map<string, Promise<Outline>>();

  private constructor(
    readonly workspace: Workspace,
    readonly request: BuildRequest,
    readonly layout: ProjectLayout,
    readonly cache: BuildCache,
  ) {
    this.tools = new Toolchain(workspace, request);
    this.trail = new BuildTrail(workspace, this.tools, cache);
  }

  /** `root` is the build file's folder, or else the layout's. */
  static async open(
    workspace: Workspace,
    request: BuildRequest,
    layout: ProjectLayout,
    root: string,
  ): Promise<Project> {
    return new Project(workspace, request, layout, await BuildCache.open(workspace, root));
  }

  /** How many compilers may run at once. */
  get jobs(): number {
    return Math.max(1, Math.min(this.workspace.info.cpus, MAX_JOBS));
  }

  /** Nothing for a file that is gone. */
  stat(file: string): Promise<FileStat | undefined> {
    return cached(this.#stats, file, () => this.workspace.fs.stat(file).catch(() => undefined));
  }

  async version(file: string): Promise<string | undefined> {
    return (await this.stat(file))?.version;
  }

  namesIn(folder: string): Promise<ReadonlySet<string>> {
    return cached(this.#listings, folder, async () => {
      const entries = await this.workspace.fs.readdir(folder).catch(() => []);
      return new Set(entries.map(({ name }) => name));
    });
  }

  outline(file: string): Promise<Outline> {
    return cached(this.#outlines, file, () => this.#readOutline(file));
  }

  /** For after a tool has written `files`, or any file. */
  forget(files?: readonly string[]): void {
    this.#listings.clear();
    for (const known of [this.#stats, this.#outlines]) {
      for (const file of files ?? [...known.keys()]) known.delete(file);
    }
  }

  /** Tells which of `others` are `file`, though a link may lead to either. */
  async sameFileAs(file: string, others: readonly string[]): Promise<(other: string) => boolean> {
    const version = await this.version(file);
    const namesakes = others.filter((other) => path.basename(other) === path.basename(file));
    const versions = await Promise.all(namesakes.map((other) => this.version(other)));
    const same = new Set([file, ...namesakes.filter((_, index) => versions[index] === version)]);
    return (other) => same.has(other);
  }

  /** Whether the `#include` lines of `sources` lead to `file`. Only a guess: nothing is compiled. */
  async seemsToUse(sources: Iterable<string>, file: string): Promise<boolean> {
    const reached = new Set(sources);
    for (const each of reached) {
      if (each === file) return true;
      for (const name of (await this.outline(each)).includes) {
        const beside = path.resolve(path.dirname(each), name);
        const isMeant = (header: string): boolean =>
          header.endsWith(`/${name.replace(/^(\.\.?\/)+/, "")}`);
        const meant = (await this.stat(beside))
          ? [beside]
          : [file, ...this.layout.headers].filter(isMeant);
        for (const header of meant) reached.add(header);
      }
    }
    return false;
  }

  /** How the user would name a file. */
  nameOf(file: string): string {
    return relativeIfNear(file, this.#cwd);
  }

  /** Says a sentence of our own among the compiler's. */
  say(sentence: string): void {
    this.request.write(
      `${wrap(printable(sentence), this.request.columns ?? Infinity).join("\n")}\n`,
    );
  }

  /** Shows and explains the output of tools that ran in `folder`. */
  show(output: string, folder: string, advice?: SymbolAdvice): Promise<Problem[]> {
    const { color, columns } = this.request;
    const files = new SourceFiles(this.workspace, folder, [
      ...this.layout.sources,
      ...this.layout.headers,
    ]);
    const write = (text: string): void => this.request.write(text);
    const log = new BuildLog(files, { cwd: this.#cwd, color, columns, write, advice });
    log.add(output);
    return log.end();
  }

  /** The result for a program that was built as `variant`. */
  built(
    program: string,
    { name, unchecked, env }: Variant,
    rest: Pick<BuiltProgram, "sources" | "commands" | "problems">,
  ): BuiltProgram {
    return { ok: true, program, variant: name, unchecked, env, ...rest };
  }

  /** The only one of `programs`, or the one last run, or the one that the user picks. */
  async choose(programs: readonly string[]): Promise<string> {
    const known =
      programs.length === 1
        ? programs[0]
        : programs.find((each) => each === this.cache.record.lastRun);
    const chosen = known ?? (await this.request.choose?.(programs));
    if (chosen !== undefined) return chosen;
    const names = programs.slice(0, MAX_LISTED_PROGRAMS).map((each) => this.nameOf(each));
    if (programs.length > names.length) names.push(`${programs.length - names.length} more`);
    throw new UserError(`${path.basename(this.request.file)} could mean any of ${listed(names)}.`, {
      hint: "Run the file with the main function that you want.",
    });
  }

  get #cwd(): string {
    return this.request.cwd ?? this.workspace.info.root;
  }

  async #readOutline(file: string): Promise<Outline> {
    const { outlines } = this.cache.record;
    const version = (await this.version(file)) ?? "";
    if (outlines[file]?.version === version) return outlines[file].outline;
    const text = await this.workspace.fs
      .readFile(file, { maxBytes: MAX_OUTLINED_BYTES })
      .then(String, () => "");
    const outline = outlineOf(text);
    outlines[file] = { version, outline };
    return outline;
  }
}
