// C and C++ sources that test the others, with a `main` of their own or googletest's.
import path from "node:path/posix";
import { isSource } from "../../../run/c/layout.ts";
import { outlineOf } from "../../../run/c/outline.ts";
import { DEFAULT_RULES } from "../../assignment.ts";
import { CHECKS_SOMETHING } from "../program.ts";
import { isHidden, type Search, testName, untaken } from "./format.ts";

const NAMED_AS_TEST = /^(test|check_)|(^|[_.-])tests?$|[a-z\d]Tests?$|^Test/;
/** A framework that is kept with the tests has tests and examples of its own. */
const VENDORED = /\/(unity|googletest|gtest|vendor|third[_-]?party|extern(al)?|_deps|build)\//i;
const GOOGLETEST = /^\s*(TEST|TEST_F|TEST_P|TYPED_TEST)\s*\(/m;
/** These put a `main` into the source that includes them, or have a library with one. */
const BRINGS_MAIN =
  /#\s*define\s+(CATCH_CONFIG_MAIN|DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN)\b|#\s*include\s*["<](acutest\.h|criterion\/)|^\s*UTEST_MAIN\b/m;

function librariesFor(includes: readonly string[]): string {
  const uses = (folder: string): boolean => includes.some((name) => name.startsWith(`${folder}/`));
  if (uses("gmock")) return "-lgmock_main -lgmock -lgtest";
  return uses("gtest") ? "-lgtest_main -lgtest" : "";
}

export async function findPrograms(search: Search): Promise<void> {
  const { files, assignment, drafts, notes } = search;
  const isNamed = (name: string): boolean => NAMED_AS_TEST.test(path.parse(name).name);
  // A lone test.c beside the sources is usually a beginner's scratch file.
  const beside = (await files.list(".", 0)).filter(
    (name) => /^test_|_test\./.test(name) && !assignment?.files.includes(name),
  );
  for (const name of [...beside, ...(await untaken(search))].filter(isSource)) {
    if (VENDORED.test(name)) continue;
    const text = await files.text(name);
    const { defines, includes } = outlineOf(text);
    const libraries = librariesFor(includes);
    const isGoogletest = libraries !== "" && GOOGLETEST.test(text);
    const hasMain = defines.includes("main") || BRINGS_MAIN.test(text);
    // A program that is not named as a test, and checks nothing, may generate inputs.
    const checks = CHECKS_SOMETHING.test(text) || (isNamed(name) && !beside.includes(name));
    if (!isGoogletest && !(hasMain && checks)) {
      if (!hasMain && isNamed(name) && /\bTEST_ASSERT/.test(text)) {
        notes.push(`${name} is not run by itself: it has no main function.`);
      }
      continue;
    }
    const LDLIBS = `${assignment?.flags.LDLIBS ?? ""} ${libraries}`.trim();
    drafts.push({
      name: testName(name.replace(/\.[^.]+$/, "")),
      format: "program",
      place: { path: files.pathOf(name), line: 0 },
      hidden: isHidden(name),
      target: {
        key: name,
        kind: "test",
        file: name,
        fast: assignment?.checks === false,
        env: { ...assignment?.flags, ...(LDLIBS && { LDLIBS }) },
      },
      args: [],
      input: Buffer.alloc(0),
      expected: { rules: DEFAULT_RULES, code: 0 },
    });
  }
}
