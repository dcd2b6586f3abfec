import { execFileSync } from "node:child_process";
import disk from "node:fs";
import path from "node:path";
import { UserError } from "../../../src/base/errors.ts";
import { tempFolder } from "../../support/folders.ts";
import { gather } from "../helpers.ts";

export function searchTests(test) {
  test("lists files as git would, past loops and pipes", async (t, { search }) => {
    const empty = (...names) => Object.fromEntries(names.map((name) => [name, ""]));
    const folder = tempFolder(t, {
      ".gitignore": "\uFEFF*.o\r\nbuild/\r\n/top\r\n[z-a]\r\nbad\\\r\n",
      "lib/.gitignore": "!keep.o\nlocal",
      ...empty(".git/config", "a.o", "A.O", "top", "build/x", "local", "..."),
      ...empty("lib/top", "lib/keep.o", "lib/b.o", "lib/local", "lib/build"),
    });
    disk.symlinkSync("..", `${folder}/lib/loop`);
    disk.symlinkSync("local", `${folder}/alias`);
    execFileSync("mkfifo", [`${folder}/fifo`]);
    const inLib = [".gitignore", "build", "keep.o", "top"];
    t.deepEqual((await gather(search.files(folder))).sort(), [
      "...",
      ".gitignore",
      "A.O",
      "alias",
      ...inLib.map((name) => `lib/${name}`),
      "local",
    ]);
    t.deepEqual((await gather(search.files(`${folder}/lib`))).sort(), inLib);
    t.deepEqual(await gather(search.files(`${folder}/build`)), ["x"]);
    await t.throwsAsync(gather(search.files(`${folder}/absent`)), { code: "ENOENT" });
  });

  test("finds text in any common encoding, and not in binaries", async (t, { search }) => {
    const content = "one\r\nun café\r\n";
    const utf16 = Buffer.from(`\uFEFF${content}`, "utf16le");
    const folder = tempFolder(t, {
      bom: `\uFEFF${content}`,
      latin1: Buffer.from(content, "latin1"),
      little: utf16,
      big: Buffer.from(utf16).swap16(),
      binary: `\0${content}`,
    });
    const matches = await gather(search.text(folder, { pattern: "CAFÉ" }));
    const place = { line: 1, column: 3, length: 4, preview: "un café", previewColumn: 0 };
    t.deepEqual(
      matches.sort((left, right) => left.path.localeCompare(right.path)),
      ["big", "bom", "latin1", "little"].map((name) => ({ path: `${folder}/${name}`, ...place })),
    );
  });

  test("takes words, case, globs and regular expressions", async (t, { search }) => {
    const folder = tempFolder(t, {
      "src/a.c": "n->next; N; né\nif (x) {",
      "long.txt": `${"😀".repeat(5000)}!needle${"😀".repeat(5000)}`,
      many: "z\n".repeat(1000),
    });
    const find = (query) => gather(search.text(folder, query));
    const places = async (query) =>
      (await find(query)).map((each) => `${path.basename(each.path)}:${each.line}:${each.column}`);
    t.deepEqual(await places({ pattern: "n", wholeWord: true, include: ["*.c"] }), [
      "a.c:0:0",
      "a.c:0:9",
    ]);
    t.deepEqual(await places({ pattern: "N", caseSensitive: true, include: ["src"] }), ["a.c:0:9"]);
    t.deepEqual(await places({ pattern: "(x)" }), ["a.c:1:3"]);
    t.deepEqual(await places({ pattern: "\\->|{$", regex: true }), ["a.c:0:1", "a.c:1:7"]);
    t.is((await find({ pattern: "z*", regex: true })).length, 1000);
    const [{ preview, previewColumn, column }] = await find({ pattern: "needle" });
    t.true(preview.length < 300 && preview.isWellFormed());
    t.true(preview.slice(column - previewColumn).startsWith("needle"));
    await t.throwsAsync(find({ pattern: "(", regex: true }), { instanceOf: UserError });
  });

  test("a search stops, even inside a match that would never end", async (t, { search, fs }) => {
    const folder = tempFolder(t, { first: "aa", "then/stuck": `${"a".repeat(100)}!` });
    const controller = new AbortController();
    const query = { pattern: "^(a+)+$", regex: true };
    const batches = search.text(folder, query, controller.signal)[Symbol.asyncIterator]();
    t.is((await batches.next()).value.length, 1);
    const stuck = batches.next();
    t.is((await fs.stat(folder)).kind, "folder");
    controller.abort();
    t.true((await stuck).done);
  });
}
