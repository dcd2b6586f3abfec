// Where the gradebook puts a student's code, for the editor to show. Start-up loads this file.

/** In a student's folder of results. A debugger's sandbox has its own folder at the same path. */
export const SANDBOX_FOLDER = ".sandbox";
/** The debugger that runs gdb in a sandbox. */
export const ISOLATED_DEBUGGER = "isolated-gdb";

export interface GradedFile {
  readonly out: string;
  readonly student: string;
  /** From the work folder. */
  readonly file: string;
}

export function gradedFileAt(path: string | undefined): GradedFile | undefined {
  const [, out, student = "", file = ""] =
    /^(.+?)\/([^/]+)\/\.sandbox\/code\/(.+)$/s.exec(path ?? "") ?? [];
  return out === undefined ? undefined : { out, student, file };
}
