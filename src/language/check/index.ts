// Checks a C or C++ file as it is in the editor, with the compiler that would build it.
import path from "node:path";
import { inBackground, runRestrained } from "../../run/c/background.ts";
import { asArgument, findLayout, isHeader, stemOf } from "../../run/c/layout.ts";
import { leadingFlags } from "../../run/c/object.ts";
import { includesIn, Snapshot, type UnsavedTexts } from "../../run/c/snapshot.ts";
import { SourceFiles } from "../../run/diagnostics/source-files.ts";
import type { Problem } from "../../run/problem.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { definesFor } from "../unbuilt.ts";
import { type CheckCommand, checkCommandFor } from "./command.ts";

const MAX_INCLUDERS_TRIED = 20;
const MAX_GUESSES = 5;
const MAX_ERRORS = 30;
const NO_SOURCE = "/dev/null";
const NOT_FOUND = /fatal error: (?:(.+): No such file or directory|'(.+)' file not found)/;

export interface CheckRequest {
  readonly file: string;
  readonly unsaved: UnsavedTexts;
}

export interface CheckResult {
  /** Each has a place, in one of `inputs`. */
  readonly problems: readonly Problem[];
  /** The file, and those of the project that it may include. */
  readonly inputs: readonly string[];
}

class Check {
  constructor(
    private readonly workspace: Workspace,
    private readonly request: CheckRequest,
    private readonly signal: AbortSignal,
  ) {}

  async run(): Promise<CheckResult | undefined> {
    const { workspace, request } = this;
    let command = await checkCommandFor(workspace, request.file);
    const source = isHeader(request.file) ? await this.#includer(command) : request.file;
    // gcc passes a source's own name on to cc1, which would read it as a file of flags.
    if (path.basename(source).startsWith("@")) return undefined;
    if (source === NO_SOURCE) {
      command = { ...command, flags: [...command.flags, "-include", request.file] };
    }
    for (let round = 0; ; round++) {
      const snapshot = await this.#snapshot(source, command);
      const { code, output } = await this.#compile(source, command, snapshot);
      const mayGuess = code !== 0 && round < MAX_GUESSES && !command.isExact;
      const guessed = mayGuess ? await this.#missingFlags(output, command, snapshot) : [];
      if (guessed.length > 0) {
        command = { ...command, flags: [...command.flags, ...guessed] };
        continue;
      }
      // A header's includer has a check of its own, if it is open.
      const inputs = [...snapshot.files.keys()].filter(
        (it) => it === request.file || it !== source,
      );
      if (code === 0 && !output) return { problems: [], inputs };
      const { problemsIn } = await import("./problems.ts");
      const all = await problemsIn(workspace, output, snapshot, command);
      if (code !== 0 && all.length === 0) return undefined;
      return { problems: all.filter(({ place }) => inputs.includes(place?.path ?? "")), inputs };
    }
  }

  /** A header may lean on what its includer has declared, so it is checked as a part of that. */
  async #includer(command: CheckCommand): Promise<string> {
    const { file } = this.request;
    const { sources } = await findLayout(this.workspace, file);
    const rank = (source: string): number => Number(stemOf(source) !== stemOf(file));
    for (const each of sources
      .toSorted((a, b) => rank(a) - rank(b))
      .slice(0, MAX_INCLUDERS_TRIED)) {
      if ((await this.#snapshot(each, command)).files.has(file)) return each;
    }
    return NO_SOURCE;
  }

  #snapshot(source: string, { directory, flags }: CheckCommand): Promise<Snapshot> {
    return Snapshot.take(this.workspace, { source, directory, flags }, this.request.unsaved);
  }

  async #compile(
    source: string,
    { compiler, directory, env }: CheckCommand,
    snapshot: Snapshot,
  ): Promise<{ code: number; output: string }> {
    if (snapshot.endless) return { code: 1, output: "" };
    return snapshot.mirrored(async ({ prefix, cwd, flags }) => {
      const words = [
        ...compiler.command,
        ...leadingFlags(compiler),
        ...flags,
        "-fsyntax-only",
        compiler.isClang ? `-ferror-limit=${MAX_ERRORS}` : `-fmax-errors=${MAX_ERRORS}`,
        source === NO_SOURCE ? source : asArgument(source, directory),
      ];
      const options = { cwd, env: { ...env, TMPDIR: prefix }, signal: this.signal };
      const { code, stderr } = await runRestrained(this.workspace, words, options);
      return { code, output: stderr.replaceAll(prefix, "") };
    });
  }

  /** Those that would mend errors, and that a build is likely to have. */
  async #missingFlags(
    output: string,
    command: CheckCommand,
    snapshot: Snapshot,
  ): Promise<string[]> {
    const folder = await this.#folderOfMissing(output, command, snapshot);
    const defines = definesFor(command.macros, output).filter((it) => !command.flags.includes(it));
    return folder ? ["-I", folder, ...defines] : defines;
  }

  /** The one header of that name in the project is meant. */
  async #folderOfMissing(
    output: string,
    command: CheckCommand,
    snapshot: Snapshot,
  ): Promise<string | undefined> {
    const [, byGcc, byClang] = NOT_FOUND.exec(output) ?? [];
    const name = byGcc ?? byClang;
    if (!name || /^[./]/.test(name)) return undefined;
    const { root, home } = this.workspace.info;
    for (const top of new Set([command.directory, root].filter((each) => each !== home))) {
      const header = await new SourceFiles(this.workspace, top).find(name);
      // A source that includes "input/alsa.h" and <alsa.h> means a library's header by the second.
      if (header && isNamesake(header, name, snapshot)) return undefined;
      const folder = header?.slice(0, -name.length - 1);
      if (folder && !command.flags.includes(folder)) return folder;
    }
    return undefined;
  }
}

/** Whether one file reaches `header` with quotes, and also includes `<name>`. */
function isNamesake(header: string, name: string, { files }: Snapshot): boolean {
  return [...files].some(([file, bytes]) => {
    const includes = includesIn(String(bytes));
    const hasHeader = includes.some((it) => it.isQuoted && `/${it.name}`.endsWith(`/${name}`));
    return (
      (hasHeader || file === header) && includes.some((it) => !it.isQuoted && it.name === name)
    );
  });
}

/** Gives nothing where the compiler could not do its work, and said nothing of the text. */
export function checkFile(
  workspace: Workspace,
  request: CheckRequest,
  signal: AbortSignal,
): Promise<CheckResult | undefined> {
  return inBackground(signal, () => new Check(workspace, request, signal).run());
}
