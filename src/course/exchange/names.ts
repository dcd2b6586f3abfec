// The IDE looks for this file at every start, so this module imports nothing.

/** Marks a folder as a student's copy of an assignment. */
export const WORK_FILE = ".tty9-course.json";

/** It is a part of file names, and students type it. */
export function isAssignmentName(name: string): boolean {
  return /^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._+-]*$/u.test(name) && Buffer.byteLength(name) <= 100;
}
