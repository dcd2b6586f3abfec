// Which declaration a name means at some place of a file, by C's rules of scope.
import { isSystemFile } from "../../../run/diagnostics/source-files.ts";
import {
  type BaseType,
  type Declaration,
  isMember,
  isTag,
  type RecordType,
} from "./declaration.ts";
import type { FileSummary, ParsedFile } from "./file.ts";

/** Typedefs and base classes may go round in a circle. */
const MAX_STEPS = 20;

export type Filter = (declaration: Declaration) => boolean;

export const isOrdinary: Filter = (it) => !isMember(it) && !isTag(it) && it.kind !== "label";
const isTypedef: Filter = ({ kind }) => kind === "typedef";

export class Scopes {
  /** The file and its own headers, and then the system's. */
  readonly #layers: readonly (readonly FileSummary[])[];

  constructor(
    readonly file: ParsedFile,
    readonly headers: readonly FileSummary[],
  ) {
    const system = headers.filter(({ path }) => isSystemFile(path));
    this.#layers = [[file.summary, ...headers.filter((it) => !system.includes(it))], system];
  }

  /** The declaration in the innermost block that has one before `offset`. */
  local(name: string, offset: number, fits: Filter): Declaration | undefined {
    const visible = (this.file.locals.get(name) ?? []).filter(
      (it) =>
        fits(it) &&
        (it.at <= offset || it.kind === "label" || it.kind === "parameter") &&
        it.scope!.from <= offset &&
        offset < it.scope!.to + Number(it.scope!.to === this.file.tokens.source.length),
    );
    return visible.sort((a, b) => a.scope!.from - b.scope!.from || a.at - b.at).at(-1);
  }

  /** Every declaration outside functions: the project's own, or else the system's. */
  global(name: string, fits: Filter): Declaration[] {
    for (const files of this.#layers) {
      const found = files.flatMap(({ declarations }) => declarations.get(name)?.filter(fits) ?? []);
      if (found.length > 0) return found;
    }
    return [];
  }

  find(name: string, offset: number, fits: Filter): Declaration[] {
    const local = this.local(name, offset, fits);
    return local ? [local] : this.global(name, fits);
  }

  /** The class whose members are known by their plain names at `offset`. */
  classAt(offset: number): BaseType | undefined {
    const [inner] = this.file.memberScopes
      .filter(({ from, to }) => from <= offset && offset <= to)
      .sort((a, b) => b.from - a.from);
    return inner && { name: inner.owner };
  }

  /** Follows typedefs, to a record's braces if they are in sight. */
  resolve(type: BaseType, offset: number): BaseType {
    for (let step = 0; step < MAX_STEPS && !type.record && type.name; step++) {
      const { name } = type;
      const aliases = type.isTag ? [] : this.find(name, offset, isTypedef);
      const all =
        aliases.length > 0
          ? aliases
          : this.find(name, offset, (it) => isTag(it) && it.isDefinition);
      // Two classes may each have a `Node`. Inside one of them, its own is meant.
      const inside = all.length > 1 ? this.classAt(offset)?.name : undefined;
      const own = all.find(({ owner }) => inside !== undefined && owner === inside);
      const { type: next, owner } = own ?? all[0] ?? {};
      if (!next) break;
      const isGuess = type.isGuess || (!own && all.some((it) => it.owner !== owner));
      type = { ...next, element: next.element ?? type.element, isGuess };
    }
    return type;
  }

  /** With those of its bases that it does not hide. */
  membersOf(record: RecordType, offset: number, step = 0): Declaration[] {
    const inherited = (step < MAX_STEPS / 4 ? record.bases : []).flatMap((name) => {
      const base = this.resolve({ name }, offset).record;
      return base ? this.membersOf(base, offset, step + 1) : [];
    });
    const own = new Set(record.members.map(({ name }) => name));
    return [...record.members, ...inherited.filter(({ name }) => !own.has(name))];
  }

  /** None where the type's braces are not in sight. */
  members(type: BaseType | undefined, offset: number): Declaration[] | undefined {
    const record = type && this.resolve(type, offset).record;
    return record && this.membersOf(record, offset);
  }

  /** All that `fits` at `offset`, the innermost first. A name may come several times. */
  *visible(offset: number, fits: Filter): Iterable<Declaration> {
    const locals = [...this.file.locals.keys()].flatMap((it) => this.local(it, offset, fits) ?? []);
    yield* locals.sort((a, b) => b.at - a.at);
    if (fits === isOrdinary) yield* this.members(this.classAt(offset), offset) ?? [];
    for (const { declarations, path } of this.#layers.flat()) {
      const isAbove = ({ at }: Declaration): boolean =>
        path !== this.file.summary.path || at < offset;
      for (const group of declarations.values()) {
        yield* group.filter((it) => fits(it) && isAbove(it));
      }
    }
  }
}
