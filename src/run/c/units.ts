// Compiles sources, several at a time, unless the cache has their objects.
import path from "node:path";
import { digest } from "./cache.ts";
import { type CompileJob, makeObject, type ObjectResult } from "./object.ts";
import type { Project } from "./project.ts";
import type { CompiledUnit } from "./record.ts";
import type { Variant } from "./variant.ts";

const SEARCH_FLAG = /^-(?:I|iquote|isystem|idirafter)(.*)$/;

export interface CompilationUnit {
  readonly source: string;
  readonly language: string;
  readonly output: string;
  /** Missing where the source has errors. */
  readonly compiled?: CompiledUnit;
}

function searchFolders({ flags, directory }: CompileJob): string[] {
  return flags.flatMap((flag, at) => {
    const folder = SEARCH_FLAG.exec(flag)?.[1];
    return folder === undefined ? [] : path.resolve(directory, folder || (flags[at + 1] ?? ""));
  });
}

export class Units {
  readonly #waiting: (() => void)[] = [];
  #freeJobs: number;
  #stopped = false;

  constructor(
    private readonly project: Project,
    private readonly variant: Variant,
  ) {
    this.#freeJobs = project.jobs;
  }

  async compile(job: CompileJob): Promise<CompilationUnit> {
    const { project, variant } = this;
    const unit = await this.#compile(job);
    const inputs = unit.compiled?.inputs ?? [job.source];
    const versions = await Promise.all(inputs.map((input) => project.version(input)));
    project.trail.compiles.push({ job, variant, object: unit.compiled?.object, inputs, versions });
    return unit;
  }

  /** Drops the jobs that have not begun. */
  stop(): void {
    this.#stopped = true;
  }

  async #compile(job: CompileJob): Promise<CompilationUnit> {
    const { cache } = this.project;
    const { source, language, key } = job;
    const earlier = cache.record.units[key];
    // This also notes the inputs' versions before the compiler reads them, so that a file that is
    // saved in the meantime is compiled again next time.
    const fingerprint = await this.#fingerprint(job, earlier?.inputs ?? [source]);
    if (earlier?.fingerprint === fingerprint && cache.has(earlier.object)) {
      return { source, language, output: earlier.output, compiled: earlier };
    }
    const { output, made } = await this.#inTurn(async () => {
      const ahead = await this.project.trail.objectFor(job, this.variant);
      if (ahead) return ahead;
      const flags = await this.#flagsFor(job, earlier?.inputs ?? [source]);
      const first = await this.#compileAnew({ ...job, flags });
      // Only now are its headers known.
      const needed = first.made ? await this.#flagsFor(job, first.made.inputs) : flags;
      return needed.join() === flags.join() ? first : this.#compileAnew({ ...job, flags: needed });
    });
    if (!made) return { source, language, output };
    const compiled = { ...made, output, fingerprint: await this.#fingerprint(job, made.inputs) };
    cache.record.units[key] = compiled;
    return { source, language, output, compiled };
  }

  async #flagsFor(
    { flags, language }: CompileJob,
    inputs: readonly string[],
  ): Promise<readonly string[]> {
    const { flagsForCpp } = this.variant;
    if (!flagsForCpp || language !== "c++") return flags;
    const { fs } = this.project.workspace;
    const texts = await Promise.all(inputs.map((file) => fs.readFile(file).then(String, () => "")));
    return [...flags, ...new Set(texts.flatMap(flagsForCpp))];
  }

  async #fingerprint(job: CompileJob, inputs: readonly string[]): Promise<string> {
    const { compiler, flags, language, directory } = job;
    const folders = searchFolders(job);
    const [versions, candidates] = await Promise.all([
      Promise.all(inputs.map((input) => this.project.version(input))),
      Promise.all(inputs.map((input) => this.#candidatesFor(input, folders))),
    ]);
    return digest([compiler, flags, language, directory, inputs, versions, candidates]);
  }

  /** Every file that the `#include` lines of `input` could mean: a new one may hide the one in use. */
  async #candidatesFor(input: string, folders: readonly string[]): Promise<string[]> {
    const { project } = this;
    const { includes } = await project.outline(input);
    const found: string[] = [];
    for (const folder of includes.length > 0 ? [path.dirname(input), ...folders] : []) {
      const names = await project.namesIn(folder);
      for (const name of includes) {
        const file = path.resolve(folder, name);
        const mayExist = name.startsWith(".") || names.has(name.split("/")[0] ?? "");
        if (mayExist && (await project.stat(file))) found.push(file);
      }
    }
    return found;
  }

  #compileAnew(job: CompileJob): Promise<ObjectResult> {
    const { tools, cache, workspace, request } = this.project;
    request.onCompile?.(this.project.nameOf(job.source));
    return makeObject(workspace, job, this.variant, {
      object: cache.newPath(".o"),
      run: (words) => tools.run(words, job.directory),
    });
  }

  async #inTurn<T>(job: () => Promise<T>): Promise<T> {
    if (this.#freeJobs > 0) this.#freeJobs--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      if (this.#stopped) throw new Error("The build has ended.");
      return await job();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#freeJobs++;
    }
  }
}
