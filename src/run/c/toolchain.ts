import path from "node:path";
import { cached } from "../../base/async.ts";
import { errorCode, UserError } from "../../base/errors.ts";
import type { ExecResult, SpawnOptions, Workspace } from "../../workspace/workspace.ts";
import { remedyFor } from "../remedies.ts";
import type { BuildRecipe, BuildRequest } from "./request.ts";
import { type ToolOutput, transcriptOf } from "./transcript.ts";

type Language = BuildRecipe["language"];

const LANGUAGES = {
  c: { variable: "CC", flags: "CFLAGS", compilers: ["gcc", "cc", "clang"] },
  "c++": { variable: "CXX", flags: "CXXFLAGS", compilers: ["g++", "c++", "clang++"] },
} as const;

// DWARF 4 is the newest that every valgrind and addr2line on a lab server reads.
export const DEBUG_FLAGS = ["-g", "-gdwarf-4"];
export const WARNING_FLAGS = ["-Wall", "-Wextra", "-Wno-unused-parameter", "-Wno-sign-compare"];

/** Variables that change what a compiler does, though no flag shows it. */
const HIDDEN_INPUTS = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"];

export interface Compiler {
  /** The program and its first arguments, as in `ccache gcc`. */
  readonly command: readonly string[];
  /** Differs when the compiler is upgraded or told to look elsewhere. */
  readonly identity: string;
  readonly isClang: boolean;
}

export const isLibraryFlag = (word: string): boolean => /^-l./.test(word);

/** Splits at spaces outside quotes, and removes the quotes. Nothing is expanded. */
export function wordsOf(text = ""): string[] {
  const words = text.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|\S)+/g) ?? [];
  return words.map((word) =>
    word.replace(
      /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/g,
      (_, double?: string, single?: string, escaped?: string) =>
        double?.replace(/\\(["\\])/g, "$1") ?? single ?? escaped ?? "",
    ),
  );
}

function asRemedy(command: string, cause: unknown): unknown {
  const isMissing = !(cause instanceof UserError) && errorCode(cause) === "ENOENT";
  return isMissing ? new UserError(remedyFor(command), { cause }) : cause;
}

/** The compilers and flags that a request's environment asks for. */
export class Toolchain {
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Has tools speak English, which explanations are matched against, in the user's encoding. */
  readonly toolEnv: SpawnOptions["env"];
  readonly #compilers: Partial<Record<Language, Promise<Compiler>>> = {};
  readonly #named = new Map<string, Promise<Compiler>>();
  /** What a Makefile exports to its commands. */
  #exported: Readonly<Record<string, string>> = {};

  constructor(
    private readonly workspace: Workspace,
    private readonly request: Pick<BuildRequest, "env" | "signal">,
  ) {
    this.env = { ...workspace.info.env, ...request.env };
    const LC_CTYPE = this.env.LC_ALL || (this.env.LC_CTYPE ?? null);
    this.toolEnv = {
      ...request.env,
      LC_ALL: null,
      LC_CTYPE,
      LC_MESSAGES: "C",
      LANGUAGE: null,
      GCC_EXTRA_DIAGNOSTIC_OUTPUT: "fixits-v1",
    };
  }

  compiler(language: Language): Promise<Compiler> {
    return (this.#compilers[language] ??= this.#find(language));
  }

  /** The compiler that a build file's command calls in `directory`. */
  compilerNamed(name: string, directory: string): Promise<Compiler> {
    const command = name.includes("/") ? path.resolve(directory, name) : name;
    return cached(this.#named, command, async () => {
      const program = await this.which(command);
      if (!program) throw new UserError(remedyFor(name));
      return this.#describe(program, []);
    });
  }

  /** From now on, `run` gives its commands the variables that a Makefile's commands have. */
  inherit(env: Readonly<Record<string, string>>): void {
    this.#exported = env;
  }

  /** What `run` adds to the environment. */
  get commandEnv(): SpawnOptions["env"] {
    return { ...this.toolEnv, ...this.#exported };
  }

  /** What the user's variables add to a compile. */
  userFlags(language: Language): string[] {
    return [...wordsOf(this.env.CPPFLAGS), ...wordsOf(this.env[LANGUAGES[language].flags])];
  }

  /** For a source that no build file speaks of. `added` are a variant's flags. */
  compileFlags(language: Language, added: readonly string[] = []): string[] {
    const own = [...DEBUG_FLAGS, "-pipe", "-pthread", ...WARNING_FLAGS];
    return [...own, ...added, ...this.userFlags(language)];
  }

  /** What goes before the objects, and what after them. */
  linkFlags(language: Language, added: readonly string[]): [string[], string[]] {
    const users = [this.env[LANGUAGES[language].flags], this.env.LDFLAGS].flatMap(wordsOf);
    const flags = ["-pthread", ...added, ...users];
    // A library that comes before the objects that need it is dropped.
    return [
      flags.filter((word) => !isLibraryFlag(word)),
      [...flags.filter(isLibraryFlag), ...wordsOf(this.env.LDLIBS), "-lm"],
    ];
  }

  async run(
    [command = "", ...args]: readonly string[],
    cwd: string,
    env: SpawnOptions["env"] = this.commandEnv,
  ): Promise<ExecResult> {
    const { signal } = this.request;
    return this.workspace.proc.exec(command, args, { cwd, env, signal }).catch((cause: unknown) => {
      throw asRemedy(command, cause);
    });
  }

  /** For make and CMake, whose two streams make sense only together. They get no input. */
  async transcribe([command = "", ...args]: readonly string[], cwd: string): Promise<ToolOutput> {
    const { signal } = this.request;
    const child = await this.workspace.proc
      .spawn(command, args, { cwd, env: this.toolEnv })
      .catch((cause: unknown) => {
        throw asRemedy(command, cause);
      });
    return transcriptOf(child, signal);
  }

  async #find(language: Language): Promise<Compiler> {
    const { variable, compilers } = LANGUAGES[language];
    const [chosen, ...args] = wordsOf(this.env[variable]);
    const names = chosen ? [chosen] : compilers;
    let program: string | undefined;
    for (const name of names) program ??= await this.which(name);
    if (!program) {
      throw chosen
        ? new UserError(`${variable} names ${chosen}, which is not installed or not on the PATH.`, {
            hint: `Correct ${variable}, or unset it to use ${compilers[0]}.`,
          })
        : new UserError(remedyFor(compilers[0]));
    }
    return this.#describe(program, args);
  }

  async #describe(program: string, args: readonly string[]): Promise<Compiler> {
    const { version } = await this.workspace.fs.stat(program);
    const identity = JSON.stringify([
      version,
      ...HIDDEN_INPUTS.map((name) => this.#exported[name] ?? this.env[name]),
    ]);
    const real = await this.workspace.fs.realpath(program);
    const isClang =
      this.workspace.info.platform === "darwin" ||
      [real, ...args].some((word) => path.basename(word).includes("clang"));
    return { command: [program, ...args], identity, isClang };
  }

  /** A run may have a PATH of its own. */
  async which(name: string): Promise<string | undefined> {
    const ownPath = name.includes("/")
      ? undefined
      : (this.#exported.PATH ?? this.request.env?.PATH);
    const guesses = ownPath?.split(":").map((folder) => `${folder || "."}/${name}`) ?? [name];
    const found = await Promise.all(guesses.map((guess) => this.workspace.proc.which(guess)));
    return found.find((each) => each !== undefined);
  }
}
