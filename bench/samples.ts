// The files that every product is given. They are generated, and the same on every run.

const NOUNS = ["queue", "table", "graph", "cache", "token", "matrix", "packet", "route", "ledger"];
const FIELDS = ["count", "weight", "length", "depth", "offset", "limit", "score"];

/** The first line of every C sample, by which a screen is known to show it. */
export const FIRST_LINE = "Containers for the course";

const HEADER = `/* ${FIRST_LINE}, with their helpers. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_NAME 64

struct item {
    char name[MAX_NAME];
    int ${FIELDS.join(", ")};
    struct item *next;
};
`;

const FUNCTIONS = [
  ({ name, field, number }) => `
/* Adds up the ${field} of every item, skipping those that are out of range. */
long ${name}_total(const struct item *items, size_t n)
{
    long total = 0;
    for (size_t i = 0; i < n; i++) {
        if (items[i].${field} < 0 || items[i].${field} > ${number})
            continue;
        total += items[i].${field};
    }
    return total;
}
`,
  ({ name, noun, field, number }) => `
struct item *${name}_create(const char *name, struct item *next)
{
    struct item *${noun} = calloc(1, sizeof *${noun});
    if (${noun} == NULL) {
        fprintf(stderr, "no memory for the ${noun} %s\\n", name);
        exit(EXIT_FAILURE);
    }
    strncpy(${noun}->name, name, MAX_NAME - 1);
    ${noun}->${field} = ${number};
    ${noun}->next = next;
    return ${noun};
}
`,
  ({ name, noun, field }) => `
// Returns the index of the ${noun} with this ${field}, or -1. The array must be sorted.
int ${name}_search(const struct item *sorted, int n, int ${field})
{
    int low = 0, high = n - 1;
    while (low <= high) {
        int middle = low + (high - low) / 2;
        if (sorted[middle].${field} == ${field})
            return middle;
        else if (sorted[middle].${field} < ${field})
            low = middle + 1;
        else
            high = middle - 1;
    }
    return -1;
}
`,
  ({ name, noun, field, number }) => `
void ${name}_print(FILE *out, const struct item *${noun}, char format)
{
    for (; ${noun}; ${noun} = ${noun}->next) {
        switch (format) {
        case 's':
            fputs(${noun}->name, out);
            break;
        default:
            fprintf(out, "%-20s %6.2f\\n", ${noun}->name, ${noun}->${field} / ${number}.0);
        }
    }
}
`,
  ({ name, noun, field }) => `
/*
 * Frees each ${noun} whose ${field} is zero.
 * The head may change, so callers pass its address.
 */
void ${name}_prune(struct item **link)
{
    while (*link != NULL) {
        struct item *${noun} = *link;
        if (${noun}->${field} != 0) {
            link = &${noun}->next;
        } else {
            *link = ${noun}->next; /* unlink before freeing */
            free(${noun});
        }
    }
}
`,
];

/** C that compiles, with about as many comments, strings and keywords as people write. */
export function cSource(lines, seed = 1) {
  let state = seed;
  const random = (below) => (state = (state * 48271) % 0x7fffffff) % below;
  const pick = (choices) => choices[random(choices.length)];
  const text = HEADER.split("\n").slice(0, -1);
  for (let i = 0; ; i++) {
    const [noun, field, number] = [pick(NOUNS), pick(FIELDS), 1 + random(999)];
    const source = pick(FUNCTIONS)({ name: `${noun}${seed}_${i}`, noun, field, number });
    const added = source.split("\n").slice(0, -1);
    if (text.length + added.length > lines) break;
    text.push(...added);
  }
  return text.join("\n") + "\n".repeat(1 + lines - text.length);
}

/** With the neighbours that a project has, since a file tree beside the text makes scrolling dearer. */
export const USUAL_FILE = {
  "sample.c": cSource(2000),
  ...Object.fromEntries(
    ["Makefile", "README.md", "input.txt", "main.c", "sample.h", "util.c", "util.h"].map((name) => [
      name,
      "",
    ]),
  ),
};

export function largeFile(megabytes) {
  return { "sample.c": Buffer.alloc(megabytes * 1e6, USUAL_FILE["sample.c"]) };
}

export const FLOOD = `#include <stdio.h>
int main(void) {
    for (unsigned long i = 0;; i++) printf("flood %lu %lx\\n", i, i * 2654435761u);
}
`;

/** Each step in the loop, which starts at `LOOP_LINE`, changes `i` or `total`. */
export const LOOP = `#include <stdio.h>

static long checksum(const int *values, int count) {
    long total = 1;
    for (int i = 0; i < count; i++) {
        total += values[i] * (i + 1);
        total = total * 31 % 65521;
    }
    return total;
}

int main(void) {
    int values[100];
    for (int i = 0; i < 100; i++) values[i] = i * i + 7;
    printf("%ld\\n", checksum(values, 100));
    return 0;
}
`;
export const LOOP_LINE = 6;

/** The same variables on the same lines, but most steps pass over a call to the C library. */
export const CALLING_LOOP = `#include <stdlib.h>
#include <string.h>
static long checksum(const char *word, int count) {
    long total = 1;
    for (int i = 0; i < count; i++) {
        char *copy = malloc(strlen(word) + 1);
        strcpy(copy, word);
        total += strlen(copy) * (i + 1);
        free(copy);
    }
    return total;
}

int main(int argc, char **argv) {
    return checksum("linked list", 100) == 0;
}
`;

/** Reaches `DEEPEST_LINE` with `depth` calls on the stack, if there is room for them. */
export function recursion(depth) {
  return `#include <stdio.h>

static long descend(long depth) {
    if (depth < ${depth}) return descend(depth + 1) + 1;
    long found = depth;
    return found;
}

int main(void) {
    printf("descending\\n");
    return descend(1) == 0;
}
`;
}
export const DEEPEST_LINE = 5;

/** One program in `count` files of 100 lines. It prints the sum of what each `part` returns. */
export function program(count) {
  const parts = Array.from({ length: count - 1 }, (_, i) => i + 1);
  const each = (line) => parts.map(line).join("\n");
  return {
    ...Object.fromEntries(parts.map((n) => [`part${n}.c`, part(n, 0)])),
    "parts.h": `${each((n) => `int part${n}(void);`)}\n`,
    "main.c": `#include <stdio.h>
#include "parts.h"

int main(void) {
    int sum = 0;
${each((n) => `    sum += part${n}();`)}
    printf("sum %d\\n", sum);
}
`,
  };
}

export function part(n, result) {
  return `${cSource(98, n)}#include "parts.h"\nint part${n}(void) { return ${result}; }\n`;
}
