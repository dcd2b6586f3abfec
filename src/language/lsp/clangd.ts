// What only clangd needs: its flags, each file's compile command, and an index of the project.
import path from "node:path";
import * as lsp from "vscode-languageserver-protocol/node";
import { UserError } from "../../base/errors.ts";
import { compileCommandFor } from "../../run/c/commands.ts";
import { isCpp, isHeader } from "../../run/c/layout.ts";
import { safeFlags } from "../../run/c/safe-flags.ts";
import { WARNING_FLAGS } from "../../run/c/toolchain.ts";
import type { SpawnOptions, Workspace } from "../../workspace/workspace.ts";
import type { Connection } from "./connection.ts";

const HELP_MS = 10_000;
/** The background index would write into the project, and cost each user a core. */
const FLAGS = [
  "--background-index=0",
  "-j=2",
  "--log=error",
  "--pch-storage=memory",
  "--malloc-trim",
  "--use-dirty-headers",
  "--header-insertion-decorators=0",
  "--fallback-style=WebKit",
  "--completion-parse=always",
];
/** These keep it from the project's .clangd, .clang-tidy and compile_commands.json. */
const UNTRUSTED_FLAGS = ["--enable-config=0", "--clang-tidy=0", "--compile_args_from=lsp"];
const DATABASES = ["compile_commands.json", "build/compile_commands.json", "compile_flags.txt"];

/** Those that this clangd knows, less those that the user has given. */
export async function clangdFlags(
  { proc }: Pick<Workspace, "proc">,
  program: string,
  given: readonly string[],
  { isTrusted, ...options }: SpawnOptions & { isTrusted: boolean },
): Promise<string[]> {
  const signal = AbortSignal.timeout(HELP_MS);
  const { stdout } = await proc.exec(program, ["--help-hidden"], { ...options, signal });
  const nameOf = (flag: string): string => flag.replace(/^-+|=.*/g, "");
  const isKnown = (flag: string): boolean => stdout.includes(` ${flag.split("=")[0]}`);
  const isGiven = (flag: string): boolean => given.some((it) => nameOf(it) === nameOf(flag));
  return [...FLAGS, ...(isTrusted ? [] : UNTRUSTED_FLAGS)].filter(
    (flag) => isKnown(flag) && !isGiven(flag),
  );
}

interface Command {
  readonly workingDirectory: string;
  readonly compilationCommand: readonly string[];
}

export class CompileCommands {
  readonly #sent = new Map<string, Command>();
  readonly #guessed = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly connection: Connection,
    private readonly isTrusted: boolean,
  ) {}

  isCpp(file: string): boolean {
    return this.#sent.get(file)?.compilationCommand[0]?.endsWith("++") ?? isCpp(file);
  }

  /** Whether no build has yet shown the file's flags. */
  isGuessed(file: string): boolean {
    return this.#guessed.has(file);
  }

  /** clangd parses an open file again if its command has changed. */
  async send(file: string): Promise<void> {
    const command = await this.#commandFor(file);
    if (!command || JSON.stringify(command) === JSON.stringify(this.#sent.get(file))) return;
    this.#sent.set(file, command);
    const settings = { compilationDatabaseChanges: { [file]: command } };
    this.connection.notify(lsp.DidChangeConfigurationNotification.type, { settings });
  }

  /** Nothing where clangd is to find the command itself. */
  async #commandFor(file: string): Promise<Command | undefined> {
    const known = await compileCommandFor(this.workspace, file).catch((error: unknown) => {
      // The machine has no compiler.
      if (error instanceof UserError) return undefined;
      throw error;
    });
    if (!known || (known.origin === "default" && (await this.#hasDatabase()))) return undefined;
    this.#guessed[known.isExact ? "delete" : "add"](file);
    const words = known.arguments;
    const firstFlag = words.findIndex((word) => word.startsWith("-"));
    const flags = firstFlag < 0 ? [] : safeFlags(words.slice(firstFlag));
    const named = flags.includes("-x") ? flags[flags.lastIndexOf("-x") + 1] : undefined;
    const byCompiler = words.some((word) => /\+\+(-[\d.]+)?$|^-std=\w+\+\+/.test(word));
    const language = (named ? named.startsWith("c++") : isCpp(file) || byCompiler) ? "c++" : "c";
    return {
      workingDirectory: known.directory,
      compilationCommand: [
        // clangd never runs this. It reads the name, and looks for the system's headers near it.
        language === "c" ? "cc" : "c++",
        // As in a build, our warnings are added unless the build file has decided on them.
        ...(flags.some((flag) => /^-(Werror|w)$/.test(flag)) ? [] : WARNING_FLAGS),
        ...flags,
        "-Wno-unknown-warning-option",
        ...["-x", isHeader(file) ? `${language}-header` : language, file],
      ],
    };
  }

  async #hasDatabase(): Promise<boolean> {
    if (!this.isTrusted) return false;
    const { fs, info } = this.workspace;
    const stats = DATABASES.map((name) => fs.stat(path.join(info.root, name)));
    return (await Promise.allSettled(stats)).some(({ status }) => status === "fulfilled");
  }
}
