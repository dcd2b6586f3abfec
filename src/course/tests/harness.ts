// C code that is linked into a test program.
import type { RuntimeSource } from "../../run/c/variant.ts";
import type { Outcome } from "./types.ts";

/** Has the program mark its start and its proper end on its error output. A debugger sets none. */
export const MARKS_VARIABLE = "TTY9_TEST_MARKS";
const [BEGAN, FINISHED] = ["\x1etty9: began\n", "\x1etty9: finished\n"];

/** A crash or a time-out would lose the results that wait in the buffer. */
const LINE_BUFFERS = String.raw`#include <stdio.h>
__attribute__((constructor)) static void use_line_buffers(void) {
  setvbuf(stdout, 0, _IOLBF, BUFSIZ);
}
`;

const inC = (mark: string): string => JSON.stringify(mark).replace("u001e", "036");

/**
 * Code under test that ends the process with code 0 would pass every assertion that follows it.
 * There are many ways to do that, so the program must show that it reached its end.
 */
const endGuard = (mayExit: boolean): string => String.raw`#define _GNU_SOURCE
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int __real_main(int, char **, char **);
static long running, errors;

/* A test may redirect its error output, or close the copy of it. */
static void finish(void) {
  static const char mark[] = ${inC(FINISHED)};
  if (running != syscall(SYS_getpid)) return;
  if (syscall(SYS_write, errors, mark, sizeof mark - 1) < 0) syscall(SYS_write, 2, mark, sizeof mark - 1);
}

/* It runs before the constructors of the code under test. */
__attribute__((constructor(101))) static void begin(void) {
  static const char mark[] = ${inC(BEGAN)};
  if (!getenv("${MARKS_VARIABLE}")) return;
  unsetenv("${MARKS_VARIABLE}");
  running = syscall(SYS_getpid);
  errors = syscall(SYS_fcntl, 2, F_DUPFD_CLOEXEC, 200);
  syscall(SYS_write, 2, mark, sizeof mark - 1);
}

int __wrap_main(int count, char **words, char **variables) {
  int code;
  ${mayExit ? "atexit(finish);" : ""}
  code = __real_main(count, words, variables);
  finish();
  return code;
}
`;

/** Whether the code calls one of these with a status that may be 0. */
function maySucceedBy(code: string, functions: string): boolean {
  return new RegExp(`\\b(${functions})\\s*\\((?!\\s*(-?[1-9]\\d*|EXIT_FAILURE)\\s*\\))`).test(code);
}

/** `code` is the test's own, which may choose to end in other ways than by a return from `main`. */
export function harnessFor(
  code: string,
  canWrapMain: boolean,
): { runtime: RuntimeSource[]; linkFlags: string[] } {
  const buffers = { name: "buffers", text: LINE_BUFFERS };
  // In a test that forks, these calls are for the child.
  const endsAbruptly =
    maySucceedBy(code, "_exit|_Exit|quick_exit|exec[lv]p?e?") && !/\bv?fork\s*\(/.test(code);
  if (!canWrapMain || endsAbruptly) return { runtime: [buffers], linkFlags: [] };
  return {
    runtime: [buffers, { name: "exit", text: endGuard(maySucceedBy(code, "(pthread_)?exit")) }],
    linkFlags: ["-Wl,--wrap=main"],
  };
}

/** Takes the marks out of the error output. */
export function readMarks(outcome: Outcome): { outcome: Outcome; endedEarly: boolean } {
  if (!outcome.stderr.includes(BEGAN)) return { outcome, endedEarly: false };
  const text = outcome.stderr.toString("latin1");
  const stderr = Buffer.from(text.replaceAll(BEGAN, "").replaceAll(FINISHED, ""), "latin1");
  return { outcome: { ...outcome, stderr }, endedEarly: !text.includes(FINISHED) };
}
