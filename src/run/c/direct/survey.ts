import path from "node:path";
import { isWithin } from "../../../base/paths.ts";
import { entriesOf, isSource, stemOf } from "../layout.ts";
import { type Outline, sourceName } from "../outline.ts";
import type { Project } from "../project.ts";
import { outlineUnderTest } from "./other-mains.ts";

/** In a folder with more sources than this, the ones named like included headers come first. */
const MAX_SOURCES = 1000;

/** The sources that a program could draw on, with what their text says of them. */
export class Survey {
  readonly outlines = new Map<string, Outline>();
  readonly #definers = new Map<string, string[]>();
  readonly #folders = new Set<string>();

  private constructor(private readonly project: Project) {}

  static async of(project: Project): Promise<Survey> {
    const { layout, request } = project;
    const survey = new Survey(project);
    const stems = new Set(
      [request.file, ...(await project.outline(request.file)).includes].map(stemOf),
    );
    const rank = (source: string): number => (stems.has(stemOf(source)) ? 0 : 1);
    for (const source of layout.sources) survey.#folders.add(path.dirname(source));
    await survey.#add(layout.sources.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_SOURCES));
    return survey;
  }

  /** Takes in the sources beside headers from elsewhere, such as `../common/list.h`. */
  async addBeside(headers: readonly string[]): Promise<void> {
    const folders = new Set(
      headers.map((header) => path.dirname(header)).filter((each) => !this.#folders.has(each)),
    );
    for (const folder of folders) this.#folders.add(folder);
    const entries = await Promise.all(
      [...folders].map((folder) => entriesOf(this.project.workspace, folder)),
    );
    const sources = entries.flat().filter(({ kind, name }) => kind === "file" && isSource(name));
    await this.#add(
      sources
        .map((entry) => entry.path)
        .sort()
        .slice(0, MAX_SOURCES),
    );
  }

  definersOf(symbol: string): readonly string[] {
    return this.#definers.get(sourceName(symbol)) ?? [];
  }

  isProgram(source: string): boolean {
    return this.outlines.get(source)?.isProgram ?? false;
  }

  get programs(): string[] {
    return this.definersOf("main").filter((source) => this.isProgram(source));
  }

  /** The folder of another exercise that holds `source`. tests/check.c is meant to use `src/` itself. */
  otherExerciseOf(source: string, entry: string): string | undefined {
    return this.programs
      .map((program) => path.dirname(program))
      .filter((folder) => isWithin(folder, source) && !isWithin(folder, entry))
      .find((folder) => !this.project.layout.sourceFolders.includes(folder));
  }

  /** `entry`, and the sources that it seems to call on, directly or through others. */
  likelyMembers(entry: string): Set<string> {
    const members = new Set([entry]);
    const defined = new Set<string>();
    for (const member of members) {
      const outline = this.outlines.get(member);
      for (const name of outline?.defines ?? []) defined.add(name);
      for (const name of outline?.calls ?? []) {
        if (defined.has(name)) continue;
        const definers = this.definersOf(name).filter((source) => !this.isProgram(source));
        const own = definers.filter((source) => !this.otherExerciseOf(source, entry));
        for (const source of own.length > 0 ? own : definers) members.add(source);
      }
    }
    return members;
  }

  async #add(sources: readonly string[]): Promise<void> {
    const fresh = sources.filter((source) => !this.outlines.has(source));
    const read = await Promise.all(
      fresh.map(async (source) => [source, await outlineUnderTest(this.project, source)] as const),
    );
    for (const [source, outline] of read) {
      this.outlines.set(source, outline);
      for (const name of outline.defines) {
        const definers = this.#definers.get(name);
        if (definers) definers.push(source);
        else this.#definers.set(name, [source]);
      }
    }
  }
}
