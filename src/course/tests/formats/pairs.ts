// NAME.in with NAME.out or NAME.ans, and perhaps NAME.args and NAME.code.
import path from "node:path/posix";
import { cached } from "../../../base/async.ts";
import { FileFault } from "../../../base/text-file.ts";
import { wordsOf } from "../../../run/c/toolchain.ts";
import { type Assignment, DEFAULT_RULES } from "../../assignment.ts";
import type { Target } from "../types.ts";
import { type Draft, isHidden, type Search, testName, untaken } from "./format.ts";

type Pair = Partial<Record<"in" | "out" | "ans" | "args" | "code", string>>;

/** What autoconf and CMake fill in, and what the compiler writes. */
const NO_TEST = /(^|\/)(Makefile|[^/]+\.(h|c|txt|cmake|pc|sh|py))\.in$/;
const ELF = "\x7fELF";

/** The files of each pair, by their path without its ending. */
export function pairsAmong(names: readonly string[]): Map<string, Pair> {
  const pairs = new Map<string, Pair>();
  for (const name of names) {
    const [, stem, ending] = /^(.+)\.(in|out|ans|args|code)$/is.exec(name) ?? [];
    if (stem && ending) {
      cached(pairs, stem, (): Pair => ({}))[ending.toLowerCase() as keyof Pair] = name;
    }
  }
  return pairs;
}

/** The project's own program. */
export function programTarget(assignment: Assignment | undefined): Target {
  return {
    key: "program",
    kind: "program",
    file: assignment?.program,
    fast: assignment?.checks === false,
    env: assignment?.flags,
  };
}

async function codeIn({ files }: Search, name: string | undefined): Promise<number> {
  const text = name ? (await files.text(name)).trim() : "0";
  if (/^\d{1,3}$/.test(text) && Number(text) < 256) return Number(text);
  throw new FileFault(files.pathOf(name ?? ""), 1, "it must hold an exit code, from 0 to 255");
}

async function draftOf(search: Search, stem: string, pair: Pair, answer: string): Promise<Draft> {
  const { files, assignment } = search;
  const rules = assignment?.compare ?? DEFAULT_RULES;
  const read = (name: string): Promise<Buffer> =>
    rules.binary ? files.bytes(name) : files.content(name);
  const name = testName(stem);
  return {
    name,
    format: "pair",
    place: { path: files.pathOf(pair.in ?? answer), line: 0 },
    answer: files.pathOf(answer),
    hidden: isHidden(stem),
    target: programTarget(assignment),
    args: pair.args ? wordsOf(await files.exactText(pair.args)) : [],
    input: pair.in ? await read(pair.in) : Buffer.alloc(0),
    expected: { rules, stdout: await read(answer), code: await codeIn(search, pair.code) },
  };
}

export async function findPairs(search: Search): Promise<void> {
  const { files, taken, notes, drafts } = search;
  // Beside the sources, a lone .in or .out is more likely something else.
  const beside = [...pairsAmong(await files.list(".", 0))].filter(
    ([, pair]) => pair.in && (pair.ans ?? pair.out),
  );
  const hasCommands = drafts.some(({ format }) => format === "classroom");
  for (const [stem, pair] of [...beside, ...pairsAmong(await untaken(search))]) {
    const answer = pair.ans ?? pair.out;
    if (!answer) {
      const lone = pair.in ?? pair.args;
      if (lone && !NO_TEST.test(lone)) {
        notes.push(`${lone} is no test: ${path.basename(stem)}.out is missing.`);
      }
      continue;
    }
    for (const name of Object.values(pair)) taken.add(name);
    if ((await files.bytes(answer)).toString("latin1", 0, ELF.length) === ELF) continue;
    if (pair.ans && pair.out) notes.push(`${pair.out} is ignored, since ${pair.ans} is there.`);
    drafts.push(await draftOf(search, stem, pair, answer));
    for (const name of hasCommands && !isHidden(stem) ? Object.values(pair) : []) {
      search.support.push({ file: files.pathOf(name), name, hidden: false, isOfPair: true });
    }
  }
}
