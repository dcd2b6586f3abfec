// The IDE looks for this file at every start, so this module imports nothing.

/** Marks a folder as a student's copy of an assignment. */
export const WORK_FILE = ".tty9-course.json";
