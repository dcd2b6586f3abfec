// C code that is linked into a test program.
import type { RuntimeSource } from "../../run/c/variant.ts";

/** Printed where the program exits before its `main` has returned. */
export const EARLY_EXIT = "tty9: exit was called before main returned\n";

/** A crash or a time-out would lose the results that wait in the buffer. */
const LINE_BUFFERS = String.raw`#include <stdio.h>
__attribute__((constructor)) static void use_line_buffers(void) {
  setvbuf(stdout, 0, _IOLBF, BUFSIZ);
}
`;

/** An `exit(0)` in the code under test would otherwise pass every assertion that follows it. */
const EXIT_GUARD = String.raw`#define _GNU_SOURCE
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int __real_main(int, char **, char **);
static long running;

static void check_return(void) {
  static const char message[] = ${JSON.stringify(EARLY_EXIT)};
  if (running == syscall(SYS_getpid)) syscall(SYS_write, 2, message, sizeof message - 1);
}

int __wrap_main(int count, char **words, char **variables) {
  int code;
  running = syscall(SYS_getpid);
  atexit(check_return);
  code = __real_main(count, words, variables);
  running = 0;
  return code;
}
`;

/** `mayExit` is for a test that calls `exit` itself. */
export function harnessFor(mayExit: boolean): { runtime: RuntimeSource[]; linkFlags: string[] } {
  const buffers = { name: "buffers", text: LINE_BUFFERS };
  if (mayExit) return { runtime: [buffers], linkFlags: [] };
  return {
    runtime: [buffers, { name: "exit", text: EXIT_GUARD }],
    linkFlags: ["-Wl,--wrap=main"],
  };
}
