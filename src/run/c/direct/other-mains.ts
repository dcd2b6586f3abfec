// A test has a `main` of its own, and so may the source that it tests. That one gets another name.
import path from "node:path";
import { isSource } from "../layout.ts";
import type { Outline } from "../outline.ts";
import type { Project } from "../project.ts";

/** Only a function called `main` may end without a `return`. */
const AS_MAIN = ["-Wno-return-type", "-Wno-missing-declarations"];

/** For a test that includes a source: its own `main` keeps the name, and an included one does not. */
const RENAMED_IF_INCLUDED = [
  "-Dmain=TTY9_MAIN(__INCLUDE_LEVEL__)",
  "-DTTY9_MAIN(level)=TTY9_MAIN_AT(level)",
  "-DTTY9_MAIN_AT(level)=main_at_level_##level",
  "-Dmain_at_level_0=main",
  ...AS_MAIN,
];

/** The other tests stay programs of their own, which share nothing. */
function isUnderTest({ request: { file, test } }: Project, source: string): boolean {
  if (!test || source === file) return false;
  return !/^(tests?|hidden)\/|^test_|_test\.\w+$/.test(path.relative(test.root, source));
}

export async function outlineUnderTest(project: Project, source: string): Promise<Outline> {
  const outline = await project.outline(source);
  if (!isUnderTest(project, source)) return outline;
  return {
    ...outline,
    isProgram: false,
    defines: outline.defines.filter((name) => name !== "main"),
  };
}

export async function flagsUnderTest(project: Project, source: string): Promise<string[]> {
  const { request, workspace } = project;
  if (!request.test) return [];
  const { defines, includes } = await project.outline(source);
  if (source !== request.file) {
    if (!defines.includes("main") || !isUnderTest(project, source)) return [];
    // Two programs may each have a function that the test needs.
    return [`-Dmain=main_of_${path.basename(source).replace(/\W/g, "_")}`, ...AS_MAIN];
  }
  if (!includes.some(isSource)) return [];
  const renamesItself = /#\s*define\s+main\b/.test(String(await workspace.fs.readFile(source)));
  return renamesItself ? [] : RENAMED_IF_INCLUDED;
}
