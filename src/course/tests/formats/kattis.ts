// A problem in Kattis's format: pairs under data/sample and data/secret, and problem.yaml.
import path from "node:path/posix";
import { cached } from "../../../base/async.ts";
import { UserError } from "../../../base/errors.ts";
import { ifString, valueAt } from "../../../base/values.ts";
import { isSource } from "../../../run/c/layout.ts";
import type { TestFiles } from "../files.ts";
import { findCandidates } from "../program.ts";
import type { KattisRules, Target, TestCase, TestLimits, Validator } from "../types.ts";
import { readYaml, type Search } from "./format.ts";
import { pairsAmong, programTarget } from "./pairs.ts";

const NO_VALIDATOR =
  "This problem's own validator is not here, and it may accept other answers than the expected one.";
const VALIDATORS = ["output_validator", "output_validators"];
const USUAL_MEMORY_MB = 2048;
const ACCEPTED = "submissions/accepted";
/** Kattis lets the stack take all of the memory. */
const STACK_MB = 512;

const isSecret = (name: string): boolean => name.startsWith("data/secret/");

/** Older problems have a line of words, and newer ones a list. */
function wordsAt(tree: unknown, ...keys: string[]): string[] | undefined {
  const value = keys.map((key) => valueAt(tree, [key])).find((each) => each !== undefined);
  return Array.isArray(value) ? value.map(String) : ifString(value)?.split(/\s+/).filter(Boolean);
}

/** `isOwn` is for the flags of a problem's own validator, which may be any. */
function rulesOf(flags: readonly string[], isOwn: boolean): KattisRules {
  let rules: KattisRules = { kind: "kattis" };
  for (let at = 0; at < flags.length; at++) {
    const flag = flags[at] ?? "";
    const [isTolerance, kind] = /^float_(?:(absolute|relative)_)?tolerance$/.exec(flag) ?? [];
    const value = isTolerance ? Number(flags[++at]) : NaN;
    if (flag === "case_sensitive") rules = { ...rules, caseSensitive: true };
    else if (flag === "space_change_sensitive") rules = { ...rules, spaceSensitive: true };
    else if (value >= 0) {
      rules = { ...rules, ...(kind ? { [kind]: value } : { absolute: value, relative: value }) };
    } else if (!isOwn) {
      throw new UserError(
        `Kattis's validator ${isTolerance ? "needs a number after" : "has no flag"} ${flag}.`,
        {
          hint: "Correct it in problem.yaml, or in the YAML file beside the tests.",
        },
      );
    }
  }
  return rules;
}

async function limitsOf(
  { files, assignment }: Search,
  problem: unknown,
): Promise<Partial<TestLimits>> {
  const limit = (key: string): number => Number(valueAt(problem, ["limits", key]));
  const older = (await files.has(".timelimit")) ? Number(await files.text(".timelimit")) : NaN;
  const limits = {
    seconds: limit("time_limit") || older,
    memoryMB: limit("memory") || (assignment ? NaN : USUAL_MEMORY_MB),
    outputKB: Math.min(limit("output"), 64) * 1024,
  };
  return Object.fromEntries(
    Object.entries(limits).filter(([, value]) => value > 0 && value < 2 ** 20),
  );
}

/** In a problem as its author keeps it, the program is one of the accepted ones. */
async function targetOf({ files, assignment }: Search): Promise<Target> {
  const target = programTarget(assignment);
  if (assignment || (await findCandidates(files, ["."])).length > 0) return target;
  const [name] = await findCandidates(files, [ACCEPTED]);
  return name ? { ...target, file: `${ACCEPTED}/${name}` } : target;
}

/** Where the problem has one, its validator, or else a sentence on why that cannot be run. */
async function validatorIn(
  files: TestFiles,
): Promise<Omit<Validator, "flags"> | string | undefined> {
  // A teacher who wants students to have it keeps it in the starter.
  const folders = [...VALIDATORS, ...VALIDATORS.map((name) => `starter/${name}`)];
  const lists = await Promise.all(folders.map((folder) => files.list(folder)));
  const at = lists.findIndex(({ length }) => length > 0);
  const [folder, paths] = [folders[at], lists[at]];
  if (!folder || !paths) return undefined;
  const names = paths.map((name) => path.relative(folder, name));
  const scripts = names.filter((name) => name.endsWith(".py"));
  const mains = scripts.filter(
    (name) => scripts.length === 1 || /(^|\/)(__)?main(__)?\.py$/.test(name),
  );
  const sources = names.some(isSource) ? names.filter(isSource) : mains;
  const isOlder = folder.endsWith("s");
  if (isOlder && new Set(sources.map((name) => name.split("/")[0])).size > 1) {
    return "The problem has several validators, and tty9 runs only one";
  }
  if (sources.length === 0 || names.some((name) => /^([^/]+\/)?(build|run)$/.test(name))) {
    return "The problem's validator is not plain C, C++ or Python";
  }
  const contents = names.map(
    async (name) => [name, await files.bytes(`${folder}/${name}`)] as const,
  );
  return { files: Object.fromEntries(await Promise.all(contents)), sources };
}

/** For a run in the problem's own folder. Grading tests the students' programs instead. */
export function noteOnAccepted(cases: readonly TestCase[]): string[] {
  const file = cases.find(({ format }) => format === "kattis")?.target.file;
  if (!file?.startsWith(`${ACCEPTED}/`)) return [];
  return [`There is no program beside problem.yaml, so this tests ${file}.`];
}

export async function findKattis(search: Search): Promise<void> {
  const { files, drafts, notes } = search;
  const pairs = pairsAmong([
    ...(await files.list("data/sample")),
    ...(await files.list("data/secret")),
  ]);
  if (pairs.size === 0) return;
  const problem = await readYaml(files, "problem.yaml");
  const kinds = [...(wordsAt(problem, "type") ?? []), ...(wordsAt(problem, "validation") ?? [])];
  const kind = kinds.find((each) => /^(interactive|multi-pass|submit-answer)$/.test(each));
  const isOwn =
    kinds.includes("custom") ||
    (await files.has("output_validator", "folder")) ||
    (await files.has("starter/output_validator", "folder"));
  const own = isOwn ? await validatorIn(files) : undefined;
  const caveat = isOwn && !own ? NO_VALIDATOR : undefined;
  if (caveat && !kind) notes.push(caveat);
  const obstacle = kind ? `The problem is ${kind}, which tty9 cannot judge` : ifString(own);
  if (kinds.some((each) => /^scor(e|ing)$/.test(each))) {
    notes.push("This problem's scoring by groups is ignored: each test counts alone.");
  }
  if (await files.has("include", "folder")) {
    notes.push("The code in include/ is not added to the program.");
  }
  const [target, limits] = [await targetOf(search), await limitsOf(search, problem)];

  const configs = new Map<string, Promise<unknown>>();
  /** From the test's own YAML file, or else from that of the nearest group that says. */
  const inherited = async (stem: string, ...keys: string[]): Promise<string[]> => {
    const names = [`${stem}.yaml`];
    for (let at = path.dirname(stem); at !== "."; at = path.dirname(at)) {
      names.push(`${at}/test_group.yaml`, `${at}/testdata.yaml`);
    }
    const trees = await Promise.all(
      names.map((name) => cached(configs, name, () => readYaml(files, name))),
    );
    if (!isSecret(stem)) names.forEach((name, at) => trees[at] && search.publicFiles.add(name));
    return trees.map((tree) => wordsAt(tree, ...keys)).find(Boolean) ?? [];
  };
  for (const [stem, pair] of pairs) {
    if (!pair.in || !pair.ans) {
      if (pair.in) notes.push(`${pair.in} is no test: ${path.basename(stem)}.ans is missing.`);
      continue;
    }
    const hidden = isSecret(stem);
    const flags = [
      ...(wordsAt(problem, "validator_flags") ?? []),
      ...(await inherited(stem, "output_validator_args", "output_validator_flags")),
    ];
    const hasFiles = await files.has(`${stem}.files`, "folder");
    drafts.push({
      name: stem.slice("data/".length),
      format: "kattis",
      place: { path: files.pathOf(pair.in), line: 0 },
      answer: files.pathOf(pair.ans),
      hidden,
      // The secret tests are large, and their time limit is for optimised code.
      target: hidden ? { ...target, key: "fast", fast: true } : target,
      args: await inherited(stem, "args"),
      input: await files.content(pair.in),
      expected: {
        rules: rulesOf(flags, isOwn),
        stdout: await files.content(pair.ans),
        code: 0,
        validator: typeof own === "object" ? { ...own, flags } : undefined,
        caveat,
      },
      limits,
      stackMB: STACK_MB,
      unsupported: obstacle ?? (hasFiles ? "It needs files of its own" : undefined),
    });
  }
}
