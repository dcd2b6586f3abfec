import type { Problem } from "../problem.ts";
import type { Variant } from "./variant.ts";

/** The `build` key of a runner. */
export interface BuildRecipe {
  readonly language: "c" | "c++";
  /** The sources that the program needs, the one file alone, or whatever the build file says. */
  readonly sources: "needed" | "file" | "make";
  /** Builds with AddressSanitizer and UndefinedBehaviorSanitizer. */
  readonly sanitize?: boolean;
  /** Optimises, and leaves out the run-time checks. */
  readonly fast?: boolean;
  /** `false` leaves out the run-time checks, for a program that valgrind is to run. */
  readonly checks?: boolean;
}

export interface BuildRequest extends BuildRecipe {
  /** The source or header that the user ran. */
  readonly file: string;
  /** Over the workspace's own. CC, CXX, CFLAGS, CXXFLAGS, CPPFLAGS, LDFLAGS and LDLIBS count. */
  readonly env?: Readonly<Record<string, string>>;
  /** Links in the code that watches an MPI program. */
  readonly mpi?: boolean;
  /**
   * Given where `file` tests the sources in `root`. With no build file, a `main` of theirs is set
   * aside. The rest is added to each variant.
   */
  readonly test?: { readonly root: string } & Pick<Variant, "runtime" | "linkFlags">;
  /** Whether the program is to run under the debugger. */
  readonly debug?: boolean;
  /** The folder that paths in the output are relative to: the workspace's root unless given. */
  readonly cwd?: string;
  /** Given where the program may run in another folder than `cwd`: its arguments. */
  readonly args?: readonly string[];
  /** Ends the compilers and rejects. */
  readonly signal?: AbortSignal;
  /** Whether the output may hold colours. */
  readonly color?: boolean;
  /** Where to wrap explanations. */
  readonly columns?: number;
  /** Takes the compiler's messages, each with its explanation beneath. Lines end in `\n`. */
  write(text: string): void;
  /** Told the name of each source as its compiler starts. */
  onCompile?(name: string): void;
  /**
   * Asks which of several programs is meant, by their paths. Without it, or without an answer, the
   * build is refused in a sentence that lists them.
   */
  choose?(programs: readonly string[]): Promise<string | undefined>;
}

/** How one source is compiled, without what tty9 adds for a variant. */
export interface CompileCommand {
  readonly file: string;
  /** Where the compiler runs. */
  readonly directory: string;
  /** The compiler and its flags. None names the source or an output, and there is no `-c`. */
  readonly arguments: readonly string[];
  /** Who said so. `default` is how a source is compiled with no build file. */
  readonly origin: "default" | "make" | "cmake";
}

export interface BuiltProgram {
  readonly ok: true;
  readonly program: string;
  /** The program's own sources and headers, where they are known. */
  readonly sources?: readonly string[];
  /** The name of the variant that it was built as. Missing where we could add nothing to the build. */
  readonly variant?: string;
  /** Why it has no run-time checks, though they were wanted. */
  readonly unchecked?: string;
  /** Of the sources that it was built from. */
  readonly commands: readonly CompileCommand[];
  /** Where it should run, if the files that it names are not in the request's `cwd`. */
  readonly cwd?: string;
  /** To add to the program's environment. */
  readonly env: Readonly<Record<string, string>>;
  readonly problems: readonly Problem[];
}

export interface FailedBuild {
  readonly ok: false;
  readonly problems: readonly Problem[];
}

export type BuildResult = BuiltProgram | FailedBuild;

/** A build file cannot be used, since it needs something that this machine lacks. */
export interface Lack {
  readonly lack: string;
}
