// A few lines of C, put into the user's program, that note where it was when a signal killed it.
import type { Workspace } from "../../../workspace/workspace.ts";
import type { Frame } from "./fault.ts";
import { RECURSION_DEPTH } from "./sanitizer.ts";
import type { Death } from "./signals.ts";

/** Names the file for the report. Without it, as under a debugger, the reporter does nothing. */
export const CRASH_REPORT_VARIABLE = "TTY9_CRASH_REPORT";

/** Where the reporter is preloaded, names the program: a shell on the way to it has it loaded too. */
export const CRASH_PROGRAM_VARIABLE = "TTY9_CRASH_PROGRAM";

const MAX_REPORT_BYTES = 16 * 1024;

// Each line of a report is a letter and a number: A the faulty address, F a frame, O the depth of
// an overflowed stack, R a write to a constant, N no memory to be had just before. What glibc said
// as it aborted follows an M.
// The handler neither allocates nor locks, since the heap may be what is broken. It calls the
// kernel through `syscall`, since beginners name their own functions `open` and `write`.
export const CRASH_REPORTER_SOURCE = String.raw`#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <unwind.h>

extern struct { unsigned size; char text[1]; } *__abort_msg __attribute__((weak));

static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU, SIGXFSZ};
static char spare_stack[1 << 16];
static const char *report_path;
static struct dl_phdr_info program;
static unsigned long stack_floor, stack_pointer;
static long owner, report, depth;
static volatile long reporting_thread;
static sigjmp_buf give_up;
static struct sigaction by_default;

static void note(char key, unsigned long long value) {
  char line[18];
  int i;
  line[0] = key;
  for (i = 16; i > 0; i--, value >>= 4) line[i] = "0123456789abcdef"[value & 15];
  line[17] = '\n';
  syscall(SYS_write, report, line, sizeof line);
}

/* Whether an address is in the program's own code or constants, and not in a library's. */
static int is_fixed(unsigned long address) {
  const ElfW(Phdr) *part;
  for (part = program.dlpi_phdr; part < program.dlpi_phdr + program.dlpi_phnum; part++) {
    if (part->p_type != PT_LOAD || (part->p_flags & PF_W)) continue;
    if (address - program.dlpi_addr - part->p_vaddr < part->p_memsz) return 1;
  }
  return 0;
}

static _Unwind_Reason_Code note_frame(struct _Unwind_Context *frame, void *unused) {
  int interrupted = 0;
  unsigned long pc = _Unwind_GetIPInfo(frame, &interrupted);
  if (interrupted && !stack_pointer) stack_pointer = _Unwind_GetCFA(frame);
  if (!stack_pointer) return _URC_NO_REASON;
  /* A return address may belong to the line after the call. */
  if (is_fixed(pc)) note('F', pc - !interrupted - program.dlpi_addr);
  return ++depth < ${2 * RECURSION_DEPTH} ? _URC_NO_REASON : _URC_END_OF_STACK;
}

static void on_signal(int number, siginfo_t *info, void *context) {
  int refused = errno == ENOMEM;
  long thread = syscall(SYS_gettid);
  unsigned long address = (unsigned long)info->si_addr;
  /* A smashed stack can make the unwinder fault in its turn. */
  if (reporting_thread == thread) siglongjmp(give_up, 1);
  while (!__sync_bool_compare_and_swap(&reporting_thread, 0, thread)) syscall(SYS_sched_yield);
  if (syscall(SYS_getpid) == owner) {
    report = syscall(SYS_openat, AT_FDCWD, report_path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    if (number == SIGSEGV && info->si_code == SEGV_MAPERR) note('A', address);
    if (refused) note('N', 1);
    if (!sigsetjmp(give_up, 1)) _Unwind_Backtrace(note_frame, 0);
    if (thread == owner && stack_pointer && stack_pointer < stack_floor) note('O', depth);
    if (number == SIGSEGV && info->si_code == SEGV_ACCERR && is_fixed(address)) note('R', 1);
    if (number == SIGABRT && &__abort_msg && __abort_msg) {
      const char *letter = __abort_msg->text;
      syscall(SYS_write, report, "M", 1);
      while (*letter) syscall(SYS_write, report, letter++, 1);
    }
  }
  sigaction(number, &by_default, 0);
  syscall(SYS_tgkill, syscall(SYS_getpid), thread, number);
}

static int take_first(struct dl_phdr_info *first, size_t size, void *unused) {
  program = *first;
  return 1;
}

__attribute__((constructor)) static void install(void) {
  const char *preloaded = getenv("LD_PRELOAD"), *meant = getenv("${CRASH_PROGRAM_VARIABLE}");
  struct sigaction action = {0}, before;
  stack_t stack = {0};
  struct rlimit limit;
  unsigned i;
  /* Valgrind makes a better report of its own. */
  if (preloaded && strstr(preloaded, "vgpreload")) return;
  if (meant) {
    if (strcmp(meant, (const char *)getauxval(AT_EXECFN))) return;
    unsetenv("${CRASH_PROGRAM_VARIABLE}");
    unsetenv("LD_PRELOAD");
  }
  report_path = getenv("${CRASH_REPORT_VARIABLE}");
  unsetenv("${CRASH_REPORT_VARIABLE}");
  if (!report_path) return;
  owner = syscall(SYS_getpid);
  dl_iterate_phdr(take_first, 0);
  getrlimit(RLIMIT_STACK, &limit);
  /* A little above the stack's true end, since arguments and the environment take some of it. */
  if (limit.rlim_cur != RLIM_INFINITY) stack_floor = (unsigned long)&limit - limit.rlim_cur / 8 * 7;
  stack.ss_sp = spare_stack;
  stack.ss_size = sizeof spare_stack;
  sigaltstack(&stack, 0);
  action.sa_sigaction = on_signal;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
  for (i = 0; i < sizeof signals / sizeof *signals; i++) {
    sigaction(signals[i], 0, &before);
    if (before.sa_handler == SIG_DFL) sigaction(signals[i], &action, 0);
  }
}
`;

export interface Crash extends Omit<Death, "signal"> {
  readonly stack: readonly Frame[];
  /** What the C library printed as it aborted. */
  readonly lastWords?: readonly string[];
  /** The last call that failed was refused memory. */
  readonly outOfMemory: boolean;
}

async function framesAt(
  workspace: Workspace,
  program: string,
  addresses: bigint[],
): Promise<Frame[]> {
  if (addresses.length === 0) return [];
  const words = [...new Set(addresses)].map((address) => address.toString(16));
  const { stdout } = await workspace.proc.exec("addr2line", ["-fiC", "-e", program, ...words], {
    env: { DEBUGINFOD_URLS: null },
  });
  return [...stdout.matchAll(/^(.*)\n(.+):(\d+)(?: \(.*\))?$/gm)].map(
    ([, name = "", file = "", line]) => ({
      functionName: name.replace(/\(.*/, ""),
      place: { file, line: Number(line) },
    }),
  );
}

/** Reads and removes the report that `program` left in `file`, if it left one. */
export async function takeCrashReport(
  workspace: Workspace,
  program: string,
  file: string,
): Promise<Crash | undefined> {
  const report = await workspace.fs.readFile(file, { maxBytes: MAX_REPORT_BYTES }).catch(() => {});
  if (!report) return undefined;
  const values = (key: string): bigint[] =>
    [...report.toString().matchAll(new RegExp(`^${key}([0-9a-f]{16})$`, "gm"))].map(([, digits]) =>
      BigInt(`0x${digits}`),
    );
  const [stack] = await Promise.all([
    // Without addr2line the fault is still explained, only not placed.
    framesAt(workspace, program, values("F")).catch(() => []),
    workspace.fs.remove(file).catch(() => {}),
  ]);
  const [depth] = values("O");
  const overflow =
    depth === undefined ? undefined : depth > RECURSION_DEPTH ? "recursion" : "large-frame";
  const lastWords = /^M(.+)/ms.exec(report.toString())?.[1]?.trimEnd().split("\n");
  const [readOnly, outOfMemory] = [values("R").length > 0, values("N").length > 0];
  return { stack, address: values("A")[0], readOnly, overflow, lastWords, outOfMemory };
}
