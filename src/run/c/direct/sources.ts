// How sources are compiled and linked where no build file says.
import { cached } from "../../../base/async.ts";
import { keyOf } from "../cache.ts";
import { isCpp, isSource, stemOf } from "../layout.ts";
import { type LinkStep, runLinker } from "../link.ts";
import type { Project } from "../project.ts";
import { type CompilationUnit, Units } from "../units.ts";
import type { Variant } from "../variant.ts";
import { flagsUnderTest } from "./other-mains.ts";

/** A request's own file may be of any name, and a C++ runner compiles it as C++. */
function languageOf({ request }: Project, source: string): "c" | "c++" {
  const asAsked = source === request.file && (request.language === "c++" || !isSource(source));
  return asAsked ? request.language : isCpp(source) ? "c++" : "c";
}

export class Sources {
  readonly #known = new Map<string, Promise<CompilationUnit>>();
  readonly #units: Units;

  /** `extraFlags` are what the program's headers call for. */
  constructor(
    private readonly project: Project,
    private readonly variant: Variant,
    private readonly extraFlags: readonly string[],
  ) {
    this.#units = new Units(project, variant);
  }

  get(source: string): Promise<CompilationUnit> {
    return cached(this.#known, source, () => {
      const unit = this.#compile(source);
      // A source that was compiled on a guess may never be asked for again.
      unit.catch(() => {});
      return unit;
    });
  }

  /** The sources that the program of `entry` was last linked from. */
  lastLinked(entry: string): readonly string[] | undefined {
    return this.project.cache.record.links[keyOf(entry, this.variant.name)]?.sources;
  }

  /** Links `members`, whose first is the entry, with the variant's runtime and with `libraries`. */
  async link(
    members: readonly CompilationUnit[],
    runtime: readonly string[],
    libraries: readonly string[],
  ): Promise<LinkStep> {
    const { tools, layout } = this.project;
    const units = [
      ...members.slice(0, 1),
      ...members.slice(1).sort((a, b) => (a.source < b.source ? -1 : 1)),
    ];
    const entry = units[0]?.source ?? "";
    const language = units.some((unit) => unit.language === "c++") ? "c++" : "c";
    const { command, identity } = await tools.compiler(language);
    const [before, after] = tools.linkFlags(language, this.variant.linkFlags);
    const objects = units.flatMap(({ compiled }) => compiled?.object ?? []);
    return runLinker(this.project, {
      key: keyOf(entry, this.variant.name),
      name: stemOf(entry),
      directory: layout.root,
      units,
      identity,
      command: (file) => [
        ...command,
        ...before,
        ...objects,
        ...runtime,
        ...libraries,
        ...after,
        "-o",
        file,
      ],
    });
  }

  /** Drops the guesses that have not begun, and waits for those that have. */
  async stop(): Promise<void> {
    this.#units.stop();
    await Promise.allSettled(this.#known.values());
  }

  async #compile(source: string): Promise<CompilationUnit> {
    const { tools, layout } = this.project;
    const language = languageOf(this.project, source);
    const added = [...this.variant.compileFlags, ...(await flagsUnderTest(this.project, source))];
    return this.#units.compile({
      source,
      language,
      directory: layout.root,
      compiler: await tools.compiler(language),
      flags: [...tools.compileFlags(language, added), ...layout.includeFlags, ...this.extraFlags],
      key: keyOf(source, [added, this.extraFlags]),
      listsSymbols: true,
    });
  }
}
