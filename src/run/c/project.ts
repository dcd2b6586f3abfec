import path from "node:path";
import { memoized } from "../../base/async.ts";
import { UserError } from "../../base/errors.ts";
import { printable, wrap } from "../../base/graphemes.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { SymbolAdvice } from "../diagnostics/build/explain.ts";
import { BuildLog } from "../diagnostics/build/log.ts";
import { relativeIfNear } from "../diagnostics/format.ts";
import { SourceFiles } from "../diagnostics/source-files.ts";
import { listed } from "../diagnostics/text.ts";
import { BuildCache } from "./cache.ts";
import { findLayout, type Layout } from "./layout.ts";
import { type Outline, outlineOf } from "./outline.ts";
import type { BuildRequest } from "./request.ts";
import { Toolchain } from "./toolchain.ts";

/** Of a longer file only the compiler reads the text. */
const MAX_OUTLINED_BYTES = 1024 * 1024;
const MAX_LISTED_PROGRAMS = 8;

/** What all the steps of one build share. Each file is looked at once, so that they agree on it. */
export class Project {
  readonly tools: Toolchain;

  private constructor(
    readonly workspace: Workspace,
    readonly request: BuildRequest,
    readonly layout: Layout,
    readonly cache: BuildCache,
  ) {
    this.tools = new Toolchain(workspace, request);
  }

  static async open(workspace: Workspace, request: BuildRequest): Promise<Project> {
    const layout = await findLayout(workspace, request.file);
    return new Project(workspace, request, layout, await BuildCache.open(workspace, layout.root));
  }

  /** Nothing for a file that is gone. */
  readonly version = memoized((file: string) =>
    this.workspace.fs.stat(file).then(
      (stat) => stat.version,
      () => undefined,
    ),
  );

  readonly outline = memoized((file: string) => this.#readOutline(file));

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

  /** For the output of tools that ran in `folder`. */
  log(folder: string, advice?: SymbolAdvice): BuildLog {
    const { color, columns } = this.request;
    const files = new SourceFiles(this.workspace, folder, [
      ...this.layout.sources,
      ...this.layout.headers,
    ]);
    const write = (text: string): void => this.request.write(text);
    return new BuildLog(files, { cwd: this.#cwd, color, columns, write, advice });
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
