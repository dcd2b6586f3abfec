// Decides which of a student's files are the ones that the assignment asks for.
import path from "node:path";
import { isHeader } from "../../../run/c/layout.ts";
import { isArchive } from "./archives.ts";
import { withoutCopyNumber } from "./names.ts";

export interface Candidate {
  /** Its path in the submission, in which an archive counts as a folder. */
  readonly name: string;
  readonly data: Buffer;
}

interface Choice {
  readonly files: Map<string, Buffer>;
  /** Headers that only include one of `files`. */
  readonly aliases: Map<string, Buffer>;
  readonly notes: string[];
}

/** These belong to a project, and do not merely wrap it. */
const PROJECT_FOLDER = /^(src|include|lib|tests?)$/i;

const IN_TESTS = /(^|\/)tests?\//;

const folded = (name: string): string => name.normalize().toLowerCase();

function withoutCopyNumbers(base: string): string {
  return withoutCopyNumber(base) === base ? base : withoutCopyNumbers(withoutCopyNumber(base));
}

/** Files that could be the same have the same key. */
export const keyOf = (name: string): string => withoutCopyNumbers(folded(path.basename(name)));

/** Its ending. Notepad adds a `.txt`, which Windows then hides. */
export const kindOf = (name: string): string =>
  path.extname(keyOf(name).replace(/(\.\w+)\.txt$/, "$1"));

/** Where one file of a kind is asked for, and one is handed in, its name does not matter. */
function onlyOfItsKind(
  candidates: readonly Candidate[],
  wanted: readonly string[],
  file: string,
): Candidate | undefined {
  const isAlike = (name: string): boolean => kindOf(name) === kindOf(file);
  const alike = candidates.filter(({ name }) => isAlike(name) && !IN_TESTS.test(name));
  const isClear = kindOf(file) && alike.length === 1 && wanted.filter(isAlike).length === 1;
  return isClear ? alike[0] : undefined;
}

/** The student's sources include a header by the name that they gave it, so that name leads to it. */
function aliasFor(file: string, { name }: Candidate): [string, Buffer] | undefined {
  const [own, asked] = [withoutCopyNumbers(path.basename(name)), path.basename(file)];
  if (!isHeader(file) || own === withoutCopyNumbers(asked)) return undefined;
  return [path.join(path.dirname(file), own), Buffer.from(`#include "${asked}"\n`)];
}

/** Higher is better, and the first difference decides. */
function merits({ name }: Candidate, wanted: string): number[] {
  const [own, asked] = [name, wanted].map((each) => folded(each).split("/").reverse());
  const shared = asked!.slice(1).findIndex((folder, at) => folder !== own![at + 1]);
  const [base, askedBase] = [path.basename(name), path.basename(wanted)];
  const copyNumber = Number(/(\d+)\)?(\.[^.]*)?$/.exec(base)?.[1] ?? 0);
  return [
    shared < 0 ? asked!.length : shared,
    -own!.length,
    Number(base === askedBase),
    Number(own![0] === asked![0]),
    copyNumber,
  ];
}

function chooseWanted(candidates: readonly Candidate[], wanted: readonly string[]): Choice {
  const { files, aliases, notes }: Choice = { files: new Map(), aliases: new Map(), notes: [] };
  // `part-1.c` is no copy of `part-2.c` where both are asked for, nor is `a/x.c` one of `b/x.c`.
  const endsIn = (name: string, file: string): boolean =>
    `/${folded(name)}`.endsWith(`/${folded(file)}`);
  const couldBe = ({ name }: Candidate, file: string): boolean => {
    const [base, asked] = [name, file].map((each) => folded(path.basename(each)));
    if (endsIn(name, file)) return true;
    if (wanted.some((other) => endsIn(name, other))) return false;
    return base === asked || withoutCopyNumber(base!) === asked || keyOf(name) === asked;
  };
  // Only then can a guess cost nothing. Otherwise the starter's copy stands in.
  const hasNone = !wanted.some((file) => candidates.some((each) => couldBe(each, file)));
  for (const file of wanted) {
    const [best, ...others] = candidates
      .filter((each) => couldBe(each, file))
      .map((each) => ({ ...each, merits: merits(each, file) }))
      .sort((a, b) => b.merits.map((merit, at) => merit - a.merits[at]!).find(Boolean) ?? 0);
    const chosen = best ?? (hasNone ? onlyOfItsKind(candidates, wanted, file) : undefined);
    if (!chosen) {
      notes.push(`${file} was not handed in.`);
      continue;
    }
    files.set(file, chosen.data);
    const alias = aliasFor(file, chosen);
    if (alias && !wanted.includes(alias[0])) aliases.set(...alias);
    if (!best) notes.push(`Graded ${chosen.name} as ${file}.`);
    const rival = others.find(({ data }) => !data.equals(chosen.data));
    if (rival) notes.push(`Graded ${chosen.name}, and not ${rival.name}, which differs.`);
  }
  return { files, aliases, notes };
}

function chooseAll(candidates: readonly Candidate[]): Choice {
  let paths = candidates.map(({ name }) =>
    name.split("/").filter((part, at, all) => at === all.length - 1 || !isArchive(part)),
  );
  const isWrapped = ([first]: string[][]): boolean =>
    !!first &&
    !PROJECT_FOLDER.test(first[0]!) &&
    paths.every((each) => each.length > 1 && each[0] === first[0]);
  while (isWrapped(paths)) paths = paths.map((each) => each.slice(1));
  const files = new Map(candidates.map(({ data }, at) => [paths[at]!.join("/"), data]));
  return { files, aliases: new Map(), notes: files.size > 0 ? [] : ["No file was handed in."] };
}

export function chooseFiles(candidates: readonly Candidate[], wanted: readonly string[]): Choice {
  return wanted.length > 0 ? chooseWanted(candidates, wanted) : chooseAll(candidates);
}
