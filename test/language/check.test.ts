// Errors as you type, with the real gcc.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { whileTyping } from "../../src/language/check/typing.ts";
import { query } from "../../src/language/queries.ts";
import { buildProgram } from "../../src/run/c/index.ts";
import { safeFlags } from "../../src/run/c/safe-flags.ts";
import { until } from "../support/until.ts";
import { localProject } from "./project.ts";

const inMain = (body, top = "#include <stdio.h>\n") => `${top}int main(void) {\n${body}\n}\n`;

async function check(place, name, unsaved = {}) {
  const request = { file: place.path(name), unsaved: place.byPath(unsaved) };
  return (await query(place.workspace, "check", request, new AbortController().signal))?.problems;
}

const summary = (problems) =>
  problems.map(
    ({ place, severity }) => `${path.basename(place.path)}:${place.line + 1} ${severity}`,
  );

/** The text after the first fix of the first problem. */
async function repaired(place, name, text) {
  const [{ fixes }] = await check(place, name, { [name]: text });
  const lines = text.split("\n");
  const offset = ({ line, column }) =>
    lines.slice(0, line).join("\n").length + Math.min(line, 1) + column;
  return fixes[0].edits.reduceRight(
    (result, edit) =>
      result.slice(0, offset(edit.from)) + edit.text + result.slice(offset(edit.to)),
    text,
  );
}

test("the unsaved text is checked, and nothing is left in the project or beside it", async (t) => {
  const place = await localProject(t, { "a.c": inMain("  return 0;") });
  const problems = await check(place, "a.c", { "a.c": inMain('  int n;\n  scanf("%d", n);') });
  t.deepEqual(summary(problems), ["a.c:4 warning"]);
  t.regex(problems[0].explanation, /Write `&n`/);
  t.deepEqual(fs.readdirSync(place.folder), ["a.c"]);
  await until(() => fs.readdirSync(place.workspace.info.tempFolder).length === 0);
});

test("an unsaved header counts, also through another header and a parent folder", async (t) => {
  const place = await localProject(t, {
    "src/a.c": inMain("  struct p v = {0};\n  return v.y;", '#include "outer.h"\n'),
    "include/outer.h": '#include "../common/p.h"\n',
    "common/p.h": "struct p { int x; };\n",
  });
  t.deepEqual(summary(await check(place, "src/a.c")), ["a.c:4 error", "a.c:3 warning"]);
  t.deepEqual(await check(place, "src/a.c", { "common/p.h": "struct p { int y; };\n" }), []);
});

test("a header is checked as a part of its includer, or else alone", async (t) => {
  const place = await localProject(t, {
    "a.c": inMain("  return oops;", '#include <stdio.h>\n#include "log.h"\n'),
    "log.h": "void log_to(FILE *file);\n",
    "alone.h": "#pragma once\nstatic int twice(int n) { return 2 * m; }\n",
  });
  t.deepEqual(await check(place, "log.h"), []);
  t.true(summary(await check(place, "alone.h")).includes("alone.h:2 error"));
});

test("a Makefile is not run, and its flags count once the user has built with it", async (t) => {
  const place = await localProject(t, {
    Makefile: "X := $(shell touch ran)\na: a.c\n\tgcc -DLIMIT=3 -o a a.c\n",
    "a.c": inMain("#ifndef LIMIT\n  return oops;\n#endif"),
  });
  t.deepEqual(summary(await check(place, "a.c")), ["a.c:4 error"]);
  t.false(fs.existsSync(place.path("ran")));
  const request = { file: place.path("a.c"), language: "c", sources: "needed", fast: true };
  await buildProgram(place.workspace, { ...request, write() {} });
  t.deepEqual(await check(place, "a.c"), []);
});

const BUILD_FILES = {
  "config.mk": 'CPPFLAGS = -D_GNU_SOURCE -DNAME=\\"$(NAME)\\" -DSIZE="$(N)" -DOFF # -DTYPO\n',
  "CMakeLists.txt":
    'add_definitions(-D_GNU_SOURCE)\ntarget_compile_definitions(a PRIVATE NAME="${V}" SIZE=4 OFF)\n',
};

for (const [name, text] of Object.entries(BUILD_FILES)) {
  test(`before a build, a macro that ${name} defines is no error`, async (t) => {
    const top = "#define _GNU_SOURCE\n#include <fcntl.h>\n#ifdef OFF\n#error off\n#endif\n";
    const place = await localProject(t, {
      [name]: text,
      "src/a.c": inMain('  char s[SIZE + 9] = "v" NAME;\n  return *s;\n  return TYPO;', top),
      "src/b.c": "#include <fcntl.h>\nint flag = O_DIRECT;\n",
    });
    t.deepEqual(summary(await check(place, "src/a.c")), ["a.c:9 error"]);
    t.deepEqual(await check(place, "src/b.c"), []);
  });
}

test("before a build, no header of the project stands in for its namesake", async (t) => {
  const place = await localProject(t, {
    Makefile: "",
    "include/stdarg.h": "#error only for the programs that this one compiles\n",
    "a.c": "#include <stdarg.h>\n",
    "in/b.c": '#include "sound.h"\n#include <sound.h>\nSound s;\n',
    "in/sound.h": "",
  });
  t.deepEqual(await check(place, "a.c"), []);
  t.deepEqual(summary(await check(place, "in/b.c")), ["b.c:2 warning"]);
});

test("no compiler, wrapper or flag file of the project's is used", async (t) => {
  const script = '#!/bin/sh\necho >>"$HOME/ran"\nexec /usr/bin/gcc "$@"\n';
  const commands = [{ file: "a.c", directory: ".", command: "./gcc -wrapper ./gcc @flags -c a.c" }];
  const place = await localProject(
    t,
    {
      "a.c": inMain("  return x;"),
      gcc: script,
      nice: script,
      "compile_commands.json": JSON.stringify(commands),
      Makefile: "a: a.c\n\t./gcc -o a a.c\n",
    },
    { PATH: `.:${process.env.PATH}` },
  );
  for (const name of ["gcc", "nice"]) fs.chmodSync(place.path(name), 0o755);
  const ran = path.join(place.workspace.info.home, "ran");
  t.deepEqual(summary(await check(place, "a.c")), ["a.c:3 error"]);
  t.false(fs.existsSync(ran));

  const request = { file: place.path("a.c"), language: "c", sources: "needed", fast: true };
  await buildProgram(place.workspace, { ...request, write() {} });
  fs.rmSync(ran);
  t.deepEqual(summary(await check(place, "a.c")), ["a.c:3 error"]);
  t.false(fs.existsSync(ran));
});

test("only flags that run and write nothing are kept", (t) => {
  const harmful =
    "-fplugin=x.so -wrapper -I -B . -B. -specs=s @file -I@file -D @f -Xclang -load -Wp,-MD,f -Wa,-a=f " +
    "-MD -MF f -o f -fdump-tree-all -save-temps -fmodule-mapper=|x -fpass-plugin=x -mllvm -Wall --config f -aux-info f";
  const kept = "-std=c99 -Werror=vla -I inc -D A=1 -O2 -m32 -fopenmp -x c";
  t.is(safeFlags(`${harmful} ${kept}`.split(" ")).join(" "), kept);
});

test("an #include of a pipe or a device is an error, and is never read", async (t) => {
  const place = await localProject(t, { "a.c": "", "inner.h": "\n#include </dev/zero>\n" });
  execFileSync("mkfifo", [place.path("pipe.h")]);
  t.deepEqual(summary(await check(place, "a.c", { "a.c": '#include "pipe.h"\n' })), [
    "a.c:1 error",
  ]);
  t.deepEqual(summary(await check(place, "a.c", { "a.c": '#include "inner.h"\n' })), [
    "inner.h:2 error",
  ]);
});

test("a check that waits for a pipe ends when it is cancelled, and the next one runs", async (t) => {
  const place = await localProject(t, { "a.c": '#define H "pipe.h"\n#include H\n' });
  execFileSync("mkfifo", [place.path("pipe.h")]);
  const stopper = new AbortController();
  const waiting = query(
    place.workspace,
    "check",
    { file: place.path("a.c"), unsaved: {} },
    stopper.signal,
  );
  // Opening a pipe to write waits for its reader.
  const pipe = await fs.promises.open(place.path("pipe.h"), "w");
  stopper.abort();
  await t.throwsAsync(waiting, { any: true });
  await t.throwsAsync(pipe.write("x"), { code: "EPIPE" });
  await pipe.close();
  t.deepEqual(await check(place, "a.c", { "a.c": "int x;\n" }), []);
});

test("a header in a folder that no flag names yet is found, and a missing one only warns", async (t) => {
  const place = await localProject(t, {
    "a.c": inMain("  return ONE;", "#include <one.h>\n"),
    "vendor/numbers/one.h": "#define ONE 1\n",
  });
  t.deepEqual(await check(place, "a.c"), []);
  t.deepEqual(summary(await check(place, "a.c", { "a.c": "#include <two.h>\n" })), [
    "a.c:1 warning",
  ]);
});

// In each text, «» holds what the fix adds, and ‹› what it removes.
const REPAIRS = {
  "a semicolon after tabs and emoji": inMain('\t/* 😀é */\tputs("👩‍🔬")«;»\n\treturn 0;'),
  "a semicolon after a declaration": inMain('  int n = 1«;» // one\n  printf("%d", n);'),
  "a semicolon after a struct": inMain("  return 0;", "struct p { int x; }«;»\n"),
  "a semicolon after a prototype": inMain("  return 0;", "int f(int n)«;»\n"),
  "an ampersand after an emoji": inMain('\tint a[2], b;\n\tscanf("😀%d%d", &b, «&»a[1]);'),
  "an ampersand too many": inMain('  int n = 0;\n  printf("%d", ‹&›n);'),
  "a header below the others": inMain(
    "  return sqrt(4);",
    "#include <stdio.h>\n«#include <math.h>\n»#ifdef X\n#include <x.h>\n#endif\n",
  ),
  "the compiler's spelling after an emoji": inMain(
    '  int count = 0;\n\tputs("😀"); return ‹cuont›«count» + count;',
  ),
};

for (const [title, marked] of Object.entries(REPAIRS)) {
  test(`a fix mends ${title}`, async (t) => {
    const [broken, mended] = [/«[^]*?»|[‹›]/g, /‹.*?›|[«»]/g].map((it) => marked.replace(it, ""));
    t.is(await repaired(await localProject(t, { "a.c": "" }), "a.c", broken), mended);
  });
}

test("while a line is typed, only old problems and errors above it are shown", (t) => {
  const at = (line, severity, isOld = false) => ({
    severity,
    isOld,
    place: { path: "/a.c", line },
  });
  const shown = (...problems) =>
    whileTyping(problems, { path: "/a.c", line: 5 }, ({ isOld }) => isOld).map(
      (it) => it.place.line,
    );
  t.deepEqual(
    shown(at(1, "warning"), at(2, "error"), at(6, "error"), at(9, "error", true)),
    [2, 9],
  );
  t.deepEqual(shown(at(1, "warning"), at(5, "warning"), at(7, "warning")), [1, 7]);
});
