// Finds the definition of a name in the project's other files, as a linker would.
import { isSource, stemOf } from "../../../run/c/layout.ts";
import { isSystemFile } from "../../../run/diagnostics/source-files.ts";
import { distance } from "../../project-files.ts";
import { inBatches } from "../texts.ts";
import { type Declaration, isMember, isTag, keyOf, type Meaning } from "./declaration.ts";
import type { FileSummary } from "./file.ts";
import type { Meanings } from "./meaning.ts";
import type { CProject } from "./project.ts";

const hasMain = ({ declarations }: FileSummary): boolean =>
  declarations.get("main")?.some(({ kind, isDefinition }) => kind === "function" && isDefinition) ??
  false;

function couldDefine(known: Declaration | undefined, other: Declaration): boolean {
  if (!other.isDefinition || (other.isStatic && isSource(other.path))) return false;
  if (!known) return !isMember(other);
  if (isTag(known)) return isTag(other);
  // C's `f()` says nothing of the parameters.
  const isOverload = known.kind === "method" && known.parameters !== other.parameters;
  return other.owner === known.owner && other.kind !== "macro" && !isTag(other) && !isOverload;
}

/** The meaning of the token at `index`, with its definition where that is in another file. */
export async function linkedMeaning(
  project: CProject,
  meanings: Meanings,
  index: number,
): Promise<Meaning> {
  const meaning = meanings.of(index);
  const { summary, tokens } = meanings.scopes.file;
  const [known] = meaning.declarations;
  const isSettled = meaning.declarations.some(
    (it) => it.isDefinition || it.isStatic || isSystemFile(it.path),
  );
  if (isSettled || (!known && !meaning.mayBeElsewhere)) return meaning;

  const name = tokens.text(index);
  const isWanted = (it: Declaration): boolean =>
    couldDefine(known, it) &&
    (known !== undefined || tokens.isCpp || isTag(it) === tokens.isTagWord(index - 1));
  const files = await inBatches(await project.filesMentioning(name), project.summaryOf);
  // A folder of exercises holds many programs, and each may have a function of this name.
  const definers = files.filter(
    (it) =>
      it.declarations.get(name)?.some(isWanted) &&
      (it.path === summary.path || !(hasMain(it) && hasMain(summary))),
  );
  const declaring = new Set(meaning.declarations.map(({ path }) => path));
  const claims = await inBatches(definers, async (file) => {
    const seen = [file, ...(await project.headersOf(file))];
    const sharesHeader = seen.some(({ path }) => declaring.has(path));
    const isNamesake = [...declaring].some((header) => stemOf(header) === stemOf(file.path));
    const merit =
      4 * Number(sharesHeader) + Number(isNamesake) - distance(summary.path, file.path) / 2;
    return { file, sharesHeader, merit };
  });
  const top = Math.max(...claims.map(({ merit }) => merit));
  const best = claims.filter(({ merit }) => merit === top);
  const definitions = best.flatMap(({ file }) => file.declarations.get(name)!.filter(isWanted));
  const isSure = known !== undefined && (claims.length <= 1 || best.every((it) => it.sharesHeader));
  const all = new Map([...meaning.declarations, ...definitions].map((it) => [keyOf(it), it]));
  return {
    declarations: [...all.values()],
    isGuess: meaning.isGuess || (claims.length > 0 && !isSure),
  };
}
