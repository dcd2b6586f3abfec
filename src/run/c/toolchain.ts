import { errorCode, UserError } from "../../base/errors.ts";
import type { ExecResult, SpawnOptions, Workspace } from "../../workspace/workspace.ts";
import { remedyFor } from "../remedies.ts";
import type { BuildRecipe, BuildRequest } from "./request.ts";

type Language = BuildRecipe["language"];

const LANGUAGES = {
  c: { variable: "CC", flags: "CFLAGS", compilers: ["gcc", "cc", "clang"] },
  "c++": { variable: "CXX", flags: "CXXFLAGS", compilers: ["g++", "c++", "clang++"] },
} as const;

// DWARF 4 is the newest that every valgrind and addr2line on a lab server reads.
const COMPILE_FLAGS = ["-g", "-gdwarf-4", "-O0", "-pipe", "-pthread", "-fstack-protector-strong"];
const WARNING_FLAGS = ["-Wall", "-Wextra", "-Wno-unused-parameter", "-Wno-sign-compare"];
const SANITIZER_FLAGS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/** Variables that change what a compiler does, though no flag shows it. */
const HIDDEN_INPUTS = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"];

export interface Compiler {
  /** The program and its first arguments, as in `ccache gcc`. */
  readonly command: readonly string[];
  /** Differs when the compiler is upgraded or told to look elsewhere. */
  readonly identity: string;
}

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

/** The compilers and flags that a request's environment asks for. */
export class Toolchain {
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Has tools speak English, which explanations are matched against, in the user's encoding. */
  readonly toolEnv: SpawnOptions["env"];
  readonly #compilers: Partial<Record<Language, Promise<Compiler>>> = {};

  constructor(
    private readonly workspace: Workspace,
    private readonly request: BuildRequest,
  ) {
    this.env = { ...workspace.info.env, ...request.env };
    const LC_CTYPE = this.env.LC_ALL || (this.env.LC_CTYPE ?? null);
    this.toolEnv = { ...request.env, LC_ALL: null, LC_CTYPE, LC_MESSAGES: "C", LANGUAGE: null };
  }

  compiler(language: Language): Promise<Compiler> {
    return (this.#compilers[language] ??= this.#find(language));
  }

  compileFlags(language: Language): string[] {
    const own = [...COMPILE_FLAGS, ...WARNING_FLAGS, ...this.#sanitizers()];
    return [...own, ...wordsOf(this.env.CPPFLAGS), ...wordsOf(this.env[LANGUAGES[language].flags])];
  }

  /** What goes before the objects, and what after them. */
  linkFlags(language: Language): [string[], string[]] {
    // Older sanitizers crash at random where a new kernel places a position-independent program.
    const fixed =
      this.request.sanitize && this.workspace.info.platform === "linux" ? ["-no-pie"] : [];
    const users = [this.env[LANGUAGES[language].flags], this.env.LDFLAGS].flatMap(wordsOf);
    // A library that comes before the objects that need it is dropped.
    const isLibrary = (word: string): boolean => /^-l./.test(word);
    return [
      ["-pthread", ...this.#sanitizers(), ...fixed, ...users.filter((word) => !isLibrary(word))],
      [...users.filter(isLibrary), ...wordsOf(this.env.LDLIBS), "-lm"],
    ];
  }

  async run([command = "", ...args]: readonly string[], cwd: string): Promise<ExecResult> {
    const { signal } = this.request;
    try {
      return await this.workspace.proc.exec(command, args, { cwd, env: this.toolEnv, signal });
    } catch (cause) {
      const isMissing = !(cause instanceof UserError) && errorCode(cause) === "ENOENT";
      throw isMissing ? new UserError(remedyFor(command), { cause }) : cause;
    }
  }

  #sanitizers(): string[] {
    return this.request.sanitize ? SANITIZER_FLAGS : [];
  }

  async #find(language: Language): Promise<Compiler> {
    const { variable, compilers } = LANGUAGES[language];
    const [chosen, ...args] = wordsOf(this.env[variable]);
    const names = chosen ? [chosen] : compilers;
    const paths = await Promise.all(names.map((name) => this.#which(name)));
    const program = paths.find((each) => each !== undefined);
    if (!program) {
      throw chosen
        ? new UserError(`${variable} names ${chosen}, which is not installed or not on the PATH.`, {
            hint: `Correct ${variable}, or unset it to use ${compilers[0]}.`,
          })
        : new UserError(remedyFor(compilers[0]));
    }
    const { version } = await this.workspace.fs.stat(program);
    const identity = JSON.stringify([version, ...HIDDEN_INPUTS.map((name) => this.env[name])]);
    return { command: [program, ...args], identity };
  }

  /** A run may have a PATH of its own. */
  async #which(name: string): Promise<string | undefined> {
    const ownPath = name.includes("/") ? undefined : this.request.env?.PATH;
    const guesses = ownPath?.split(":").map((folder) => `${folder || "."}/${name}`) ?? [name];
    const found = await Promise.all(guesses.map((guess) => this.workspace.proc.which(guess)));
    return found.find((each) => each !== undefined);
  }
}
