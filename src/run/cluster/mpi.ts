// Finds the MPI that is installed, and builds programs with it.
import path from "node:path/posix";
import { UserError } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { buildProgram, type BuildRequest, type BuildResult } from "../c/index.ts";
import type { Toolchain } from "../c/toolchain.ts";
import { remedyFor } from "../remedies.ts";

const MAX_SOURCE_BYTES = 4 * 2 ** 20;
const COMPILERS = { c: "mpicc", "c++": "mpicxx" };

export interface Mpi {
  readonly compiler: string;
  /** MPICH stands also for those derived from it, such as Intel MPI and MVAPICH. */
  readonly family: "openmpi" | "mpich";
}

function compilerName({ env }: Toolchain, language: BuildRequest["language"]): string {
  return env[COMPILERS[language].toUpperCase()] || COMPILERS[language];
}

export async function findMpi(
  tools: Toolchain,
  language: BuildRequest["language"],
): Promise<Mpi | undefined> {
  const compiler = await tools.which(compilerName(tools, language));
  if (!compiler) return undefined;
  const { stdout } = await tools.run([compiler, "-show"], "/");
  const isOpen = /open-?mpi|\bompi\b|-lopen-pal/i.test(stdout + compiler);
  return { compiler, family: isOpen ? "openmpi" : "mpich" };
}

/** The one that belongs to the compiler. Another MPI's would start processes that never meet. */
export async function findMpiexec(tools: Toolchain, mpi: Mpi | undefined): Promise<string> {
  const { MPIEXEC } = tools.env;
  const names = mpi ? [`mpiexec.${mpi.family}`, "mpiexec"] : [];
  const beside = names.map((name) => path.join(path.dirname(mpi?.compiler ?? ""), name));
  for (const candidate of MPIEXEC ? [MPIEXEC] : [...beside, "mpiexec"]) {
    const found = await tools.which(candidate);
    if (found) return found;
  }
  throw new UserError(remedyFor(MPIEXEC || "mpiexec"));
}

async function anyMatches(
  { fs }: Workspace,
  files: readonly string[],
  pattern: RegExp,
): Promise<boolean> {
  const read = (file: string): Promise<string> =>
    fs.readFile(file, { maxBytes: MAX_SOURCE_BYTES }).then(String, () => "");
  return (await Promise.all(files.map(read))).some((text) => pattern.test(text));
}

/** `usesMpi` is unknown where the build file hides the program's sources. */
export async function buildWithMpi(
  workspace: Workspace,
  request: BuildRequest,
  tools: Toolchain,
  mpi: Mpi | undefined,
): Promise<{ result: BuildResult; usesMpi?: boolean }> {
  const { file, language } = request;
  const seemsTo = await anyMatches(workspace, [file], /^\s*#\s*include\s*[<"]mpi\.h|\bMPI_Init/m);
  if (seemsTo && !mpi) throw new UserError(remedyFor(compilerName(tools, language)));
  const compiler = mpi && { [language === "c" ? "CC" : "CXX"]: JSON.stringify(mpi.compiler) };
  const withCompiler = { ...request, env: { ...request.env, ...compiler } };

  const result = await buildProgram(workspace, { ...withCompiler, mpi: seemsTo });
  if (!result.ok || seemsTo) return { result, usesMpi: seemsTo };
  if (!result.sources) return { result };
  if (!(await anyMatches(workspace, result.sources, /\bMPI_Init/))) {
    return { result, usesMpi: false };
  }
  // Another source starts MPI. The user has seen this build's messages, unless it now fails.
  let said = "";
  const write = (text: string): void => void (said += text);
  const again = await buildProgram(workspace, { ...withCompiler, mpi: true, write });
  if (!again.ok) request.write(said);
  return { result: again, usesMpi: true };
}
