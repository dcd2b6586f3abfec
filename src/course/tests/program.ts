// Which file a pair's input is for.
import path from "node:path/posix";
import { isSource, stemOf } from "../../run/c/layout.ts";
import { outlineOf } from "../../run/c/outline.ts";
import type { TestFiles } from "./files.ts";

/** The languages that have a built-in runner, and how a file of each shows that it is a program. */
const SIGNS_OF_MAIN: Readonly<Record<string, RegExp>> = {
  ".go": /^func main\(/m,
  ".java": /\bvoid\s+main\s*\(/,
  ".rs": /\bfn main\(/,
  ".py": /^if __name__\b|\binput\(|\bstdin\b/m,
  ".js": /\bstdin\b|\breadFileSync\(0|\breadline\b/,
};
/** These can be run whatever they hold, if there is a runner. */
const SCRIPT = /\.(py|[cm]?js|rb|pl|php|lua|hs|ml|kt|cs|ts|r|scm|sh)$/;
const NAMED_AS_TEST = /(^|\/)(test_[^/]*|[^/]*_test\.\w+)$/;
/** What a test has, and a program about test scores has not. */
export const CHECKS_SOMETHING =
  /[aA]ssert|ASSERT|\b(EXPECT_|(REQUIRE|CHECK|TEST\w*) ?\(|ok\b|unittest|testing)/;

async function isTest(files: TestFiles, name: string): Promise<boolean> {
  return NAMED_AS_TEST.test(name) && CHECKS_SOMETHING.test(await files.text(name).catch(() => ""));
}

async function isProgram(files: TestFiles, name: string): Promise<boolean> {
  const sign = SIGNS_OF_MAIN[path.extname(name)];
  if (!sign && !isSource(name)) return false;
  const text = await files.text(name).catch(() => "");
  return sign ? sign.test(text) : outlineOf(text).defines.includes("main");
}

/**
 * The files that could be the program, by their paths from whichever of `folders` has them. C and
 * C++ come before other languages, and the files that are handed in before the rest.
 */
export async function findCandidates(
  files: TestFiles,
  folders: readonly string[],
  handedIn: readonly string[] = [],
): Promise<string[]> {
  const found = new Map<string, boolean>();
  for (const folder of folders) {
    const own = handedIn.map((name) => path.join(folder, name));
    const lists = await Promise.all([files.list(folder, 0), files.list(path.join(folder, "src"))]);
    for (const name of [...own, ...lists.flat()]) {
      const relative = path.relative(folder, name);
      if (found.has(relative) || (!own.includes(name) && (await isTest(files, name)))) continue;
      if (await files.has(name)) found.set(relative, await isProgram(files, name));
    }
  }
  const all = [...found.keys()];
  const programs = all.filter((name) => found.get(name));
  const scripts = all.filter((name) => SCRIPT.test(name));
  const choices = [
    programs.filter((name) => handedIn.includes(name)),
    programs.filter(isSource),
    programs,
    scripts.filter((name) => handedIn.includes(name)),
    // With no main anywhere, the linker's explanation is the best answer.
    all.filter(isSource).slice(0, 1),
    scripts.filter((name) => !name.endsWith(".sh")),
    scripts,
    handedIn.slice(0, 1),
  ];
  return choices.find((each) => each.length > 0) ?? [];
}

/** The only candidate; else the one that the test is named after, as `ex1/a` or `ex1-a`; else `main`. */
export function chooseProgram(candidates: readonly string[], testName: string): string | undefined {
  if (candidates.length === 1) return candidates[0];
  const name = testName.replace(/^hidden\//, "");
  const namesakes = candidates.filter((file) => {
    const stem = stemOf(file);
    const rest = name.slice(stem.length);
    return name.startsWith(stem) && (/\d$/.test(stem) ? /^(\W|_|$)/ : /^([\W_\d]|$)/).test(rest);
  });
  const longest = Math.max(...namesakes.map((file) => stemOf(file).length));
  const best = namesakes.filter((file) => stemOf(file).length === longest);
  const meant = best.length > 0 ? best : candidates.filter((file) => /^main$/i.test(stemOf(file)));
  return meant.length === 1 ? meant[0] : undefined;
}
