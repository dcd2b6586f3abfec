import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { Emitter } from "../../src/base/emitter.ts";
import { testedVersions } from "../../src/features/history/index.ts";
import { MAX_VERSIONS, VersionStore } from "../../src/features/history/store.ts";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { tempFolder } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { testWith } from "../support/programs.ts";
import { until } from "../support/until.ts";

const MB = 2 ** 20;
const HISTORY = ".local/state/tty9/local-history";

async function storeWith(t, room, changeFs = (it) => it) {
  const folder = tempFolder(t);
  const workspace = await openLocalWorkspace(folder);
  t.teardown(() => workspace.close());
  return { folder, store: new VersionStore(changeFs(workspace.fs), folder, () => room) };
}

test("the store stays within its room, as du counts it, and the oldest go first", async (t) => {
  const { store, folder } = await storeWith(t, MB);
  for (let n = 1; n <= 40; n++) await store.add(`:/f${n % 7}`, randomBytes(50_000), "saved", n);
  t.true(parseInt(execFileSync("du", ["-sk", "--apparent-size", folder])) * 1024 <= MB);
  const times = (await Promise.all((await store.keys()).map((key) => store.list(key)))).flat();
  t.true(times.length > 10 && times.every(({ time }) => time > 40 - times.length));
  t.false(await store.add(":/big", randomBytes(MB / 2), "saved"));
});

test("many saves thin out the past, but keep its start and what passed the tests", async (t) => {
  const { store } = await storeWith(t, 20 * MB);
  for (let n = 1; n <= 160; n++) {
    await store.add(":/a", Buffer.from(`${n}`), n === 7 ? "passed" : "saved", n);
  }
  const times = (await store.list(":/a")).map(({ time }) => time);
  t.is(times.length, MAX_VERSIONS);
  t.true([1, 7, 131, 160].every((time) => times.includes(time)));
});

test("a full disk makes the store give up half of its room", async (t) => {
  let isFull = false;
  const full = Object.assign(new Error("quota"), { code: "EDQUOT" });
  const { store } = await storeWith(t, 20 * MB, (real) => ({
    ...real,
    writeFile: (...args) => (isFull ? Promise.reject(full) : real.writeFile(...args)),
  }));
  for (let n = 1; n <= 10; n++) await store.add(":/a", randomBytes(50_000), "saved", n);
  isFull = true;
  await t.throwsAsync(store.add(":/a", Buffer.from("x"), "saved"), { code: "EDQUOT" });
  t.deepEqual(
    (await store.list(":/a")).map(({ time }) => time),
    [10, 9, 8, 7],
  );
});

test("only a file's last passing version outlives newer saves", async (t) => {
  const { store } = await storeWith(t, MB);
  for (let n = 1; n <= 7; n++) {
    await store.add(":/a", randomBytes(200_000), n <= 4 ? "passed" : "saved", n);
  }
  t.deepEqual(
    (await store.list(":/a")).map(({ time }) => time),
    [7, 6, 5, 4],
  );
});

test("a test run does not count if a change was saved during it", async (t) => {
  const [tests, documents, kept] = [new Emitter(), new Emitter(), []];
  const history = { readSources: () => ({}), keepTested: (folder) => kept.push(folder) };
  testedVersions.setup({ tests, documents, localHistory: { record: async (act) => act(history) } });
  for (const folder of ["/edited", "/other"]) {
    tests.emit("start", { folder });
    documents.emit("write", { path: "/edited/a.c", bytes: Buffer.from("new") });
    tests.emit("end", { folder, allPassed: true });
  }
  await until(() => kept.length > 0);
  t.deepEqual(kept, ["/other"]);
});

test("a damaged version is refused", async (t) => {
  const { store } = await storeWith(t, MB);
  await store.add(":/a", Buffer.from("text"), "saved");
  const [version] = await store.list(":/a");
  fs.truncateSync(version.file, 12);
  await t.throwsAsync(store.read(version), { message: /damaged/ });
});

test("a version from before the first save is restored byte for byte, and undone", async (t) => {
  const original = "caf\xe9\r\nsecond\n";
  const place = project(t, { "a.txt": Buffer.from(original, "latin1") });
  const ide = await place.open("a.txt");
  ide.type("saved ");
  ide.press("Ctrl-S");
  ide.type("unsaved ");
  ide.command("Local History");
  await ide.see("before your edits", "-saved café", "+saved unsaved café");
  ide.press("Down", "r");
  await ide.see("Put a.txt back to");
  ide.press("Enter");
  await ide.see("Restored a.txt.");
  t.is(place.read("a.txt", "latin1"), original);
  ide.press("Escape", "Alt-1", "Ctrl-Z");
  await ide.see("1 saved unsaved café");

  t.deepEqual(fs.readdirSync(place.folder), ["a.txt"]);
  const store = path.join(place.env.HOME, HISTORY);
  const modes = ["", ...fs.readdirSync(store, { recursive: true })].map(
    (name) => fs.statSync(path.join(store, name)).mode,
  );
  t.true(modes.every((mode) => (mode & 0o077) === 0));
});

test("a run keeps a version, from which a later session brings back the deleted file", async (t) => {
  const place = project(t, { "a.sh": "echo ran $((6 * 7))\n" });
  const first = await place.open("a.sh");
  first.press("F5");
  await first.see("ran 42");
  first.press("F6", "Alt-W");
  await first.seeNo("1 echo");
  await place.endSessions();
  fs.rmSync(place.path("a.sh"));
  const ide = await place.open();
  ide.command("Local History of Any File");
  await ide.see(/a\.sh +deleted/);
  ide.press("Enter");
  await ide.see(/\d\d {2}run/, "-echo ran");
  ide.press("r", "Enter");
  await ide.see("Restored a.sh.");
  t.is(place.read("a.sh"), "echo ran $((6 * 7))\n");
});

test("a history that cannot be written says so once, and fails no save", async (t) => {
  const place = project(t, { "a.txt": "" }, { home: { [HISTORY]: "a file in the way" } });
  const ide = await place.open("a.txt");
  for (const text of ["a", "ab"]) {
    ide.type(text.at(-1));
    ide.press("Ctrl-S");
    await until(() => place.read("a.txt") === text);
  }
  ide.command("Recent Messages");
  await ide.see(() => ide.text.split("could not keep").length === 2);
});

testWith("gcc")("the files go back to when the tests last passed", async (t) => {
  const good = {
    "main.c": '#include <stdio.h>\n#include "n.h"\nint main(void) { printf("%d\\n", N); }\n',
    "n.h": "#define N 4\n",
  };
  const place = project(t, { ...good, "tests/one.in": "", "tests/one.out": "4\n" });
  const ide = await place.open("main.c");
  ide.command("Run Tests");
  const store = path.join(place.env.HOME, HISTORY);
  const names = () => (fs.existsSync(store) ? fs.readdirSync(store, { recursive: true }) : []);
  await until(() => names().some((name) => name.endsWith("-passed.gz")));
  place.write({ "n.h": "#define N 5\n", "main.c": `// Later\n${good["main.c"]}`, "z.h": "" });
  ide.command("Run Tests");
  await ide.see("The output differs");
  ide.command("Changes Since the Tests Last Passed");
  await ide.see("+// Later", "a Restore All", /z\.h +made since/);
  ide.press("a");
  await ide.see("Put 2 files back");
  ide.press("Enter");
  await ide.see("Restored 2 files.", () => !ide.shows("// Later"));
  t.deepEqual({ "main.c": place.read("main.c"), "n.h": place.read("n.h") }, good);
});
