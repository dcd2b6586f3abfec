// The archives are made by Python and by tar, which share no code with our readers.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import fc from "fast-check";
import { unpackDownload } from "../../src/course/grading/submissions/download.ts";
import { listSubmissions, unwrap } from "../../src/course/grading/submissions/list.ts";
import { readUploadName } from "../../src/course/grading/submissions/names.ts";
import { readWork } from "../../src/course/grading/submissions/read.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { testWith } from "../support/programs.ts";

const testZip = testWith("python3");
const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) };

const ZIP = `
import base64, io, json, sys, zipfile
out = io.BytesIO()
with zipfile.ZipFile(out, "w") as archive:
    for name, data, mode, size in json.load(sys.stdin):
        info = zipfile.ZipInfo(name)
        info.external_attr = mode << 16
        archive.writestr(info, base64.b64decode(data), zipfile.ZIP_DEFLATED)
        info.file_size = size or info.file_size
sys.stdout.buffer.write(out.getvalue())`;

let python;

/** A member is its content, or `{ data, mode, size }` with the size that the archive claims. */
function zip(members) {
  const list = Object.entries(members).map(([name, member]) => {
    const { data = member, mode = 0o100644, size } = member;
    return [name, Buffer.from(data).toString("base64"), mode, size];
  });
  // A version manager's stand-in for python3 costs more than Python does.
  python ??= String(execFileSync("python3", ["-Sc", "import sys; print(sys.executable)"])).trim();
  return execFileSync(python, ["-Sc", ZIP], { input: JSON.stringify(list), maxBuffer: 2 ** 26 });
}

async function read(folder, wanted = ["list.c"]) {
  const found = {};
  for (const { student, parts } of listSubmissions(folder, wanted, "").submissions) {
    const { files, notes } = await readWork(parts, wanted);
    const texts = [...files].map(([name, data]) => [name, String(data)]);
    found[student.name] = { ...Object.fromEntries(texts), ...(notes.length > 0 && { notes }) };
  }
  return found;
}

test("the names of Canvas and Moodle give the student and the file", (t) => {
  const cases = {
    "lovelaceada_4711_90210_list.c": ["lovelaceada_4711", "list.c"],
    "lovelaceada_LATE_4711_90210_lab_2_3_list-1.c": ["lovelaceada_4711", "lab_2_3_list-1.c", true],
    "van_der_berg--jo-late_12_34_a.zip": ["van_der_berg--jo_12", "a.zip", true],
    "LATE_4711_90210_list.c": ["4711", "list.c", true],
    "4711_90210_list.c": ["4711", "list.c"],
    "anon_x7Kp2_90210_1_2_list.c": ["anon_x7Kp2", "1_2_list.c"],
    "LATE_anon_12345_90210_list.c": ["anon_12345", "list.c", true],
    "2ndteam_4711_90210_list.c": ["2ndteam_4711", "list.c"],
    "Eve_5_assignsubmission_file_Al_6_assignsubmission_file_a.c": [
      "Eve_5",
      "Al_6_assignsubmission_file_a.c",
    ],
    "obrienpat_77_text.html": ["obrienpat_77", "text.html"],
    "Zoë O'Neil_55_assignsubmission_file_": ["Zoë O'Neil_55", ""],
    "Zoë O'Neil_55_assignsubmission_file": ["Zoë O'Neil_55", ""],
    "Li Wei_56_assignsubmission_file_my_list.c": ["Li Wei_56", "my_list.c"],
  };
  for (const [entry, [name, file, late = false]] of Object.entries(cases)) {
    const upload = readUploadName(entry, false);
    t.deepEqual(
      [upload.student.name, upload.file, !!upload.student.markedLate],
      [name, file, late],
      entry,
    );
  }
  for (const entry of ["ada", "ada_2.zip", "z5123456.tar.gz"]) {
    t.is(readUploadName(entry, false), undefined);
  }
});

test("a file is found through folders, letter case, copy numbers and a Mac's leavings", async (t) => {
  const folder = tempFolder(t, {
    "ada/Lab 3/final/LIST.C": "ada",
    "ada/__MACOSX/list.c": "junk",
    "ada/._list.c": "junk",
    "bob/list (2).c": "bob",
    "cy.c": "cy",
    "dee_1_2_list-3.c": "dee",
    "__MACOSX/ada/list.c": "junk",
    ".attempts/ada/list.c": "earlier",
  });
  t.deepEqual(await read(folder), {
    ada: { "list.c": "ada" },
    bob: { "list.c": "bob" },
    cy: { "list.c": "cy" },
    dee_1: { "list.c": "dee" },
  });
});

test("a student with none of the names has their only file of that kind graded", async (t) => {
  const folder = tempFolder(t, {
    "ada/List.c.txt": "ada",
    "ada/tests/t.c": "test",
    "bob/a.c": "a",
    "bob/b.c": "b",
    "cy/list.h": "own",
    "cy/main.c": "the starter's",
  });
  const { ada, bob, cy } = await read(folder, ["list.c", "list.h"]);
  t.like(ada, { "list.c": "ada", notes: ["Graded List.c.txt as list.c."] });
  t.deepEqual([bob["list.c"], cy["list.c"]], [undefined, undefined]);
});

test("a header in another letter case keeps the name that the student includes", async (t) => {
  const folder = tempFolder(t, { "ada_1_2_List-1.h": "own" });
  t.deepEqual((await read(folder, ["list.h"])).ada_1, {
    "list.h": "own",
    "List.h": '#include "list.h"\n',
  });
});

test("a source in UTF-16 is converted, and a data file is not", async (t) => {
  const wide = Buffer.from("\uFEFFé", "utf16le");
  const folder = tempFolder(t, { "ada/list.c": wide, "ada/words.txt": wide });
  const { ada } = await read(folder, ["list.c", "words.txt"]);
  t.deepEqual(ada, { "list.c": "é", "words.txt": String(wide) });
});

test("of two files that differ, the nearer is graded and the other is named", async (t) => {
  const folder = tempFolder(t, { "ada/list.c": "new", "ada/old/list.c": "old" });
  t.deepEqual((await read(folder)).ada, {
    "list.c": "new",
    notes: ["Graded list.c, and not old/list.c, which differs."],
  });
});

test("one file that is asked for never stands in for another", async (t) => {
  const folder = tempFolder(t, { "ada/x/a/util.c": "a", "ada/part-1.c": "1" });
  t.deepEqual((await read(folder, ["a/util.c", "b/util.c", "part.c", "part-1.c"])).ada, {
    "a/util.c": "a",
    "part-1.c": "1",
    notes: ["b/util.c was not handed in.", "part.c was not handed in."],
  });
});

test("with no files named, all are taken, less the folders around them", async (t) => {
  const folder = tempFolder(t, { "ada/hw/src/a.c": "a", "ada/hw/src/b.c": "b" });
  t.deepEqual((await read(folder, [])).ada, { "src/a.c": "a", "src/b.c": "b" });
});

testZip("archives are opened inside one another, whatever their names claim", async (t) => {
  const source = tempFolder(t, { "hw/list.c": "tar" });
  const tgz = execFileSync("tar", ["-czf", "-", "-C", source, "."]);
  const folder = tempFolder(t, {
    "ada.zip": zip({ "inner.ZIP": zip({ "hw\\List.c": "zip" }) }),
    "bob.tar.gz": tgz,
    "cy/renamed.zip": tgz,
    "dee_1_2_hw.tar-1.gz": tgz,
  });
  t.deepEqual(await read(folder), {
    ada: { "list.c": "zip" },
    bob: { "list.c": "tar" },
    cy: { "list.c": "tar" },
    dee_1: { "list.c": "tar" },
  });
});

testZip("links, FIFOs and climbing paths are refused, and the rest is read", async (t) => {
  const outside = tempFolder(t, { "list.c": "secret" });
  const folder = tempFolder(t, {
    "zipped.zip": zip({
      "../list.c": "climbs",
      "/list.c": "absolute",
      "list.c": { data: `${outside}/list.c`, mode: 0o120777 },
      "hw/list.c": "own",
    }),
  });
  for (const name of ["fifo", "link"]) fs.mkdirSync(path.join(folder, name));
  execFileSync("mkfifo", [path.join(folder, "fifo/list.c")]);
  fs.symlinkSync(`${outside}/list.c`, path.join(folder, "link/list.c"));
  fs.symlinkSync(outside, path.join(folder, "whole"));
  execFileSync("tar", ["-cf", "tarred.tar", "-C", "link", "list.c"], { cwd: folder });
  const found = await read(folder);
  for (const name of ["fifo", "link", "whole", "tarred"]) {
    t.is(found[name]["list.c"], undefined);
    t.regex(found[name].notes[0], /^Refused .*: it is a link or a special file\.$/);
  }
  t.is(found.zipped["list.c"], "own");
  t.is(found.zipped.notes.length, 3);
});

testZip("an archive that expands too far, or nests too deep, is refused", async (t) => {
  const claims = (megabytes) => ({ data: "x", size: megabytes * 2 ** 20 });
  const part = zip({ "inner.zip": claims(100) });
  const nested = [1, 2, 3].reduce((inner) => zip({ "a.zip": inner }), zip({ "list.c": "deep" }));
  const found = await read(
    tempFolder(t, {
      "large.zip": zip({ "list.c": claims(17) }),
      ...{ "many/a.zip": part, "many/b.zip": part, "many/c.zip": part },
      "lies.zip": zip({ "list.c": { data: "x".repeat(1000), size: 1 } }),
      "nested.zip": nested,
    }),
  );
  t.regex(found.large.notes[0], /it is over 16 MB/);
  t.regex(found.many.notes[2], /it expands to more than 256 MB/);
  t.regex(found.lies.notes[0], /it is damaged/);
  t.regex(found.nested.notes[0], /it is in too many archives/);
});

test("work in an archive that tty9 cannot open is not taken for missing", async (t) => {
  await t.throwsAsync(read(tempFolder(t, { "ada.rar": "Rar!" })), {
    message: /ada\.rar.*only zip and tar/,
  });
});

testZip("a damaged archive gives a note, and never a crash or a hang", async (t) => {
  const folder = tempFolder(t, { "hw/list.c": "int x;\n".repeat(50) });
  const archives = [zip({ "hw/list.c": "int x;\n".repeat(50) })];
  for (const flags of ["-cf", "-czf"]) {
    archives.push(execFileSync("tar", [flags, "-", "-b1", "-C", folder, "hw"]));
  }
  const damage = [fc.constantFrom(...archives), fc.nat(), fc.nat(255), fc.boolean()];
  const property = fc.asyncProperty(...damage, async (archive, at, byte, isCut) => {
    const damaged = Buffer.from(isCut ? archive.subarray(0, at % archive.length) : archive);
    if (!isCut) damaged[at % archive.length] = byte;
    writeFiles(folder, { "ada.zip": damaged });
    const { files, notes } = await readWork(
      [{ path: `${folder}/ada.zip`, name: "ada.zip" }],
      ["list.c"],
    );
    t.true(files.size === 1 || notes.length > 0);
  });
  await fc.assert(property, RUNS);
});

testZip("a download is unpacked without its wrapper, its links or what climbs out", async (t) => {
  const folder = tempFolder(t, {
    "all.zip": zip({
      "Lab 1/Ada L_5_assignsubmission_file_/hw.zip": zip({ "list.c": "ada" }),
      "Lab 1/Bob_6_assignsubmission_file_/list.c": "bob",
      "Lab 1/link": { data: "/", mode: 0o120777 },
      "../escaped": "x",
      "__MACOSX/._Lab 1": "junk",
    }),
  });
  const into = path.join(folder, "unpacked");
  t.is((await unpackDownload(path.join(folder, "all.zip"), into)).length, 2);
  t.deepEqual(fs.readdirSync(folder).sort(), ["all.zip", "unpacked"]);
  t.deepEqual(await read(unwrap(into, ["list.c"], true)), {
    "Ada L_5": { "list.c": "ada" },
    Bob_6: { "list.c": "bob" },
  });
});

test("a download's folder of single files is a class", (t) => {
  const folder = tempFolder(t, { "lab/ada.c": "", "lab/bob.c": "" });
  t.is(unwrap(folder, ["list.c"], true), `${folder}/lab`);
});

test("a class of one is not taken for a wrapper", (t) => {
  const folder = tempFolder(t, { "ada/hw/list.c": "ada" });
  t.is(unwrap(folder, ["list.c"], false), folder);
});
