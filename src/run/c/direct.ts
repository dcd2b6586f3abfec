// A build with no build file: find the program's sources, compile what changed, link.
import { undefinedSymbolIn } from "../diagnostics/build/explanations/linker.ts";
import { keyOf } from "./cache.ts";
import { findEntry } from "./entry.ts";
import { link, type Link } from "./link.ts";
import { Members } from "./members.ts";
import type { Project } from "./project.ts";
import { reporterEnvironment, reporterObject } from "./reporter.ts";
import type { BuildResult } from "./request.ts";
import { Survey } from "./survey.ts";
import { type Unit, Units } from "./units.ts";

interface Attempt extends Link {
  readonly units: readonly Unit[];
  readonly members?: Members;
}

type Linker = (units: readonly Unit[]) => Promise<Link>;

async function linkNeeded(project: Project, units: Units, linkAll: Linker): Promise<Attempt> {
  const { request, cache } = project;
  const survey = await Survey.of(project);
  const lastSources = (entry: string): readonly string[] | undefined =>
    cache.record.programs[keyOf(entry, request.sanitize)]?.sources;
  // Waiting to learn what each object needs would compile a chain of sources one at a time.
  const startOn = (entry: string): void => {
    for (const source of lastSources(entry) ?? survey.likelyMembers(entry)) {
      if (survey.outlines.has(source)) void units.get(source);
    }
  };
  if (survey.isProgram(request.file)) startOn(request.file);
  const entry = await findEntry(project, survey, units);
  if (entry.compiled) startOn(entry.source);
  if (survey.isProgram(entry.source) || entry.compiled?.defines.includes("main")) {
    cache.record.lastRun = entry.source;
  }

  const members = new Members(project, units, survey, entry, lastSources(entry.source) ?? []);
  await members.gather();
  for (;;) {
    const linked = await linkAll(members.units);
    const missing = linked.output.split("\n").flatMap((line) => undefinedSymbolIn(line) ?? []);
    const mayGrow = !linked.program && missing.length > 0 && !missing.includes("main");
    if (mayGrow && (await members.gatherMissing(missing))) continue;
    // The file that the user ran has its warnings shown, though the program may not need it yet.
    const ran = survey.outlines.has(request.file) ? [await units.get(request.file)] : [];
    return { ...linked, units: [...new Set([...members.units, ...ran])], members };
  }
}

function environmentFor(project: Project): Record<string, string> {
  const { request, tools } = project;
  if (!request.sanitize) return reporterEnvironment(project);
  // The leak checker cannot work under a debugger. The user's own options come last, and so win.
  const stopping = request.debug ? ["abort_on_error=1", "detect_leaks=0"] : [];
  const options = (name: string, own: string[]): Record<string, string> => ({
    [name]: [...own, ...stopping, tools.env[name]].filter(Boolean).join(":"),
  });
  return {
    ...options("ASAN_OPTIONS", ["detect_stack_use_after_return=1", "print_legend=0"]),
    ...options("UBSAN_OPTIONS", ["print_stacktrace=1"]),
  };
}

export async function buildDirectly(project: Project): Promise<BuildResult> {
  const { request, layout } = project;
  const units = new Units(project);
  const reporter = reporterObject(project, units);
  const linkAll: Linker = async (all) =>
    all.every(({ compiled }) => compiled) ? link(project, all, await reporter) : { output: "" };

  let attempt: Attempt;
  try {
    if (request.sources === "file") {
      const alone = [await units.get(request.file)];
      attempt = { ...(await linkAll(alone)), units: alone };
    } else {
      attempt = await linkNeeded(project, units, linkAll);
    }
  } finally {
    await Promise.all([units.stop(), reporter]);
  }

  const { program, members } = attempt;
  for (const remark of members?.remarks ?? []) project.say(remark);
  const log = project.log(layout.root, (symbol) => members?.advise(symbol));
  // Errors come last, where they are still in view.
  const inOrder = attempt.units.toSorted((a, b) => Number(!a.compiled) - Number(!b.compiled));
  for (const { output } of [...inOrder, attempt]) log.add(output);
  const problems = await log.end();
  if (!program) return { ok: false, problems };
  const sources = [...new Set(attempt.units.flatMap(({ compiled }) => compiled?.inputs ?? []))];
  return { ok: true, program, sources, env: environmentFor(project), problems };
}
