// A file's real compile command, less all that could run something of the project's.
import { isProjects, safePath } from "../../run/c/background.ts";
import { compilerWords } from "../../run/c/recipe/compiler-call.ts";
import { safeFlags } from "../../run/c/safe-flags.ts";
import { type Compiler, Toolchain, WARNING_FLAGS } from "../../run/c/toolchain.ts";
import type { SpawnOptions, Workspace } from "../../workspace/workspace.ts";
import { likelyCommandFor, type Macros } from "../unbuilt.ts";

export interface CheckCommand {
  readonly compiler: Compiler;
  readonly directory: string;
  readonly flags: readonly string[];
  readonly env: SpawnOptions["env"];
  /** Whether a build has compiled this very file with these flags. */
  readonly isExact: boolean;
  readonly macros: Macros;
}

/** Rejects with a `UserError` where the machine has no compiler. */
export async function checkCommandFor(workspace: Workspace, file: string): Promise<CheckCommand> {
  const PATH = safePath(workspace, workspace.info.root);
  const command = await likelyCommandFor(workspace, file, { PATH });
  const { directory, isExact, origin, macros } = command;
  const firstFlag = command.arguments.findIndex((word) => word.startsWith("-"));
  const given = safeFlags(command.arguments.slice(firstFlag));
  // As in a build, our warnings are added unless the build file has decided on them.
  const isDecided = origin === "default" || given.some((flag) => /^-(Werror|w)$/.test(flag));
  const flags = isDecided ? given : [...WARNING_FLAGS, ...given];

  const env = { PATH: safePath(workspace, directory), CC: "", CXX: "" };
  const tools = new Toolchain(workspace, { env });
  const [name] = compilerWords(command.arguments.slice(0, firstFlag)) ?? [];
  const named = name
    ? await tools.compilerNamed(name, directory).catch(() => undefined)
    : undefined;
  const isUsable = named && !isProjects(workspace, named.command[0]!, directory);
  const compiler = isUsable ? named : await tools.compiler(flags.at(-1) === "c++" ? "c++" : "c");
  return { compiler, directory, flags, env: tools.toolEnv, isExact, macros };
}
