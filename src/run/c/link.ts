// Links a program or a library in the cache, unless the last link had the very same inputs.
import path from "node:path";
import { isWithin } from "../../base/paths.ts";
import { digest } from "./cache.ts";
import { stemOf } from "./layout.ts";
import type { Project } from "./project.ts";
import type { CompilationUnit } from "./units.ts";

const LINKED = { code: 0, stdout: "", stderr: "" };

export interface LinkStep {
  /** Missing where linking failed. */
  readonly file?: string;
  readonly output: string;
}

export interface LinkJob {
  /** Its place in the cache's record. */
  readonly key: string;
  /** Of the file to make. */
  readonly name: string;
  readonly directory: string;
  readonly units: readonly CompilationUnit[];
  /** Of the compiler. */
  readonly identity?: string;
  command(output: string): readonly string[];
}

/** Whether the command reads files of the user's, which may have changed without our knowing. */
function readsUsersFiles({ workspace, tools }: Project, args: readonly string[]): boolean {
  const isOurs = (word: string): boolean => isWithin(workspace.info.cacheFolder, word);
  return (
    !!tools.env.LIBRARY_PATH ||
    args.some(
      (word) => /^-[LT]|^-Wl,.*[./]/.test(word) || (/^[^-].*\.|^[./]/.test(word) && !isOurs(word)),
    )
  );
}

export async function runLinker(project: Project, job: LinkJob): Promise<LinkStep> {
  const { tools, cache, workspace, trail } = project;
  const { key, name, directory, units } = job;
  const words = job.command("");
  const fingerprint = digest([job.identity, words]);
  const earlier = cache.record.links[key];
  const isKnown = !readsUsersFiles(project, words.slice(1));
  const note = (file: string): void => void (isKnown && trail.links.push({ job, file }));
  if (isKnown && earlier?.fingerprint === fingerprint && (await project.version(earlier.file))) {
    note(earlier.file);
    return earlier;
  }

  const ahead = isKnown ? await trail.fileFor(fingerprint) : undefined;
  // In a folder of its own, it has its own name and overwrites nothing that is running.
  const file = ahead ?? path.join(cache.newPath(""), name);
  if (!ahead) await workspace.fs.mkdir(path.dirname(file));
  const { code, stdout, stderr } = ahead ? LINKED : await tools.run(job.command(file), directory);
  const output = units.reduce(
    (text, { source, compiled }) =>
      compiled ? text.replaceAll(compiled.object, () => `${stemOf(source)}.o`) : text,
    stdout + stderr,
  );
  if (code !== 0) return { output: output || `The linker failed with code ${code}.\n` };
  cache.record.links[key] = {
    fingerprint,
    file,
    sources: units.map(({ source }) => source),
    output,
  };
  note(file);
  return { file, output };
}
