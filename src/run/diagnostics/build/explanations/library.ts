// What beginners take from the standard library, and where it comes from.

const C_HEADERS = {
  "stdio.h":
    "printf scanf puts gets putchar getchar fprintf fscanf sprintf snprintf sscanf fopen fclose " +
    "fgets fputs fgetc fputc getc putc fread fwrite fflush fseek ftell feof perror getline FILE " +
    "EOF stdin stdout stderr",
  "stdlib.h":
    "malloc calloc realloc free exit abort atoi atof atol strtol strtod rand srand abs qsort " +
    "bsearch system getenv EXIT_SUCCESS EXIT_FAILURE RAND_MAX",
  "string.h":
    "strlen strcpy strncpy strcat strncat strcmp strncmp strchr strrchr strstr strtok strdup " +
    "strcspn strerror memcpy memmove memset memcmp",
  "math.h":
    "sqrt pow sin cos tan asin acos atan atan2 exp log log2 log10 floor ceil round fabs fmod " +
    "hypot cbrt sqrtf powf M_PI",
  "ctype.h": "isalpha isdigit isalnum isspace isupper islower ispunct toupper tolower",
  "stdbool.h": "bool true false",
  "stddef.h": "NULL size_t",
  "stdint.h": "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t",
  "limits.h": "INT_MAX INT_MIN UINT_MAX LONG_MAX LONG_MIN",
  "assert.h": "assert",
  "errno.h": "errno",
  "time.h": "time clock time_t clock_t",
  "unistd.h": "sleep usleep fork pipe read write close getpid execvp dup2 getopt",
  "sys/wait.h": "wait waitpid",
  "pthread.h": "pthread_create pthread_join pthread_t pthread_mutex_t",
};

const CPP_HEADERS = {
  iostream: "cout cin cerr endl",
  string: "string to_string",
  vector: "vector",
  map: "map",
  set: "set",
  algorithm: "sort",
  fstream: "ifstream ofstream",
  memory: "unique_ptr shared_ptr make_unique make_shared",
};

function lookUp(table: Record<string, string>, name: string): string | undefined {
  return Object.keys(table).find((header) => table[header]?.split(" ").includes(name));
}

export const cHeaderOf = (name: string): string | undefined => lookUp(C_HEADERS, name);
export const cppHeaderOf = (name: string): string | undefined => lookUp(CPP_HEADERS, name);
export const cHeaders = (): string[] => Object.keys(C_HEADERS);
export const cNames = (): string[] => Object.values(C_HEADERS).join(" ").split(" ");

const LIBRARIES: readonly (readonly [RegExp, string])[] = [
  [/^(pthread|sem)_/, "-pthread"],
  [/^(initscr|endwin|printw|mvprintw|wgetch|wrefresh|stdscr|noecho|cbreak)$/, "-lncurses"],
  [/^(readline|add_history)$/, "-lreadline"],
  [/^get_(int|string|char|float|double|long)$/, "-lcs50"],
  [/^crypt$/, "-lcrypt"],
  [/^SDL_/, "-lSDL2"],
  [/^sqlite3_/, "-lsqlite3"],
  [/^curl_/, "-lcurl"],
];

/** The flag that links the library that defines `name`. */
export function libraryOf(name: string): string | undefined {
  if (cHeaderOf(name) === "math.h") return "-lm";
  return LIBRARIES.find(([pattern]) => pattern.test(name))?.[1];
}
