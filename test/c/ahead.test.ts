// Building ahead must give the very program that a clean build gives. For a long run:
// AHEAD_SEED=2 AHEAD_STEPS=100 npx ava test/c/ahead.test.ts -T 30m
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { buildAhead } from "../../src/run/c/ahead.ts";
import { buildProgram } from "../../src/run/c/index.ts";
import { localProject } from "../language/project.ts";
import { stdoutOf } from "./support.ts";

const main = (n) =>
  `#include <stdio.h>\n#include "part.h"\nint main(void) { printf("%s %d %d %d\\n", __FILE__, ${n}, LEVEL, part()); }\n`;
const part = (n) => `#include "part.h"\nint part(void) { int unused; return ${n} + LEVEL; }\n`;
const header = (n) => `#define LEVEL ${n}\nint part(void);\n`;
const FILES = { "src/main.c": main(1), "src/part.c": part(1), "include/part.h": header(1) };
const MAKEFILE = "app: main.o part.o\n\tgcc -o $@ $^\n%.o: src/%.c\n\tgcc -Iinclude -c $<\n";

async function prepared(t, files = FILES, request = {}) {
  const place = await localProject(t, files);
  const { workspace } = place;
  async function build(within = workspace) {
    const compiled = [];
    let output = "";
    const built = await buildProgram(within, {
      ...{ language: "c", sources: "needed", file: place.path("src/main.c"), ...request },
      write: (text) => (output += text),
      onCompile: (name) => compiled.push(path.basename(name)),
    });
    return { ...built, compiled, output };
  }
  const ahead = (texts) => buildAhead(workspace, place.byPath(texts), new AbortController().signal);
  await build();
  return { ...place, build, ahead };
}

/** Builds with an empty cache. That becomes the latest build, so the usual one is repeated after it. */
async function cleanBuild({ workspace, build }) {
  const builds = path.join(workspace.info.cacheFolder, "builds");
  fs.renameSync(builds, `${builds}.kept`);
  const clean = await build();
  const bytes = fs.readFileSync(clean.program);
  fs.rmSync(builds, { recursive: true });
  fs.renameSync(`${builds}.kept`, builds);
  await build();
  return { bytes, problems: clean.problems };
}

for (const [title, files, request] of [
  ["with no build file", FILES, {}],
  ["by a Makefile, for the debugger", { ...FILES, Makefile: MAKEFILE }, { debug: true }],
]) {
  test.serial(
    `what is built ahead ${title} is a clean build's program, byte for byte`,
    async (t) => {
      const place = await prepared(t, files, request);
      const edits = { "src/main.c": main(2), "include/part.h": header(3) };
      const before = fs
        .readdirSync(place.folder)
        .map((name) => fs.statSync(place.path(name)).mtimeMs);
      await place.ahead(edits);
      t.deepEqual(
        fs.readdirSync(place.folder).map((name) => fs.statSync(place.path(name)).mtimeMs),
        before,
      );
      const finished = Date.now();
      place.write(edits);
      const built = await place.build();
      t.deepEqual(built.compiled, []);
      t.true(fs.statSync(built.program).mtimeMs <= finished);
      t.is(stdoutOf(built), "src/main.c 2 3 4\n");
      const clean = await cleanBuild(place);
      t.true(fs.readFileSync(built.program).equals(clean.bytes));
      t.deepEqual(built.problems, clean.problems);
    },
  );
}

test.serial("whatever changes after the pause, the program is of the saved text", async (t) => {
  const place = await prepared(t, FILES, { fast: true });
  let seed = Number(process.env.AHEAD_SEED ?? 1);
  const random = (n) => (seed = (seed * 48271) % 2147483647) % n;
  const saved = { "src/main.c": 1, "src/part.c": 1, "include/part.h": 1, "src/part.h": undefined };
  const textOf = (name, n) =>
    (name.endsWith(".h") ? header : name.includes("main") ? main : part)(n);
  const names = Object.keys(saved);
  function save(name, n) {
    saved[name] = n;
    if (n === undefined) fs.rmSync(place.path(name), { force: true });
    else place.write({ [name]: textOf(name, n) });
  }
  for (let step = 0; step < Number(process.env.AHEAD_STEPS ?? 6); step++) {
    const [name, n] = [names[random(3)], random(3)];
    await place.ahead({ [name]: textOf(name, n) });
    if (random(4) > 0) save(name, n);
    // A header beside the sources hides the one in include/.
    if (random(2) > 0) save(names[random(4)], random(3));
    if (random(4) === 0) save("src/part.h", undefined);
    const level = saved["src/part.h"] ?? saved["include/part.h"];
    const expected = `src/main.c ${saved["src/main.c"]} ${level} ${saved["src/part.c"] + level}\n`;
    t.is(stdoutOf(await place.build()), expected, `step ${step}`);
  }
});

test.serial("a header that comes to hide another after the pause is not missed", async (t) => {
  const place = await prepared(t, FILES, { fast: true });
  await place.ahead({ "src/main.c": main(2) });
  place.write({ "src/main.c": main(2), "src/part.h": header(7) });
  t.is(stdoutOf(await place.build()), "src/main.c 2 7 8\n");
});

test.serial("a compiler of the project's own is never run ahead", async (t) => {
  const files = { ...FILES, gcc: '#!/bin/sh\necho >>"$HOME/ran"\nexec gcc "$@"\n' };
  const place = await localProject(t, files);
  fs.chmodSync(place.path("gcc"), 0o755);
  const request = { language: "c", sources: "needed", fast: true, env: { CC: place.path("gcc") } };
  await buildProgram(place.workspace, { ...request, file: place.path("src/main.c"), write() {} });
  const ran = path.join(place.workspace.info.home, "ran");
  fs.rmSync(ran);
  await buildAhead(
    place.workspace,
    place.byPath({ "src/main.c": main(2) }),
    new AbortController().signal,
  );
  t.false(fs.existsSync(ran));
});
