import { execFileSync } from "node:child_process";
import fs from "node:fs";
import test from "ava";
import { launch, project } from "../support/ide.ts";
import { TTY9 } from "../support/programs.ts";

const raw = (source) => Buffer.from(source, "latin1");

function holds(ide, name, content) {
  const { project } = ide;
  return ide.see(
    () => fs.existsSync(project.path(name)) && project.read(name, "latin1") === content,
  );
}

test.serial("files are shown rightly, and saved with only the edit changed", async (t) => {
  const samples = [
    ["bom", "\xef\xbb\xbf", "caf\xc3\xa9\r\n", "x", /UTF-8 BOM +CRLF/],
    ["win", "", "caf\xe9 \x80", "x", /Windows-1252 +LF/],
    ["wide", "\xff\xfe", "c\0a\0f\0\xe9\0\n\0", "x\0", /UTF-16 LE +LF/],
    ["mixed", "", "caf\xc3\xa9\r\n\xff\n\r\nend", "x", /UTF-8 +CRLF \(mixed\)/],
  ];
  const files = Object.fromEntries(samples.map(([name, mark, body]) => [name, raw(mark + body)]));
  const ide = await launch(t, { files, cols: 120 });
  for (const [name, mark, body, typed, status] of samples) {
    ide.press("Ctrl-O");
    ide.type(name);
    ide.press("Enter", "x", "Ctrl-S");
    await ide.see("xcafé", status);
    await holds(ide, name, mark + typed + body);
  }
  ide.command("Convert Line Endings");
  ide.type("LF");
  ide.press("Enter", "Ctrl-S");
  await holds(ide, "mixed", "xcaf\xc3\xa9\n\xff\n\nend");
  ide.press("Ctrl-Z", "Ctrl-S");
  await holds(ide, "mixed", "xcaf\xc3\xa9\r\n\xff\n\r\nend");
});

test.serial("an encoding can be chosen, and a character that it cannot hold asks", async (t) => {
  const ide = await launch(t, { files: { "a.txt": raw("\xc4\xc1\n") }, open: "a.txt" });
  ide.command("Reopen with Encoding");
  ide.type("KOI8-R");
  ide.press("Enter");
  await ide.see("да", "KOI8-R");
  ide.press("End", "é", "Ctrl-S");
  await ide.see('cannot hold "é"', /column[\s│]+3/);
  t.is(ide.project.read("a.txt", "latin1"), "\xc4\xc1\n");
  await ide.click("Save as UTF-8");
  await ide.see(() => ide.project.read("a.txt") === "даé\n");

  ide.command("Convert to Encoding");
  ide.type("Latin-1");
  ide.press("Enter");
  await ide.see('cannot hold "д"');
  ide.command("Convert to Encoding");
  ide.type("UTF-16 BE");
  ide.press("Enter", "Ctrl-S");
  await holds(ide, "a.txt", "\xfe\xff\x04\x34\x04\x30\0\xe9\0\n");
});

test.serial("new files get a name, and closing and quitting ask about edits", async (t) => {
  const ide = await launch(t, { files: { "old.c": "old" }, open: ["new.c", "old.c"] });
  await ide.see("new.c is a new file");
  ide.press("n", "Ctrl-S");
  await holds(ide, "new.c", "n");
  ide.press("Ctrl-S", "Backspace");
  await ide.see("new.c ●");
  ide.press("n", "o", "Ctrl-S", "Backspace");
  await holds(ide, "new.c", "no");
  await ide.see("new.c ●");

  ide.press("Ctrl-N", "u", "Alt-W");
  await ide.see("Save changes to Untitled1?");
  ide.press("Enter");
  await ide.see("Save As");
  ide.type("old.c");
  ide.press("Enter");
  await ide.see("old.c already exists");
  ide.press("Enter", "Ctrl-S");
  await ide.see("Save As", "../");
  ide.type("src/named.c");
  ide.press("Enter");
  await holds(ide, "src/named.c", "u");
  t.is(ide.project.read("old.c"), "old");

  await ide.see("named.c ×");
  ide.press("1", "Alt-1", "2", "Ctrl-Q");
  await ide.see("Save changes to new.c, src/named.c?");
  ide.press("Enter");
  t.is(await ide.exit(), 0);
  t.deepEqual([ide.project.read("src/named.c"), ide.project.read("new.c")], ["u1", "n2"]);
});

test.serial("a change on disk reloads a clean tab, and asks for an edited one", async (t) => {
  const ide = await launch(t, { files: { "a.txt": "first\n" }, open: "a.txt" });
  const { project } = ide;
  await ide.see("first");
  project.write({ "a.txt": "second\n" });
  await ide.see("second", "a.txt ×");

  ide.press("Ctrl-Home", "m");
  await ide.see("msecond");
  project.write({ "a.txt": "third\n" });
  await ide.see("a.txt has changed on disk");
  ide.press("Enter", "Ctrl-S");
  await ide.see("Overwrite");
  t.is(project.read("a.txt"), "third\n");
  ide.press("Alt-O");
  await holds(ide, "a.txt", "msecond\n");

  ide.press("n");
  await ide.see("mnsecond");
  project.write({ "a.txt": "while typing\n" });
  await ide.see("Keep Mine");
  ide.type("r k");
  await ide.see("mnr ksecond", "Changed on disk");
  ide.press("Backspace", "Backspace", "Backspace", "Ctrl-S");
  await ide.see("Overwrite");
  ide.press("Alt-O");
  await holds(ide, "a.txt", "mnsecond\n");

  ide.press("o");
  await ide.see("mnosecond");
  project.write({ "a.txt": "fourth\n" });
  await ide.click("Reload");
  await ide.see("fourth", "a.txt ×");
  ide.press("Ctrl-Z");
  await ide.see("mnosecond");
  ide.command("Revert to Saved");
  await ide.click("[ Revert");
  await ide.see("fourth");

  fs.rmSync(project.path("a.txt"));
  await ide.see("a.txt is gone from disk");
  ide.press("Ctrl-S");
  await holds(ide, "a.txt", "fourth\n");
});

test.serial("a large file, which is decoded on demand, saves and reloads", async (t) => {
  const large = "a line of a large file\r\n".repeat(60_000);
  const ide = await launch(t, { files: { "big.txt": large }, open: "big.txt:30000" });
  ide.press("x", "Ctrl-S");
  const middle = large.length / 2 - 24;
  await holds(ide, "big.txt", `${large.slice(0, middle)}x${large.slice(middle)}`);
  ide.project.write({ "big.txt": large.toUpperCase() });
  await ide.see("30000 A LINE", "big.txt ×");

  ide.press("Ctrl-Home", "y");
  ide.command("Revert to Saved");
  await ide.click("[ Revert");
  await ide.see("big.txt ×");
  ide.press("Ctrl-Z", "Ctrl-S");
  await holds(ide, "big.txt", `y${large.toUpperCase()}`);
});

test.serial(".editorconfig shapes new files and edited lines, and no other byte", async (t) => {
  const files = {
    ".editorconfig": `[*]\nend_of_line = crlf\ncharset = latin1\ntrim_trailing_whitespace = true
      insert_final_newline = true\n[*.cs]\ncharset = utf-8-bom`,
    "old.txt": "first\nspace \nend",
  };
  const ide = await launch(t, { files, open: ["old.txt", "new.txt"] });
  ide.press("End", "é", "Space", "Ctrl-S");
  await holds(ide, "old.txt", "first\xe9\nspace \nend");
  ide.press("Alt-2", "é", "Space", "Ctrl-S");
  await holds(ide, "new.txt", "\xe9\r\n");
  ide.press("Ctrl-N", "é", "Ctrl-S");
  ide.type("a.cs");
  ide.press("Enter");
  await holds(ide, "a.cs", "\xef\xbb\xbf\xc3\xa9\r\n");
});

test.serial("a save that fails leaves the file whole and the edits in the tab", async (t) => {
  const lab = project(t, { "locked.txt": "locked", "big.txt": "y\n".repeat(40_000) });
  fs.chmodSync(lab.path("locked.txt"), 0o444);
  // A limit on the size of files stops a write midway, as a full disk does.
  const command = ["sh", "-c", 'ulimit -f 40 && exec "$@"', "sh", process.execPath, TTY9];
  const ide = await lab.open(["locked.txt", "big.txt"], { command });
  await ide.see("Read-only");
  ide.press("x", "Ctrl-S");
  await ide.see("Could not save locked.txt: you do not have permission", "xlocked");
  ide.press("Escape", "Alt-2", "x");
  await ide.see("Could not keep a copy of your unsaved edits");
  ide.press("Ctrl-S");
  await ide.see("Could not save big.txt", "big.txt ●");
  t.is(lab.read("big.txt"), "y\n".repeat(40_000));
  t.deepEqual(fs.readdirSync(lab.folder), ["big.txt", "locked.txt"]);
});

test.serial(
  "a FIFO, a device, a file past the limit and a name that is no text are refused",
  async (t) => {
    const lab = project(t, { huge: "" });
    fs.truncateSync(lab.path("huge"), 257 * 2 ** 20);
    execFileSync("mkfifo", [lab.path("fifo")]);
    fs.writeFileSync(raw(lab.path("caf\xe9")), "");
    const ide = await lab.open();
    ide.press("Ctrl-O", ".", ".", "/", "l", "Tab", "c", "Tab", "Enter");
    await ide.see("its name is not valid UTF-8");
    for (const [name, reason] of [
      ["fifo", "it is a pipe"],
      ["/dev/zero", "it is a pipe, a socket or a device"],
      ["huge", "it is larger than the limit of 256 MB"],
    ]) {
      ide.press("Ctrl-O");
      ide.type(name);
      ide.press("Enter");
      await ide.see(`Could not open ${name}: ${reason}`);
    }
  },
);

test.serial("the hex editor opens binary files, and switches with the text editor", async (t) => {
  const files = { "a.bin": raw("\0\x01\r\nAB"), "b.txt": "é\r\n" };
  const ide = await launch(t, { files, open: ["a.bin", "b.txt"] });
  await ide.see("00000000  00 01 0d 0a 41 42", "....AB");
  ide.press("f", "f", "Delete", "Insert", "Tab", "z");
  await ide.see("ff 7a 0d 0a 41 42");
  ide.press("Ctrl-Z", "Ctrl-S");
  await holds(ide, "a.bin", "\xff\r\nAB");

  ide.press("Tab", "Ctrl-F");
  ide.type("0d 0a");
  ide.press("Enter", "F3", "Ctrl-X", "Ctrl-G", "2", "Enter", "Ctrl-V", "Ctrl-S");
  await holds(ide, "a.bin", "\xffA\r\nB");
  ide.press("Shift-Home", "Delete", "Ctrl-S");
  await holds(ide, "a.bin", "B");

  ide.press("Alt-2", "x");
  ide.command("Switch Editor");
  ide.press("Enter");
  await ide.see("78 c3 a9 0d 0a");
  ide.press("Right", "Right", "a", "8");
  ide.command("Switch Editor");
  ide.press("Enter");
  await ide.see("xè");
  ide.press("Ctrl-S");
  await holds(ide, "b.txt", "x\xc3\xa8\r\n");
});

test.serial("two paths to one file share a tab, or else the later save asks", async (t) => {
  const lab = project(t, { "a.txt": "one\n" });
  fs.symlinkSync("a.txt", lab.path("soft.txt"));
  fs.linkSync(lab.path("a.txt"), lab.path("hard.txt"));
  fs.symlinkSync("new.txt", lab.path("dangling.txt"));
  const ide = await lab.open("a.txt", { cols: 120 });
  for (const name of ["soft.txt", "hard.txt"]) {
    ide.press("Ctrl-O");
    ide.type(name);
    ide.press("Enter", name[0]);
    await ide.see(`${name} and a.txt are the same file`);
  }
  ide.press("Ctrl-S");
  await holds(ide, "hard.txt", "shone\n");

  for (const name of ["new.txt", "dangling.txt"]) {
    ide.press("Ctrl-O");
    ide.type(name);
    ide.press("Enter", name[0]);
  }
  ide.command("Save All");
  await ide.see("dangling.txt has changed on disk");
  t.is(lab.read("new.txt"), "n");
});
