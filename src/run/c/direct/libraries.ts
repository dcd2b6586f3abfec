// Links the installed libraries that a program needs, found from the headers that it includes.
import path from "node:path";
import { undefinedSymbolIn } from "../../diagnostics/build/explanations/linker.ts";
import { listed } from "../../diagnostics/text.ts";
import { digest } from "../cache.ts";
import type { LinkStep } from "../link.ts";
import type { Project } from "../project.ts";
import type { RecordedLibrary } from "../record.ts";
import type { CompilationUnit } from "../units.ts";
import type { Packages } from "./packages.ts";

export interface LinkWithLibraries extends LinkStep {
  readonly libraries: readonly RecordedLibrary[];
}

export const missingIn = ({ output }: LinkStep): string[] =>
  output.split("\n").flatMap((line) => undefinedSymbolIn(line) ?? []);

/** The names in the `#include` lines of `units` that are not those of the project's own modules. */
export async function outsideHeaders(
  project: Project,
  units: readonly CompilationUnit[],
): Promise<string[]> {
  const inputs = [...new Set(units.flatMap(({ source, compiled }) => compiled?.inputs ?? source))];
  const outlines = await Promise.all(inputs.map((input) => project.outline(input)));
  const isOwn = (name: string): boolean =>
    project.layout.sources.some(
      (source) => path.basename(source, path.extname(source)) === path.parse(name).name,
    ) && inputs.some((input) => input.endsWith(`/${path.basename(name)}`));
  return [...new Set(outlines.flatMap(({ includes }) => includes))].filter(
    (name) => !name.startsWith(".") && !isOwn(name),
  );
}

/** A library stays only if it defines something that was missing. */
export async function linkWithLibraries(
  project: Project,
  packages: Packages,
  units: readonly CompilationUnit[],
  link: (flags: readonly string[]) => Promise<LinkStep>,
): Promise<LinkWithLibraries> {
  const attempt = async (libraries: readonly RecordedLibrary[]): Promise<LinkWithLibraries> => ({
    ...(await link(libraries.flatMap(({ flags }) => flags))),
    libraries,
  });
  const entry = units[0]?.source ?? "";
  const headers = await outsideHeaders(project, units);
  const { libraries: remembered } = project.cache.record;
  if (remembered[entry]?.headers === digest(headers)) {
    const again = await attempt(remembered[entry].chosen);
    if (again.file) return again;
  }
  delete remembered[entry];

  let best = await attempt([]);
  for (const header of headers) {
    const missing = missingIn(best).filter((symbol) => symbol !== "main");
    if (missing.length === 0) break;
    for await (const flags of packages.linkFlagsFor(header)) {
      const next = await attempt([...best.libraries, { header, flags }]);
      const left = missingIn(next);
      if (!next.file && (left.length === 0 || missing.every((symbol) => left.includes(symbol)))) {
        continue;
      }
      best = next;
      break;
    }
  }
  if (best.file && best.libraries.length > 0) {
    remembered[entry] = { headers: digest(headers), chosen: best.libraries };
  }
  return best;
}

export function describeLibraries(libraries: readonly RecordedLibrary[]): string {
  const named = (flags: readonly string[]): string =>
    flags.filter((flag) => /^-[lf]/.test(flag)).join(" ");
  const all = listed(libraries.map(({ header, flags }) => `${named(flags)} for <${header}>`));
  const isMpi = libraries.some(({ header }) => header === "mpi.h");
  return `Linking with ${all}.${isMpi ? " This runs one process: for several, use the runner C (MPI)." : ""}`;
}
