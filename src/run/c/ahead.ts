// Builds in a pause of typing what the next run is likely to need. It repeats the compiles and links
// of the latest builds on the unsaved text, so it needs no make and nothing else of the project's.
import path from "node:path";
import { isWithin } from "../../base/paths.ts";
import { type Aborted, signalOf, withAborted } from "../../workspace/rpc/abort.ts";
import type { ExecResult, Workspace } from "../../workspace/workspace.ts";
import { isSystemFile } from "../diagnostics/source-files.ts";
import { inBackground, isProjects, runRestrained } from "./background.ts";
import { digest } from "./cache.ts";
import { makeObject } from "./object.ts";
import { groupFlags, isSafe } from "./safe-flags.ts";
import { Snapshot, type UnsavedTexts } from "./snapshot.ts";
import {
  type BuildTrail,
  type CompileStep,
  latestTrails,
  type ObjectAhead,
  objectKey,
  untilNextBuild,
} from "./trail.ts";

declare module "../../workspace/workspace.ts" {
  interface AgentServices {
    buildAhead(unsaved: UnsavedTexts, aborted: Aborted): Promise<void>;
  }
}

/** An edit of a common header would otherwise keep a shared server busy at every pause. */
const MAX_SOURCES = 8;
/** How long after the last debugging, or the last plain run, that kind is built besides the newer. */
const OTHER_KIND_MS = 15 * 60 * 1000;
/** With one of these, the object depends on more than the bytes of the snapshot. */
const UNREPEATABLE =
  /__(DATE|TIME|TIMESTAMP)__|__has_(include|embed)|#\s*(embed|import)|\.inc(bin|lude)\b/;
const SAFE_TO_LINK = /^-(l[\w+.-]+|no-pie|pie|static|shared|rdynamic|Wl(,--wrap=\w+)+)$/;

class BuildAhead {
  /** For each file of the last build, the one that takes its place. */
  readonly #successors = new Map<string, string>();

  constructor(
    private readonly trail: BuildTrail,
    private readonly unsaved: UnsavedTexts,
    private readonly signal: AbortSignal,
  ) {}

  async run(): Promise<void> {
    const { compiles, links, linked } = this.trail;
    const edits = await Promise.all(compiles.map((step) => this.#isEdited(step)));
    const edited = compiles.filter((_, index) => edits[index]);
    if (edited.length > MAX_SOURCES) return;
    for (const step of edited) {
      const object = await inBackground(this.signal, () => this.#compile(step));
      if (step.object && !object) return;
      if (step.object && object) this.#successors.set(step.object, object);
    }
    for (const link of links) await inBackground(this.signal, () => this.#link(link));
    const current = new Set(this.#successors.values());
    for (const [fingerprint, file] of [...linked].filter(([, each]) => !current.has(each))) {
      if (linked.delete(fingerprint)) await this.#remove(path.dirname(file));
    }
  }

  async #isEdited({ inputs, versions, object }: CompileStep): Promise<boolean> {
    // The headers of a source that had errors are not known.
    const hasFailed = !object && this.trail.links.length === 0;
    if (hasFailed || inputs.some((file) => file in this.unsaved)) return true;
    const { fs } = this.trail.workspace;
    const stats = await Promise.all(inputs.map((file) => fs.stat(file).catch(() => undefined)));
    return stats.some((stat, index) => stat?.version !== versions[index]);
  }

  async #compile(step: CompileStep): Promise<string | undefined> {
    const { workspace, objects } = this.trail;
    const { job, variant } = step;
    const isHarmless =
      !job.language.startsWith("assembler") &&
      job.compiler.command.length === 1 &&
      !path.basename(job.source).startsWith("@") &&
      this.#isHarmless([...job.compiler.command, ...job.flags], job.directory);
    if (!isHarmless) return undefined;
    const snapshot = await Snapshot.take(workspace, job, this.unsaved);
    const key = objectKey(job, variant);
    const former = objects.get(key);
    if (former?.fingerprint === snapshot.fingerprint) return former.made.object;
    const made = isRepeatable(snapshot, step) ? await this.#compileCopy(step, snapshot) : undefined;
    if (!made) return undefined;
    // A real build may have taken the former object meanwhile.
    const unused = objects.get(key)?.made.object;
    objects.set(key, made);
    if (unused) await this.#remove(unused);
    return made.made.object;
  }

  #compileCopy(
    { job, variant }: CompileStep,
    snapshot: Snapshot,
  ): Promise<ObjectAhead | undefined> {
    const { workspace, cache } = this.trail;
    return snapshot.mirrored(async ({ prefix, cwd, flags }) => {
      const source = prefix + job.source;
      const { made, output } = await makeObject(
        workspace,
        { ...job, source, directory: cwd, flags: [...flags, `-ffile-prefix-map=${prefix}=`] },
        variant,
        { object: cache.newPath(".o"), run: (words) => this.#run(words, cwd) },
      );
      if (!made) return undefined;
      // The compiler must have read only the copies, and must not have left their paths in the object.
      const isFaithful =
        made.inputs.every((file) => isWithin(prefix, file) || isSystemFile(file)) &&
        !(await workspace.fs.readFile(made.object)).includes(path.basename(prefix));
      if (!isFaithful) return void (await this.#remove(made.object));
      const original = (text: string): string => text.replaceAll(prefix, "");
      return {
        fingerprint: snapshot.fingerprint,
        output: original(output),
        made: { ...made, inputs: made.inputs.map(original) },
      };
    });
  }

  async #link({ job, file: former }: BuildTrail["links"][number]): Promise<void> {
    const { workspace, cache, linked } = this.trail;
    const commandFor = (output: string): string[] =>
      job.command(output).map((word) => this.#successors.get(word) ?? word);
    const words = commandFor("");
    const isChanged = job.command("").some((word) => this.#successors.has(word));
    if (!isChanged || !this.#isHarmless(words, job.directory)) return;
    const fingerprint = digest([job.identity, words]);
    const file = linked.get(fingerprint) ?? path.join(cache.newPath(""), job.name);
    if (!linked.has(fingerprint)) {
      await workspace.fs.mkdir(path.dirname(file));
      const { code, stdout, stderr } = await this.#run(commandFor(file), job.directory);
      // Whatever the linker has to say, it says again in the real build.
      if (code !== 0 || stdout + stderr) return this.#remove(path.dirname(file));
      linked.set(fingerprint, file);
    }
    this.#successors.set(former, file);
  }

  #isHarmless([program = "", ...args]: readonly string[], directory: string): boolean {
    const { workspace } = this.trail;
    const isOurs = (word: string): boolean =>
      /^(-o|qcs|)$/.test(word) || word.startsWith(`${workspace.info.cacheFolder}/`);
    const flags = args.filter((word) => !isOurs(word) && !SAFE_TO_LINK.test(word));
    return (
      !isProjects(workspace, path.resolve("/", program), directory) &&
      groupFlags(flags).every(isSafe)
    );
  }

  #run(words: readonly string[], cwd: string): Promise<ExecResult> {
    const { workspace, tools } = this.trail;
    return runRestrained(workspace, words, { cwd, env: tools.commandEnv, signal: this.signal });
  }

  #remove(file: string): Promise<void> {
    return this.trail.workspace.fs.remove(file, { recursive: true }).catch(() => {});
  }
}

function isRepeatable(
  { files, isComplete, endless }: Snapshot,
  { job, variant }: CompileStep,
): boolean {
  const texts = [...files.values()].map((bytes) => bytes.toString("latin1"));
  const needsFlags = (text: string): boolean =>
    job.language === "c++" && (variant.flagsForCpp?.(text).length ?? 0) > 0;
  // For `#pragma once`, gcc takes two files of one content and one age for the same file.
  const hasTwins = new Set(texts).size < texts.length;
  return (
    isComplete &&
    !endless &&
    !hasTwins &&
    !texts.some((text) => UNREPEATABLE.test(text) || needsFlags(text))
  );
}

/** Does nothing until the user has built something. What goes wrong is left for the real build to tell. */
export async function buildAhead(
  workspace: Workspace,
  unsaved: UnsavedTexts,
  signal: AbortSignal,
): Promise<void> {
  const { link } = workspace;
  if (link) {
    return withAborted(signal, async (aborted) =>
      (await link.services()).buildAhead(unsaved, aborted),
    );
  }
  const either = AbortSignal.any([signal, untilNextBuild()]);
  const own = latestTrails().filter((it) => it.workspace.info.root === workspace.info.root);
  const inUse = own.filter(
    ({ startedAt }, index) => index === 0 || Date.now() - startedAt < OTHER_KIND_MS,
  );
  for (const trail of inUse) await new BuildAhead(trail, unsaved, either).run();
}

/** The remote end's half of `buildAhead`. */
export function serveBuildAhead(
  workspace: Workspace,
  unsaved: UnsavedTexts,
  aborted: Aborted,
): Promise<void> {
  return buildAhead(workspace, unsaved, signalOf(aborted));
}
