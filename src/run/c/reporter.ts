// The two ways of getting the crash reporter into a program: linked in, or preloaded.
import path from "node:path";
import {
  CRASH_PROGRAM_VARIABLE,
  CRASH_REPORT_VARIABLE,
  CRASH_REPORTER_SOURCE,
} from "../diagnostics/faults/crash-reporter.ts";
import { digest, keyOf } from "./cache.ts";
import type { Project } from "./project.ts";
import { wordsOf } from "./toolchain.ts";
import { Units } from "./units.ts";

/** The reporter's object; nothing where it cannot be built, and the program goes without. */
export async function reporterObject(project: Project, units: Units): Promise<string | undefined> {
  const { workspace, cache, request, tools } = project;
  if (request.sanitize || workspace.info.platform !== "linux") return undefined;
  const source = path.join(cache.folder, `reporter-${digest(CRASH_REPORTER_SOURCE)}.c`);
  const machine = wordsOf(tools.env.CFLAGS).filter((flag) =>
    /^(-m|--target=|--sysroot=)/.test(flag),
  );
  try {
    if (!cache.has(source)) await workspace.fs.writeFile(source, CRASH_REPORTER_SOURCE);
    // It has no debug information, so that no debugger or report takes it for the user's code.
    const { compiled } = await units.build(source, "c", ["-w", "-fPIC", ...machine], keyOf(source));
    return compiled?.object;
  } catch {
    return undefined;
  }
}

/** Switches the reporter on. Under a debugger it would only be in the way. */
export function reporterEnvironment({ request, cache }: Project): Record<string, string> {
  return request.debug ? {} : { [CRASH_REPORT_VARIABLE]: cache.newPath(".crash") };
}

async function reporterLibrary(project: Project): Promise<string | undefined> {
  const { cache, tools } = project;
  const object = await reporterObject(project, new Units(project));
  if (!object) return undefined;
  const earlier = cache.record.preloaded;
  if (earlier?.object === object && cache.has(earlier.library)) return earlier.library;
  const library = cache.newPath(".so");
  const { command } = await tools.compiler("c");
  const { code } = await tools.run([...command, "-shared", object, "-o", library], cache.folder);
  if (code !== 0) return undefined;
  cache.record.preloaded = { object, library };
  return library;
}

/** The environment that brings the reporter into a program that somebody else linked, where that is safe. */
export async function preloadReporter(
  project: Project,
  program: string,
): Promise<Record<string, string>> {
  const { request, tools, cache } = project;
  // The loader splits LD_PRELOAD at spaces and colons, and expands `$`.
  if (request.debug || tools.env.LD_PRELOAD || /[\s:$]/.test(cache.folder)) return {};
  const library = await reporterLibrary(project);
  if (!library) return {};
  const { stdout } = await tools.run(["nm", "-Du", program], cache.folder);
  // The loader complains of a 32-bit program, and a sanitizer insists on being loaded first.
  const suits = /^ {17}U /m.test(stdout) && !/__[atm]san_init/.test(stdout);
  return suits
    ? { ...reporterEnvironment(project), [CRASH_PROGRAM_VARIABLE]: program, LD_PRELOAD: library }
    : {};
}
