import { spawnSync } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import test from "ava";
import { tempFolder } from "../support/folders.ts";
import { testWith } from "../support/programs.ts";
import { EXAMPLES, launchLoaded } from "./support.ts";

function withExample(t, name, { open = [], ...options } = {}) {
  return launchLoaded(t, { ...options, open: [...open, "--plugin", path.join(EXAMPLES, name)] });
}

test("the JSON formatter changes the selection alone, and refuses what is not JSON", async (t) => {
  const files = { "notes.txt": '{"a":[1]}\nprose\n' };
  const ide = await withExample(t, "format-json.js", { files, open: ["notes.txt"] });
  ide.press("Alt-J");
  await ide.see("That is not valid JSON. Select one whole value.");
  ide.press("Shift-End", "Alt-J", "Ctrl-S");
  await ide.see(() => ide.project.read("notes.txt") === '{\n  "a": [\n    1\n  ]\n}\nprose\n');
});

test("the wizard checks its form, reads its HTML, and writes the header", async (t) => {
  const ide = await withExample(t, "new-header");
  await ide.click("Tools");
  await ide.click("New Header…");
  ide.press("Enter");
  await ide.see("Name is required.");
  ide.type("list\n");
  await ide.see("[x] An include guard");
  await ide.click("[ ] #include <stdbool.h>");
  ide.press("Enter");
  await ide.see("/list.h", "#define LIST_H", "[ Finish ]");
  ide.press("Enter");
  await ide.see("list.h ×");
  t.is(
    ide.project.read("list.h"),
    "#ifndef LIST_H\n#define LIST_H\n#include <stdbool.h>\n#endif\n",
  );
});

test("the remote plugin streams from a socket, and comes back when its process dies", async (t) => {
  const ide = await withExample(t, "socket-tail", { rows: 40 });
  const ports = () => [...ide.text.matchAll(/127\.0\.0\.1:(\d+)/g)].map(([, port]) => Number(port));
  ide.command("Socket Tail");
  await ide.waitFor(() => ports().length === 1);
  net.connect(ports()[0], "127.0.0.1").end("first line\n");
  await ide.see("first line");

  const host = ide.project.processes().find(({ command }) => / plugins /.test(command));
  process.kill(host.pid, "SIGKILL");
  await ide.see("Disconnected", () => ports().length === 2);
  net.connect(ports()[1], "127.0.0.1").end("second line\n");
  await ide.see("second line");
});

test("the custom editor takes over a file from the command line, and edits it", async (t) => {
  const files = { "marks.csv": "name,mark\nx,7\ny,10\n" };
  const ide = await withExample(t, "csv-table.js", { files, open: ["marks.csv"] });
  await ide.see("x    │ 7    │");
  ide.press("Down", "Delete", "Ctrl-S");
  await ide.see(() => ide.project.read("marks.csv") === "name,mark\ny,10\n");
  await ide.seeNo("x    │");
  ide.press("Ctrl-Z");
  await ide.see("x    │ 7    │");
});

test("the linter marks a call as it is typed, and its fix mends it", async (t) => {
  const files = { "a.c": "gets(name);\n" };
  const ide = await withExample(t, "safe-calls.ts", { files, open: ["a.c"] });
  await ide.see("1 warning", "gets can overrun name");
  ide.paste("gets(line);\n");
  await ide.see("2 warnings");
  ide.press("Alt-Shift-X", "Ctrl-S");
  const mended = "gets(line);\nfgets(name, sizeof name, stdin);\n";
  await ide.see("1 warning", () => ide.project.read("a.c") === mended);
});

test("the completion source offers headers after a quote, and narrows as one types", async (t) => {
  const files = { "a.c": "", "my-list.h": "", "my-queue.h": "" };
  const ide = await withExample(t, "header-names.js", { files, open: ["a.c"] });
  ide.type('#include "');
  await ide.see(/my-list\.h +header/, /my-queue\.h +header/);
  ide.type("my-q");
  await ide.seeNo(/my-list\.h +header/);
  ide.press("Ctrl-Space");
  await ide.see('1 #include "my-queue.h"');
});

testWith("gdb")("the debugger's panel has the plugin's section", async (t) => {
  const files = { "main.c": "int main(void) {\n  int x = 1;\n  x++;\n  return x;\n}\n" };
  const ide = await withExample(t, "pause-history.js", {
    files,
    open: ["main.c:2"],
    cols: 120,
    rows: 40,
  });
  ide.press("F9", "F8");
  await ide.see("Pauses", "1. /main.c:2");
  ide.press("F10");
  await ide.see("2. /main.c:3");
  await ide.click("Forget");
  await ide.seeNo("1. /main.c:2");
});

test.serial(
  "the modern examples type-check against the package's declarations, and a mistake does not",
  (t) => {
    const root = path.resolve(EXAMPLES, "../..");
    const compilerOptions = {
      strict: true,
      checkJs: true,
      noEmit: true,
      module: "nodenext",
      lib: ["es2023"],
      types: ["node"],
    };
    const folder = tempFolder(t, {
      "package.json": '{ "type": "module" }',
      "tsconfig.json": JSON.stringify({
        compilerOptions,
        files: [
          "format-json.js",
          "csv-table.js",
          "socket-tail/index.js",
          "safe-calls.ts",
          "header-names.js",
          "typed.ts",
        ],
      }),
      "node_modules/tty9/package.json": fs.readFileSync(path.join(root, "package.json")),
      "typed.ts": `import { definePlugin } from "tty9";
      declare module "tty9" { interface Services { answer: number } }
      definePlugin({ name: "a", provides: ["answer"], setup: () => ({ answer: 42 }) });
      // @ts-expect-error The loader is not public.
      definePlugin({ name: "b", consumes: ["loader"], setup() {} });
      // @ts-expect-error A command needs exec.
      definePlugin({ name: "c", consumes: ["commands"], setup({ commands }) { commands.addCommand({ name: "c" }); } });`,
    });
    fs.cpSync(EXAMPLES, folder, { recursive: true });
    fs.mkdirSync(path.join(folder, "node_modules/@types"));
    fs.symlinkSync(
      path.join(root, "node_modules/@types/node"),
      path.join(folder, "node_modules/@types/node"),
    );

    const run = (script, ...args) => {
      const { status, stdout, stderr } = spawnSync(
        process.execPath,
        [path.join(root, script), ...args],
        { encoding: "utf8" },
      );
      t.is(status, 0, stdout + stderr);
    };
    run("scripts/build-types.js", path.join(folder, "node_modules/tty9/dist/types"));
    run("node_modules/typescript/bin/tsc", "--project", folder, "--skipDefaultLibCheck");
  },
);
