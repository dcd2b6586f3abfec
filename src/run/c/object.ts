// Compiles one source, and finds out what it read and what it defines.
import path from "node:path";
import { UserError } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { isSystemFile } from "../diagnostics/source-files.ts";
import { type Compilation, compileObject } from "./assembly.ts";
import { asArgument } from "./layout.ts";
import type { CompiledUnit } from "./record.ts";
import type { Compiler } from "./toolchain.ts";
import type { Variant } from "./variant.ts";

export interface CompileJob {
  readonly source: string;
  readonly language: string;
  readonly directory: string;
  readonly compiler: Compiler;
  readonly flags: readonly string[];
  /** Its place in the cache's record. */
  readonly key: string;
  readonly listsSymbols?: boolean;
}

export interface ObjectResult {
  readonly output: string;
  /** Missing where the source has errors. */
  readonly made?: Omit<CompiledUnit, "fingerprint" | "output">;
}

/** These go before the project's flags. */
export function leadingFlags({ isClang }: Compiler): string[] {
  // gcc takes a precompiled header only as the first, and never checks that it is up to date.
  // It is asked for fix-its through its environment.
  return ["-include", "/dev/null", ...(isClang ? ["-fdiagnostics-parseable-fixits"] : [])];
}

/** The prerequisites in a rule that `-MMD` wrote. */
function prerequisitesIn(rule: string): string[] {
  const [firstRule = ""] = rule.replaceAll("\\\n", " ").split("\n");
  const words = firstRule.match(/(?:\\[ \t]|[^ \t])+/g) ?? [];
  return words.slice(1).map((word) => word.replace(/\\([ \t#:])|\$(\$)/g, "$1$2"));
}

async function symbolsOf(
  { info }: Workspace,
  { object, run }: Pick<Compilation, "object" | "run">,
): Promise<Pick<CompiledUnit, "defines" | "needs">> {
  // Left to itself, GNU nm loads every linker plugin, which takes longer than compiling did.
  // Only objects for link-time optimisation need one.
  let listing = await run(["nm", "--plugin", "/dev/null", "-Pg", object]);
  if (listing.code !== 0 || listing.stdout.includes("__gnu_lto")) {
    listing = await run(["nm", "-Pg", object]);
  }
  if (listing.code !== 0) {
    throw new UserError(`nm could not read what the compiler made: ${listing.stderr.trim()}`, {
      hint: "Check CC and CFLAGS.",
    });
  }
  const prefix = info.platform === "darwin" ? 1 : 0;
  const symbols = [...listing.stdout.matchAll(/^(\S+) (\S)/gm)];
  const named = (kinds: RegExp): string[] =>
    symbols
      .filter(([, , kind = ""]) => kinds.test(kind))
      .map(([, name = ""]) => name.slice(prefix));
  return { defines: named(/[^Uwv]/), needs: named(/U/) };
}

/** `target.run` runs its commands in the job's directory. */
export async function makeObject(
  workspace: Workspace,
  { source, language, directory, compiler, flags, listsSymbols }: CompileJob,
  variant: Variant,
  target: Pick<Compilation, "object" | "run">,
): Promise<ObjectResult> {
  const { object } = target;
  const rule = `${object}.d`;
  // The project's own headers may pose as the system's, which -MMD leaves out.
  const listing = flags.some((flag) => /^-(isystem|idirafter)/.test(flag)) ? "-MD" : "-MMD";
  const input = ["-x", language, asArgument(source, directory)];
  const args = [...leadingFlags(compiler), ...flags, ...input, listing, "-MT", "o", "-MF", rule];
  try {
    const { code, signal, stdout, stderr } = await compileObject(
      workspace,
      language.startsWith("assembler") ? {} : variant,
      { compiler: compiler.command, args, ...target },
    );
    if (code !== 0) {
      const silence = `${path.basename(compiler.command[0] ?? "")} failed with ${signal ?? `code ${code}`}.\n`;
      return { output: stdout + stderr || silence };
    }
    const [symbols, text] = await Promise.all([
      listsSymbols ? symbolsOf(workspace, target) : { defines: [], needs: [] },
      language === "assembler" ? "" : workspace.fs.readFile(rule),
    ]);
    const read = prerequisitesIn(text.toString())
      .map((name) => path.resolve(directory, name))
      .filter((file) => file !== "/dev/null" && (listing === "-MMD" || !isSystemFile(file)));
    return {
      output: stdout + stderr,
      made: { object, inputs: [...new Set([source, ...read])], ...symbols },
    };
  } finally {
    await workspace.fs.remove(rule).catch(() => {});
  }
}
