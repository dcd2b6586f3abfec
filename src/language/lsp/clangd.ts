// What only clangd needs: its flags, each file's compile command, and an index of the project.
import path from "node:path";
import type { Text } from "@codemirror/state";
import * as lsp from "vscode-languageserver-protocol/node";
import { reportFailure, UserError } from "../../base/errors.ts";
import { isCpp, isHeader } from "../../run/c/layout.ts";
import { safeFlags } from "../../run/c/safe-flags.ts";
import { WARNING_FLAGS } from "../../run/c/toolchain.ts";
import type { SpawnOptions, Workspace } from "../../workspace/workspace.ts";
import { definesFor, isAboutGuess, likelyCommandFor, type Macros } from "../unbuilt.ts";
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

const messageText = (message: lsp.Diagnostic["message"]): string =>
  typeof message === "string" ? message : message.value;

interface Command {
  readonly workingDirectory: string;
  readonly compilationCommand: readonly string[];
}

export class CompileCommands {
  readonly #sent = new Map<string, Command>();
  /** The files whose flags no build has shown, with the macros that their errors have called for. */
  readonly #guessed = new Map<string, { macros: Macros; defines: Set<string> }>();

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

  /**
   * The diagnostics that do not come from a guess of flags. It gives nothing where they lead to a
   * better guess, since clangd will then report again.
   */
  sift(file: string, text: Text, all: readonly lsp.Diagnostic[]): lsp.Diagnostic[] | undefined {
    const guess = this.#guessed.get(file);
    if (!guess) return [...all];
    const { macros, defines } = guess;
    const lines = all
      .filter(({ severity }) => severity === lsp.DiagnosticSeverity.Error)
      .map(({ range, message }) => {
        const line = range.start.line < text.lines ? text.line(range.start.line + 1).text : "";
        return `${line} ${messageText(message)}`;
      });
    const missing = definesFor(macros, lines.join("\n")).filter((it) => !defines.has(it));
    if (missing.length === 0) {
      return all.filter(({ message }) => !isAboutGuess(macros, messageText(message)));
    }
    for (const flag of missing) defines.add(flag);
    this.send(file).catch(reportFailure);
    return undefined;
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
    const known = await likelyCommandFor(this.workspace, file).catch((error: unknown) => {
      // The machine has no compiler.
      if (error instanceof UserError) return undefined;
      throw error;
    });
    if (!known || (known.origin === "default" && (await this.#hasDatabase()))) return undefined;
    const { macros } = known;
    const defines = (macros.size > 0 && this.#guessed.get(file)?.defines) || new Set<string>();
    if (known.isExact) this.#guessed.delete(file);
    else this.#guessed.set(file, { macros, defines });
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
        ...defines,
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
