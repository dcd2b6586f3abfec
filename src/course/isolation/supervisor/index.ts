// C code for process 1 of a sandbox. One sandbox serves all the tests of a program, since starting
// bubblewrap costs several times what a small test does. Programs inside cannot signal process 1,
// and cannot trace it or reach its sockets. It is never told what output is expected.
import { FILES } from "./files.ts";
import { MESSAGES } from "./messages.ts";
import { RUNS } from "./runs.ts";

const MAIN = String.raw`
#define IS(name) !strcmp(TEXT(0), name)

static int perform(void) {
  char real[PATH_MAX];
  ssize_t size;
  if (IS("run")) return run();
  if (IS("stamp")) return put_stamp(), 0;
  if (IS("unpack")) return unpack();
  if (IS("pack")) return nftw(TEXT(1), pack_entry, 16, FTW_PHYS);
  if (IS("stat")) return put_status(TEXT(1));
  if (IS("list")) return put_listing(TEXT(1));
  if (IS("read")) return put_file(TEXT(1), NUMBER(2));
  if (IS("write")) return write_file(TEXT(1), O_TRUNC, NUMBER(2), fields[3]);
  if (IS("append")) return write_file(TEXT(1), O_APPEND, NUMBER(2), fields[3]);
  if (IS("mkdir")) return make_folder(TEXT(1));
  if (IS("rename")) return rename(TEXT(1), TEXT(2));
  if (IS("remove")) return nftw(TEXT(1), remove_entry, 16, FTW_PHYS | FTW_DEPTH);
  if (IS("chmod")) return chmod(TEXT(1), NUMBER(2));
  if (IS("symlink")) return symlink(TEXT(1), TEXT(2));
  if (IS("realpath")) return realpath(TEXT(1), real) ? put_text(real), 0 : -1;
  if (IS("readlink")) return (size = readlink(TEXT(1), real, PATH_MAX)) < 0 ? -1 : (put(real, size), 0);
  return errno = ENOSYS, -1;
}

/* The arguments are the folders that programs can write in. A reply begins with an errno. */
int main(int count, char **arguments) {
  /* Anywhere else, kill(-1) would end all of the user's processes. */
  if (getpid() != 1) return fputs("This runs only as process 1 of a sandbox.\n", stderr), 1;
  scratch = arguments + 1;
  umask(022);
  /* A machine that is short of memory should end these programs first. */
  write_file("/proc/self/oom_score_adj", 0, 0, (Bytes){"1000", 4});
  if (prctl(PR_SET_DUMPABLE, 0) < 0) die("prctl");
  /* The login's keyring may hold Kerberos tickets. */
  syscall(SYS_keyctl, 1 /* KEYCTL_JOIN_SESSION_KEYRING */, NULL);

  /* Before Linux 5.14, the limit counts all of the account's processes. */
  struct utsname system;
  int major = 0, minor = 0;
  if (uname(&system) == 0) sscanf(system.release, "%d.%d", &major, &minor);
  counts_per_namespace = major * 100 + minor >= 514;

  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGCHLD);
  if ((child_ended = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC)) < 0) die("signalfd");
  sigaddset(&signals, SIGPIPE);
  sigprocmask(SIG_BLOCK, &signals, NULL);

  for (;;) {
    receive();
    reply.size = 4;
    put_number(0);
    if (perform() != 0) {
      int failure = errno ? errno : EIO;
      reply.size = 4;
      put_number(failure);
    }
    uint32_t length = htonl(reply.size - 4);
    memcpy(reply.data, &length, 4);
    if (write_all(1, reply.data, reply.size) < 0) return 0;
  }
}
`;

const HEADERS = [
  ...["arpa/inet", "dirent", "errno", "fcntl", "ftw", "limits", "poll", "signal", "stdint"],
  ...["stdio", "stdlib", "string", "time", "unistd", "sys/prctl", "sys/resource", "sys/shm"],
  ...["sys/signalfd", "sys/stat", "sys/syscall", "sys/utsname", "sys/vfs", "sys/wait"],
].map((name) => `#include <${name}.h>\n`);

export const SUPERVISOR = ["#define _GNU_SOURCE\n", ...HEADERS, MESSAGES, FILES, RUNS, MAIN].join(
  "",
);
