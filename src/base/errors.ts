/** A failure that the user can act on: the message names the cause, the hint the remedy. */
export class UserError extends Error {
  readonly hint: string | undefined;
  /** A system error code such as `ENOENT`, where there is one. */
  readonly code: string | undefined;

  constructor(message: string, options: { hint?: string; code?: string; cause?: unknown } = {}) {
    super(message, { cause: options.cause });
    this.hint = options.hint;
    this.code = options.code ?? errorCode(options.cause);
  }
}

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

const REASONS: Record<string, string> = {
  EACCES: "you do not have permission",
  EPERM: "you do not have permission",
  ENOENT: "it does not exist",
  EEXIST: "it already exists",
  EISDIR: "it is a folder",
  ENOTDIR: "part of its path is not a folder",
  ENOTEMPTY: "the folder is not empty",
  ENOSPC: "the disk is full",
  EDQUOT: "your disk quota is used up",
  EFBIG: "it is larger than your file size limit",
  EROFS: "the disk is read-only",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "its name is too long",
  EMFILE: "too many files are open",
  EIO: "the disk reported an error",
};

/** Node reads a name that is not UTF-8 with U+FFFD for the odd bytes, and it then leads nowhere. */
export function hasLostBytes(name: string): boolean {
  return name.includes("\uFFFD");
}

/** Why something failed, as a clause to follow "Could not …: ". */
export function reasonFor(error: unknown): string {
  if (error instanceof Error && /^ENOENT:/.test(error.message) && hasLostBytes(error.message)) {
    return "its name is not valid UTF-8. Rename it in a terminal";
  }
  const known = error instanceof UserError ? undefined : REASONS[errorCode(error) ?? ""];
  return known ?? messageOf(error).replace(/\.$/, "");
}

/** The cause and, where known, the remedy. Never a stack trace. */
export function describeError(error: unknown): string {
  return error instanceof UserError && error.hint
    ? `${error.message} ${error.hint}`
    : messageOf(error);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Hands an error to the process's last-resort handler without unwinding the caller. */
export function reportFailure(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/** For `.catch`: a missing file gives `undefined`, and any other failure stays one. */
export function ignoreMissing(error: unknown): undefined {
  const code = errorCode(error);
  if (code === "ENOENT" || code === "ENOTDIR") return undefined;
  throw error;
}
