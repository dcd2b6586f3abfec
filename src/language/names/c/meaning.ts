// What a token refers to.
import { isSystemFile } from "../../../run/diagnostics/source-files.ts";
import { type Declaration, isMember, isTag, keyOf, type Meaning } from "./declaration.ts";
import { partsIn, qualifiedName } from "./declarator.ts";
import { ExpressionTypes } from "./expressions.ts";
import { type Filter, isOrdinary, type Scopes } from "./scopes.ts";
import type { Tokens } from "./tokens.ts";

const TAKES_MEMBER = /offsetof$|^container_of$|^list_(\w+_)?entry$/;

export class Meanings {
  readonly types: ExpressionTypes;
  readonly #tokens: Tokens;

  constructor(readonly scopes: Scopes) {
    this.#tokens = scopes.file.tokens;
    this.types = new ExpressionTypes(scopes, (index) => this.of(index));
  }

  of(index: number): Meaning {
    const [tokens, { scopes }] = [this.#tokens, this];
    const [name, offset, before] = [tokens.text(index), tokens.from(index), tokens.text(index - 1)];
    const own = this.#declaredAt(name, offset);
    if (own && (own.scope || isMember(own))) return { declarations: this.#withTwins(own) };
    if (tokens.isAccess(index - 1)) return this.#member(index);
    const measured = this.#measured(index);
    if (measured) return measured;
    // GNU C takes a label's address with `&&`.
    const lead = `${tokens.text(index - 3)}${tokens.text(index - 2)}${before}`;
    if (before === "goto" || (!tokens.isCpp && /[={,]&&$/.test(lead))) {
      return { declarations: scopes.find(name, offset, (it) => it.kind === "label") };
    }
    if (tokens.isTagWord(index - 1)) {
      return { declarations: scopes.find(name, offset, isTag), mayBeElsewhere: true };
    }
    if (before === "::" && !own) return this.#qualified(index);
    return { declarations: this.#ordinary(index, own), mayBeElsewhere: true };
  }

  /** The member in `offsetof(struct node, next)` and `container_of(p, Node, link)`. */
  #measured(index: number): Meaning | undefined {
    const [tokens, { scopes }] = [this.#tokens, this];
    if (tokens.text(index - 1) !== "," || tokens.text(index + 1) !== ")") return undefined;
    if (!TAKES_MEMBER.test(tokens.text((tokens.opener(index + 1) ?? 0) - 1))) return undefined;
    const name = tokens.text(index);
    const type = { name: tokens.text(index - 2), isTag: tokens.isTagWord(index - 3) };
    const declarations = scopes.members(type, tokens.from(index))?.filter((it) => it.name === name);
    return declarations?.length ? { declarations } : undefined;
  }

  #declaredAt(name: string, offset: number): Declaration | undefined {
    const { locals, summary } = this.scopes.file;
    const isHere = ({ at }: Declaration): boolean => at === offset;
    return locals.get(name)?.find(isHere) ?? summary.declarations.get(name)?.find(isHere);
  }

  /** A method has one declaration in its class, and may have another outside. */
  #withTwins(own: Declaration): Declaration[] {
    if (own.scope || !own.owner || !this.#tokens.isCpp) return [own];
    // Two fields inside braces are of two classes with one name.
    const isInside = ({ kind, owner, text }: Declaration): boolean =>
      kind === "field" && !text.includes(`${owner}::`);
    const isTwin: Filter = (it) =>
      it.owner === own.owner &&
      !isTag(it) &&
      it.parameters === own.parameters &&
      (keyOf(it) === keyOf(own) || !(isInside(it) && isInside(own)));
    return this.scopes.global(own.name, isTwin);
  }

  #member(index: number): Meaning {
    const [tokens, { scopes }] = [this.#tokens, this];
    const [name, offset] = [tokens.text(index), tokens.from(index)];
    const owner = this.types.ownerAt(index - 1);
    if (owner && scopes.resolve(owner, offset).isGuess) {
      return { declarations: scopes.global(name, isMember), isGuess: true };
    }
    const members = scopes.members(owner, offset)?.filter((it) => it.name === name) ?? [];
    if (members.length > 0) return { declarations: this.#called(members, index) };
    // `st_mtime` is a macro that stands for a member.
    const macros = scopes.global(name, (it) => it.kind === "macro" && it.parameters === undefined);
    if (macros.length > 0) return { declarations: macros };
    // The members of C++'s library are not read, and must not be taken for the project's.
    if (tokens.isCpp && owner?.name && !owner.record && owner.name.length > 1) {
      return { declarations: [] };
    }
    return { declarations: scopes.global(name, isMember), isGuess: true };
  }

  /** The name after `::`. */
  #qualified(index: number): Meaning {
    const [tokens, { scopes }] = [this.#tokens, this];
    const [name, offset] = [tokens.text(index), tokens.from(index)];
    const owner = this.types.qualifierAt(index - 1);
    const members = scopes.members({ name: owner }, offset)?.filter((it) => it.name === name);
    const fits: Filter = (it) =>
      owner === "std" ? isSystemFile(it.path) && !isMember(it) : it.owner === owner;
    return {
      declarations: this.#called(members?.length ? members : scopes.global(name, fits), index),
    };
  }

  #ordinary(index: number, own: Declaration | undefined): Declaration[] {
    const [tokens, { scopes }] = [this.#tokens, this];
    const [name, offset] = [tokens.text(index), tokens.from(index)];
    const isQualifier = qualifiedName(tokens, index).last > index;
    const local = isQualifier ? undefined : scopes.local(name, offset, isOrdinary);
    const isInitializer =
      tokens.isCpp && /^[:,] [({]$/.test(`${tokens.text(index - 1)} ${tokens.text(index + 1)}`);
    const members = (scopes.members(scopes.classAt(offset), offset) ?? []).filter(
      (it) => it.name === name && it.name !== it.owner,
    );
    if (local && !(isInitializer && local.kind === "parameter" && members.length > 0)) {
      return [local];
    }
    if (members.length > 0) return this.#called(members, index);

    const found = scopes.global(name, isOrdinary);
    const macros = found.filter(({ kind }) => kind === "macro");
    const others = found.filter(({ kind }) => kind !== "macro");
    const applies = ({ parameters, path, at }: Declaration): boolean =>
      (parameters === undefined || tokens.text(index + 1) === "(") &&
      (path !== scopes.file.summary.path || at <= offset) &&
      // The system's headers wrap many functions in macros, under conditions that seldom hold.
      !isSystemFile(path);
    if (own?.kind === "macro" || (!own && macros.some(applies)) || others.length === 0) {
      if (macros.length > 0) return macros;
    }
    if (others.length === 0) return scopes.find(name, offset, isTag);
    return own && tokens.isCpp
      ? others.filter((it) => it.parameters === own.parameters)
      : this.#called(others, index);
  }

  /** Of overloads, those with as many parameters as the call has arguments, if there are any. */
  #called(declarations: Declaration[], index: number): Declaration[] {
    const tokens = this.#tokens;
    if (!tokens.isCpp || tokens.text(index + 1) !== "(") return declarations;
    const count = partsIn(tokens, index + 1).length;
    const fitting = declarations.filter(({ parameters }) => parameters === count);
    return fitting.length > 0 ? fitting : declarations;
  }
}
