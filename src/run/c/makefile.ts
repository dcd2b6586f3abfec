// What a Makefile builds, read from make's own database so that no rule is second-guessed.
import path from "node:path";
import { isHeader, isSource, stemOf } from "./layout.ts";

const NOT_A_PROGRAM =
  /\.(o|a|so|d|lo|la|gch|s|i|mk|[ch]|cc|cpp|hpp|pdf|tex|txt|zip|tar|gz)$|\.so\.|%|^\.[A-Z_]+$|^\.\w+\.\w+$/;

export class Makefile {
  readonly defaultGoal: string;
  readonly file: string;
  /** The prerequisites of each target, all by their names in the Makefile. */
  readonly #rules = new Map<string, string[]>();

  /** `database` is what `make -p` printed in `folder`. */
  constructor(
    private readonly database: string,
    readonly folder: string,
    private readonly isBroken: boolean,
  ) {
    this.defaultGoal = /^\.DEFAULT_GOAL :?= (.*)$/m.exec(database)?.[1] ?? "";
    const name = /^MAKEFILE_LIST :?= +(\S+)/m.exec(database)?.[1];
    this.file = path.resolve(folder, name ?? "Makefile");
    const files = database.slice(database.lastIndexOf("\n# Files\n"));
    for (const [, target = "", rest = ""] of files.matchAll(
      /^(?<!# Not a target:\n)([^#\s][^:=\n]*)::?(?: ([^=\n]*))?$/gm,
    )) {
      const prerequisites = rest.split("|")[0]?.split(" ").filter(Boolean) ?? [];
      this.#rules.set(target, [...(this.#rules.get(target) ?? []), ...prerequisites]);
    }
  }

  /** The targets that are files made directly from sources or objects. */
  get programs(): string[] {
    const phony = this.prerequisitesOf(".PHONY");
    const isCode = (name: string): boolean => isSource(name) || /\.[oa]$/.test(name);
    return [...this.#rules]
      .filter(
        ([target, prerequisites]) =>
          !NOT_A_PROGRAM.test(target) && !phony.includes(target) && prerequisites.some(isCode),
      )
      .map(([target]) => target)
      .sort();
  }

  prerequisitesOf(target: string): readonly string[] {
    return this.#rules.get(target) ?? [];
  }

  /** `target` and all that it is made from. */
  closureOf(target: string): Set<string> {
    const closure = new Set([target]);
    for (const each of closure) for (const next of this.prerequisitesOf(each)) closure.add(next);
    return closure;
  }

  /** An object stands for the source and the header of its name, which make may not have sought yet. */
  isMadeFrom(target: string, file: string): boolean {
    const object = isSource(file) || isHeader(file) ? `${stemOf(file)}.o` : undefined;
    return [...this.closureOf(target)].some(
      (name) => path.resolve(this.folder, name) === file || path.basename(name) === object,
    );
  }

  /** False only where nothing in the Makefile could lead to `source` being compiled. */
  mayBuild(source: string): boolean {
    if (this.isBroken) return true;
    const { name, base, ext } = path.parse(source);
    const text = this.database.replace(/^#.*/gm, "");
    const words = new Set(text.split(/[\s/=:]+/));
    const delegates = /^\t.*(\$[({](MAKE|CMAKE_COMMAND)[)}]|\bmake\b)/m.test(text);
    return (
      delegates ||
      this.#rules.has(name) ||
      [base, `${name}.o`, `*${ext}`].some((word) => words.has(word))
    );
  }
}
