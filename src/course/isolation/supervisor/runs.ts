// C code that runs one program within its limits, and ends all that it started.

export const RUNS = String.raw`
enum { TICK_MS = 20, REPORT_MS = 500, STALL_FACTOR = 30 };
typedef struct { long long cpu_ms, wait_ms, memory, output, tasks, disk, stack; } Usage;
static int child_ended, counts_per_namespace;

static long long now_ms(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000LL + time.tv_nsec / 1000000;
}

static long long cpu_ms_of(struct rusage *usage) {
  return (usage->ru_utime.tv_sec + usage->ru_stime.tv_sec) * 1000LL +
         (usage->ru_utime.tv_usec + usage->ru_stime.tv_usec) / 1000;
}

static char *read_text(const char *path) {
  static char text[16384];
  int fd = open(path, O_RDONLY);
  text[fd < 0 ? 0 : read_all(fd, text, sizeof text - 1)] = 0;
  if (fd >= 0) close(fd);
  return text;
}

static long long out_of_memory_kills(void) {
  char *line = strstr(read_text("/proc/vmstat"), "oom_kill ");
  return line ? atoll(line + 9) : 0;
}

/* Adds up the processes, and tells whether any of them wants the processor or the disk. */
static int measure(Usage *usage) {
  int is_busy = 0;
  DIR *processes = opendir("/proc");
  if (!processes) die("/proc");
  for (struct dirent *entry; (entry = readdir(processes));) {
    char path[300], state;
    long long times[4], threads, pages;
    if (atoi(entry->d_name) < 2) continue;
    sprintf(path, "/proc/%s/stat", entry->d_name);
    char *rest = strrchr(read_text(path), ')');
    if (!rest || sscanf(rest, ") %c %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %lld %lld %lld %lld %*s %*s %lld %*s %*s %*s %lld",
                        &state, times, times + 1, times + 2, times + 3, &threads, &pages) < 7) continue;
    usage->cpu_ms += (times[0] + times[1] + times[2] + times[3]) * 1000 / sysconf(_SC_CLK_TCK);
    usage->tasks += threads;
    usage->memory += pages * getpagesize();
    is_busy |= state == 'R' || state == 'D';
  }
  closedir(processes);
  usage->memory += shared_memory();
  return is_busy;
}

static void limit(int resource, rlim_t value) {
  struct rlimit limits;
  getrlimit(resource, &limits);
  if (value < limits.rlim_max && resource != RLIMIT_STACK) limits.rlim_max = value;
  limits.rlim_cur = value < limits.rlim_max ? value : limits.rlim_max;
  setrlimit(resource, &limits);
}

/* Gives the pid, or -1 with errno. */
static pid_t start(char **words, char **env, const char *cwd, int streams[3], Usage *most) {
  static volatile int failure;
  sigset_t none;
  sigemptyset(&none);
  failure = 0;
  environ = env;
  pid_t pid = vfork();
  if (pid == 0) {
    for (int fd = 0; fd < 3; fd++) dup2(streams[fd], fd);
    setsid();
    sigprocmask(SIG_SETMASK, &none, NULL);
    limit(RLIMIT_CORE, 0);
    limit(RLIMIT_STACK, most->stack);
    limit(RLIMIT_NOFILE, 1024);
    limit(RLIMIT_FSIZE, most->disk);
    if (counts_per_namespace) limit(RLIMIT_NPROC, most->tasks + 2);
    if (chdir(cwd) == 0) execvp(words[0], words + 1);
    failure = errno;
    _exit(127);
  }
  if (pid < 0 || !failure) return pid;
  waitpid(pid, NULL, 0);
  errno = failure;
  return -1;
}

static void drain(struct pollfd *stream, Bytes *output) {
  ssize_t size = read(stream->fd, reserve(output, 65536), 65536);
  if (size > 0) output->size += size;
  else close(stream->fd), stream->fd = -1;
}

/* Writes what fits, and closes the pipe after the last byte. */
static void feed(struct pollfd *stream, Bytes *input) {
  ssize_t size = write(stream->fd, input->data, input->size);
  if (size > 0) input->data += size, input->size -= size;
  if (input->size == 0 || (size < 0 && errno != EAGAIN)) close(stream->fd), stream->fd = -1;
}

/* A child's peak begins as ours, since it shares our memory until exec. */
static long long peak_of(struct rusage *usage, long long most) {
  long long peak = usage->ru_maxrss * 1024LL;
  char *ours = peak > most ? strstr(read_text("/proc/self/status"), "VmHWM:") : NULL;
  return ours && peak <= (atoll(ours + 6) + 1024) * 1024 ? 0 : peak;
}

static const char *excess(Usage *used, Usage *most) {
  return used->output > most->output ? "outputKB" : used->memory > most->memory ? "memoryMB"
    : used->tasks > most->tasks ? "processes" : used->disk > most->disk ? "diskMB"
    : used->cpu_ms > most->cpu_ms ? "seconds" : used->wait_ms > most->wait_ms ? "realSeconds" : NULL;
}

/* Takes seven limits, the folder, the input, a count, that many words and then the environment.
   The first word is the file to run, and the second its argv[0]. */
static int run(void) {
  static Bytes outputs[2];
  Usage most = {NUMBER(1), NUMBER(2), NUMBER(3), NUMBER(4), NUMBER(5), NUMBER(6), NUMBER(7)}, used = {0};
  size_t word_count = NUMBER(10), size = 0;
  char *strings[field_count];
  for (size_t i = 11; i < field_count; i++) {
    strings[size++] = TEXT(i);
    if (size == word_count) strings[size++] = NULL;
  }
  strings[size] = NULL;

  /* The input is a pipe, as it is for the student. In a file, rewind(stdin) would read it all again. */
  int in[2], out[2], err[2], status = 0;
  if (pipe2(in, O_CLOEXEC) < 0 || pipe2(out, O_CLOEXEC) < 0 || pipe2(err, O_CLOEXEC) < 0) die("pipe");
  struct pollfd waits[] = {{out[0], POLLIN}, {err[0], POLLIN}, {child_ended, POLLIN}, {in[1], POLLOUT}};
  Bytes input = fields[9];
  fcntl(in[1], F_SETFL, O_NONBLOCK);
  feed(&waits[3], &input);
  long long disk_before = disk_used(), began = now_ms(), ticked = began, reaped_ms = 0, ticks = 0;
  static long long kills = -1;
  if (kills < 0) kills = out_of_memory_kills();
  pid_t pid = start(strings, strings + word_count + 1, TEXT(8), (int[]){in[0], out[1], err[1]}, &most);
  int failure = errno;
  close(in[0]), close(out[1]), close(err[1]);
  if (pid < 0) return close(out[0]), close(err[0]), close(waits[3].fd), errno = failure, -1;

  const char *exceeded = NULL;
  long long report_by = 0;
  int is_over = 0, has_children = 1;
  outputs[0].size = outputs[1].size = 0;
  while (has_children || waits[0].fd >= 0 || waits[1].fd >= 0) {
    struct signalfd_siginfo signal_info;
    struct rusage usage;
    int code;
    poll(waits, 4, TICK_MS);
    if (waits[3].revents) feed(&waits[3], &input);
    for (int i = 0; i < 2; i++) {
      if (waits[i].revents) drain(&waits[i], &outputs[i]);
      if ((long long)outputs[i].size > used.output) used.output = outputs[i].size;
    }
    if (waits[2].revents && read(child_ended, &signal_info, sizeof signal_info) > 0) {
      pid_t ended;
      while ((ended = wait4(-1, &code, WNOHANG | __WALL, &usage)) > 0) {
        reaped_ms += cpu_ms_of(&usage);
        if (ended != pid) continue;
        status = code, is_over = 1;
        used.cpu_ms = reaped_ms;
        used.memory = peak_of(&usage, most.memory);
        used.disk = disk_used() - disk_before;
      }
      has_children = ended == 0;
    }
    /* Only ticks at which nothing wants to run count as waiting, so a busy machine fails nobody. */
    if (!is_over && now_ms() - ticked >= TICK_MS) {
      Usage sample = {reaped_ms, used.wait_ms, 0, used.output, 0, disk_used() - disk_before};
      if (!measure(&sample) && sample.cpu_ms == used.cpu_ms) sample.wait_ms += TICK_MS;
      used = sample;
      ticked = now_ms();
      if (++ticks * TICK_MS > STALL_FACTOR * (most.cpu_ms + most.wait_ms) && !exceeded) exceeded = "stalled";
    }
    const char *over = excess(&used, &most);
    if (!exceeded && (exceeded = over) && !strcmp(over, "seconds")) {
      /* A checked program answers this signal by saying where it was. */
      kill(-1, SIGXCPU);
      report_by = now_ms() + REPORT_MS;
    }
    if (over && strcmp(over, "seconds")) report_by = 0;
    if (has_children && (is_over || (exceeded && now_ms() >= report_by))) kill(-1, SIGKILL);
  }

  close(waits[3].fd);

  /* A compiler's driver hides the signal that ended its child, so any failure may be the kernel's. */
  if (status != 0 && !exceeded) {
    long long before = kills;
    int was_killed = WTERMSIG(status) == SIGKILL || (outputs[1].size && memmem(outputs[1].data, outputs[1].size, "Killed", 6));
    if ((kills = out_of_memory_kills()) > before && was_killed) exceeded = "killed";
  }
  put_number(WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status));
  put_text(exceeded ? exceeded : "");
  put_number(now_ms() - began);
  for (int i = 0; i < 2; i++)
    put(outputs[i].data, (long long)outputs[i].size > most.output ? most.output : outputs[i].size);
  put_stamp();
  return 0;
}
`;
