// C code that is linked into an MPI program. Through MPI's profiling interface it checks that the
// processes have found each other, and records failed calls in the format of the crash reporter.
import type { RuntimeSource } from "../c/variant.ts";

/** Names the file for the records. */
export const MPI_REPORT_VARIABLE = "TTY9_MPI_REPORT";
/** How many processes the launcher started. */
export const RANKS_VARIABLE = "TTY9_MPI_RANKS";

const SOURCE = String.raw`#define _GNU_SOURCE
#if __has_include(<mpi.h>)
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef __GLIBC__
#include <execinfo.h>
#include <link.h>
#endif

static int rank = -1, has_failed;

/* A record is buffered whole, so that those of several processes do not mix. */
static FILE *begin_record(const char *kind) {
  const char *path = getenv("${MPI_REPORT_VARIABLE}");
  FILE *file = path ? fopen(path, "a") : 0;
  if (!file) file = fopen("/dev/null", "w");
  fprintf(file, "report %s\nrank %d\n", kind, rank);
  return file;
}

#ifdef __GLIBC__
/* The first object that is listed is the program. */
static int note_frames(struct dl_phdr_info *program, size_t size, void *file) {
  void *frames[64];
  int count = backtrace(frames, 64), i, j;
  for (i = 0; i < count; i++) {
    ElfW(Addr) pc = (ElfW(Addr))frames[i] - 1 - program->dlpi_addr;
    for (j = 0; j < program->dlpi_phnum; j++) {
      const ElfW(Phdr) *part = &program->dlpi_phdr[j];
      if (part->p_type == PT_LOAD && pc - part->p_vaddr < part->p_memsz)
        fprintf(file, "frame 0x%lx\n", (unsigned long)pc);
    }
  }
  return 1;
}
#endif

static void end_with_stack(FILE *file) {
#ifdef __GLIBC__
  dl_iterate_phdr(note_frames, file);
#endif
  fclose(file);
  fflush(stdout);
  has_failed = 1;
}

#define NAME(error) if (kind == MPI_ERR_##error) fprintf(file, "class " #error "\n");

/* Ends the job, as MPI's own handler does. */
static void on_error(MPI_Comm *comm, int *code, ...) {
  char text[MPI_MAX_ERROR_STRING];
  int kind, length;
  FILE *file = begin_record("error");
  PMPI_Error_class(*code, &kind);
  NAME(RANK) NAME(ROOT) NAME(TAG) NAME(COUNT) NAME(TYPE) NAME(BUFFER) NAME(TRUNCATE) NAME(COMM) NAME(OP)
  PMPI_Error_string(kind, text, &length);
  fprintf(file, "said %s\n", text);
  PMPI_Comm_size(*comm, &length);
  fprintf(file, "size %d\n", length);
  end_with_stack(file);
  PMPI_Error_string(*code, text, &length);
  fprintf(stderr, "%s\n", text);
  PMPI_Abort(MPI_COMM_WORLD, 1);
}

static int after_init(int result) {
  const char *started = getenv("${RANKS_VARIABLE}");
  int size;
  MPI_Comm parent;
  MPI_Errhandler handler;
  if (result != MPI_SUCCESS) return result;
  PMPI_Comm_size(MPI_COMM_WORLD, &size);
  PMPI_Comm_get_parent(&parent);
  if (size == 1 && started && atoi(started) > 1 && parent == MPI_COMM_NULL) {
    fclose(begin_record("alone"));
    _Exit(1);
  }
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) fclose(begin_record("started"));
  PMPI_Comm_create_errhandler(on_error, &handler);
  PMPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
  PMPI_Comm_set_errhandler(MPI_COMM_SELF, handler);
  PMPI_Errhandler_free(&handler);
  return result;
}

/* Weak, so that a program may have wrappers of its own. */
__attribute__((weak)) int MPI_Init(int *argc, char ***argv) {
  return after_init(PMPI_Init(argc, argv));
}

__attribute__((weak)) int MPI_Init_thread(int *argc, char ***argv, int wanted, int *given) {
  return after_init(PMPI_Init_thread(argc, argv, wanted, given));
}

__attribute__((weak)) int MPI_Abort(MPI_Comm comm, int code) {
  FILE *file = begin_record("abort");
  fprintf(file, "code %d\n", code);
  end_with_stack(file);
  return PMPI_Abort(comm, code);
}

/* The output is a pipe. As on a terminal, a line shows when it ends, and a prompt at a read. */
__attribute__((constructor)) static void buffer_lines(void) {
  setvbuf(stdout, 0, _IOLBF, 0);
  setvbuf(stdin, 0, _IOLBF, 0);
}

__attribute__((destructor)) static void check_finalized(void) {
  int is_finalized = 1;
  if (rank >= 0 && !has_failed) PMPI_Finalized(&is_finalized);
  if (!is_finalized) fclose(begin_record("unfinalized"));
}
#endif
`;

/** `flags` are the program's own, which may be what leads to mpi.h. */
export function mpiRuntime(flags: readonly string[]): RuntimeSource {
  const includes = flags.flatMap((flag, at) => {
    if (/^-(I|isystem)$/.test(flag)) return [flag, flags[at + 1] ?? "."];
    return /^-(I|isystem)/.test(flag) ? [flag] : [];
  });
  return { name: "mpi", text: SOURCE, flags: includes };
}
