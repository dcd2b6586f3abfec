import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "ava";
import { openCourse } from "../../../src/course/exchange/course.ts";
import { drop } from "../../../src/course/exchange/drop-box.ts";
import { post, readPost } from "../../../src/course/exchange/posts.ts";
import { testWith } from "../../support/programs.ts";
import { classroom, DAY, dueIn, HOUR, person } from "./support.ts";

const ME = os.userInfo().username;
const LATE = { percentPerDay: 10, graceMinutes: 0 };

/** Moves the deadline to now: what was handed in so far is on time, and the rest is late. */
async function passDeadline({ teacher, course, publish }, late = LATE) {
  await publish(undefined, { late });
  await teacher.as(async () => {
    const opened = await openCourse(course);
    const { body } = await readPost(opened, "assignments", "sum");
    const due = { at: Date.now(), zone: "UTC" };
    await post(opened, "assignments", "sum", { ...body, due });
    // A file's time comes from a coarser clock.
    const probe = teacher.at("probe");
    do fs.writeFileSync(probe, "x");
    while (fs.statSync(probe).ctimeMs <= due.at + 1);
  });
}

test.serial("every attempt is kept, and the last counts", async (t) => {
  const { student, collect } = await classroom(t);
  const ann = await student();
  await ann.submit("first\n");
  await ann.submit("second\n");
  const { students, work, folder } = await collect();
  t.is(work(ME), "second\n");
  const [first, second] = students[ME].attempts;
  t.is(work(`.attempts/${ME}/${first.receipt}-${first.hash.slice(12, 40)}`), "first\n");
  t.regex(await ann.status(), new RegExp(`${first.receipt}.*\n.*${second.receipt}.*counts`));
  t.is(fs.statSync(folder).mode & 0o777, 0o700);
});

test.serial("the preview warns of what is missing, unchanged, or not handed in", async (t) => {
  const starter = { "sum.c": "TODO\n", "sum.h": "1\n" };
  const { student } = await classroom(t, { starter, files: ["sum.c", "answers.txt"] });
  const ann = await student();
  await ann.write("sum.h", "2\n");
  t.deepEqual((await ann.step("previewSubmit", ann.folder)).warnings, [
    "answers.txt is missing.",
    "You changed sum.h, which is not handed in: grading uses the teacher's.",
    "This is the starter as you got it. Have you saved your work?",
  ]);
});

test.serial("submit refuses a link, a FIFO and a huge file", async (t) => {
  const { student, box } = await classroom(t);
  const ann = await student();
  const file = path.join(ann.folder, "sum.c");
  const cases = {
    "it is a link": () => fs.symlinkSync(ann.at("data/tty9/course-keys.txt"), file),
    "it is not a plain file": () => execFileSync("mkfifo", [file]),
    "it is larger than 16 MB": () => execFileSync("truncate", ["-s", "1T", file]),
  };
  for (const [reason, make] of Object.entries(cases)) {
    fs.rmSync(file);
    make();
    await t.throwsAsync(ann.submit(), { message: `Could not hand in sum.c: ${reason}.` });
  }
  t.deepEqual(fs.readdirSync(box), []);
});

test.serial("bad entries are named, and the good attempt before them counts", async (t) => {
  const { student, collect, box, course, teacher } = await classroom(t);
  const ann = await student();
  await ann.submit("good\n");
  const entry = (digit) => path.join(box, `sum.${digit.repeat(64)}`);
  fs.symlinkSync(teacher.at("data/tty9/course-keys.txt"), entry("a"));
  execFileSync("mkfifo", [entry("b")]);
  execFileSync("truncate", ["-s", "1T", entry("c")]);
  fs.mkdirSync(entry("d"));
  const files = [{ name: "../../climbed", base64: "" }];
  await drop(await openCourse(course), "hand-ins", "sum", { files });

  const { work, warnings } = await collect();
  t.is(work(ME), "good\n");
  t.regex(warnings, /aaaa is refused: it is a link/);
  t.regex(warnings, /bbbb is refused: it is not a plain file/);
  t.regex(warnings, /cccc is refused: it is larger than/);
  t.regex(warnings, /dddd is refused: it is not a plain file/);
  t.regex(warnings, /the path "..\/..\/climbed" is not allowed/);
  t.false(fs.readdirSync(teacher.home, { recursive: true }).some((name) => /climbed/.test(name)));
});

test.serial("only the files that were asked for are collected", async (t) => {
  const { collect, course } = await classroom(t);
  const files = ["sum.c", "Makefile", ".c9/plugins/x.js"].map((name) => ({ name, base64: "eA==" }));
  await drop(await openCourse(course), "hand-ins", "sum", { files });
  const { folder, warnings } = await collect();
  t.deepEqual(fs.readdirSync(path.join(folder, ME)), ["sum.c"]);
  t.regex(warnings, /left out: Makefile, .c9\/plugins\/x.js/);
});

test.serial("late work stays late, whatever its owner says of its time", async (t) => {
  const room = await classroom(t);
  const ann = await room.student();
  await passDeadline(room);
  const entry = await ann.submit("late\n");
  fs.utimesSync(entry, new Date(0), new Date(0));
  t.is((await room.collect()).students[ME].penalty, 0.1);
});

test.serial("a link to a hand-in, which touches its file, does not make it late", async (t) => {
  const room = await classroom(t);
  const entry = await (await room.student()).submit("on time\n");
  await passDeadline(room);
  fs.linkSync(entry, room.teacher.at("link"));
  t.is((await room.collect()).students[ME].penalty, 0);
});

test.serial("a stamp from before the deadline is of no use to later work", async (t) => {
  const room = await classroom(t);
  const ann = await room.student();
  const stamps = () => fs.readdirSync(room.box).filter((name) => name.startsWith(".stamp-"));
  fs.rmSync(await ann.submit("placeholder\n"));
  const [early] = stamps();
  await passDeadline(room);
  await ann.submit("late\n");
  const late = stamps().find((name) => name !== early);
  fs.renameSync(path.join(room.box, early), path.join(room.box, late));
  t.is((await room.collect()).students[ME].penalty, 0.1);
});

test.serial("an entry that was on time cannot be given later content", async (t) => {
  const room = await classroom(t);
  const ann = await room.student();
  await ann.submit("early\n");
  const placeholder = await ann.submit("placeholder\n");
  await passDeadline(room);
  const late = await ann.submit("late\n");
  fs.writeFileSync(placeholder, fs.readFileSync(late));
  fs.rmSync(late);
  const { work, warnings, students } = await room.collect();
  t.regex(warnings, /it was changed after it was handed in/);
  t.deepEqual([work(ME), students[ME].penalty], ["early\n", 0]);
});

/** Has a page of the file dirty, so that its later write can leave the file's ctime alone. */
const WRITE_THROUGH_MAPPING = `
import mmap, sys
file = open(sys.argv[1], "r+b")
pages = mmap.mmap(file.fileno(), 0)
pages[:] = pages[:]
print(flush=True)
pages[:] = sys.stdin.buffer.read()
`;

testWith("python3", test.serial)("a write through a shared mapping is caught", async (t) => {
  const room = await classroom(t);
  const ann = await room.student();
  const entry = await ann.submit("stub\n");
  const writer = spawn("python3", ["-c", WRITE_THROUGH_MAPPING, entry]);
  await once(writer.stdout, "data");
  await passDeadline(room);
  const late = await ann.submit("late\n");
  writer.stdin.end(fs.readFileSync(late));
  t.deepEqual(await once(writer, "exit"), [0, null]);
  fs.rmSync(late);
  const { students, warnings } = await room.collect();
  t.deepEqual(students, {});
  t.regex(warnings, /it was changed after it was handed in/);
});

test.serial("a collection keeps an attempt, and its time, after its entry has gone", async (t) => {
  const room = await classroom(t);
  const ann = await room.student();
  const [first, second] = [await ann.submit("first\n"), await ann.submit("second\n")];
  await room.collect();
  await passDeadline(room);
  fs.rmSync(first);
  fs.chmodSync(second, 0o444);
  const { students } = await room.collect();
  t.deepEqual([students[ME].attempts.length, students[ME].penalty], [2, 0]);
  t.regex(await ann.status(), /NO LONGER IN THE COURSE/);
});

test.serial(
  "a late attempt says what it displaces, and the teacher can prefer the other",
  async (t) => {
    const room = await classroom(t);
    const ann = await room.student();
    await ann.submit("on time\n");
    await passDeadline(room);
    const { costsMarks, warnings } = await ann.step("previewSubmit", ann.folder);
    t.true(costsMarks);
    t.regex(warnings.at(-1), /1 minute late, 10% off. It would count in place of .* \(on time\)/);
    await ann.submit("late\n");
    t.is((await room.collect()).work(ME), "late\n");
    t.is((await room.collect({ preferOnTime: true })).work(ME), "on time\n");
  },
);

test.serial("an attempt that can earn nothing displaces no other", async (t) => {
  const room = await classroom(t);
  const ann = await room.student();
  await ann.submit("on time\n");
  await passDeadline(room, { ...LATE, maxDays: 0 });
  await ann.submit("too late\n");
  t.is((await room.collect()).work(ME), "on time\n");
});

test.serial("an extension moves one student's deadline, until it is withdrawn", async (t) => {
  const { student, teacher, course, collect } = await classroom(t, {
    due: dueIn(-DAY - HOUR),
    late: LATE,
  });
  const ann = await student();
  await ann.submit("work\n");
  const extend = (until) => teacher.step("extend", { course, name: "sum", login: ME, until });
  await extend(dueIn(DAY));
  t.regex(await ann.status(), /UTC \(your extension\), in 24 hours[^]*on time/);
  t.is((await collect()).students[ME].penalty, 0);
  await extend("none");
  t.is((await collect()).students[ME].penalty, 0.2);
  await t.throwsAsync(extend("2001-01-01"), { message: /is not after the deadline/ });
});

test.serial(
  "collecting again never loses what the teacher wrote in a student's folder",
  async (t) => {
    const { student, collect } = await classroom(t);
    const ann = await student();
    await ann.submit("first\n");
    const { folder } = await collect();
    fs.writeFileSync(path.join(folder, ME, "notes"), "");
    await ann.submit("second\n");
    t.is((await collect()).work(ME), "second\n");
    t.true(fs.readdirSync(folder, { recursive: true }).some((name) => name.endsWith("/notes")));
    await t.throwsAsync(collect({ into: "data" }), { message: /holds something else/ });
  },
);

test.serial("a home that cannot be written to does not stop a hand-in", async (t) => {
  const { student, collect } = await classroom(t);
  const ann = await student();
  fs.rmSync(ann.at("data"), { recursive: true });
  fs.writeFileSync(ann.at("data"), "");
  t.regex((await ann.step("submit", ann)).warnings.at(-1), /The hand-in counts/);
  t.is((await collect()).work(ME), "TODO\n");
});

test.serial("work does not go to another course at the same path", async (t) => {
  const { student, course } = await classroom(t);
  const ann = await student();
  fs.rmSync(course, { recursive: true });
  await person(t).step("newCourse", course);
  await t.throwsAsync(ann.submit(), {
    message: /is no longer the course that this work came from/,
  });
});

test.serial("a backup brings back a key that was lost", async (t) => {
  const { student, teacher, course, collect } = await classroom(t);
  await (await student()).submit("work\n");
  await teacher.step("backUpKeys", { course, file: teacher.at("backup") });
  fs.rmSync(teacher.at("data"), { recursive: true });
  await t.throwsAsync(collect(), { message: /You do not have the key of cs101/ });
  await teacher.step("restoreKeys", teacher.at("backup"));
  t.is((await collect()).work(ME), "work\n");
});

testWith("age", test.serial)("age opens a hand-in with the backup", async (t) => {
  const { student, teacher, course } = await classroom(t);
  const entry = await (await student()).submit("work\n");
  await teacher.step("backUpKeys", { course, file: teacher.at("backup") });
  const { body } = JSON.parse(execFileSync("age", ["-d", "-i", teacher.at("backup"), entry]));
  t.is(atob(body.files[0].base64), "work\n");
});

test.serial("a course from a newer tty9 is refused", async (t) => {
  const { course } = await classroom(t);
  const file = path.join(course, "course.json");
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace('"version": 1', '"version": 2'));
  await t.throwsAsync(openCourse(course), { message: /written by a newer tty9/ });
});

test.serial("a deadline that passes after the preview costs no marks unasked", async (t) => {
  const room = await classroom(t, { due: dueIn(120_000), late: LATE });
  const ann = await room.student();
  await ann.submit("on time\n");
  t.like(await ann.step("previewSubmit", ann.folder), { isUrgent: true, costsMarks: false });
  await passDeadline(room);
  await t.throwsAsync(ann.step("submit", ann), { message: /Nothing was handed in: it is now/ });
  t.is(room.entries().length, 1);
});

test.serial("a course cannot ask for a file outside the copy", async (t) => {
  const { student, teacher, course } = await classroom(t);
  const ann = await student();
  const about = { name: "sum", title: "Sum", files: ["../data/tty9/course-keys.txt"] };
  await teacher.as(async () => post(await openCourse(course), "assignments", "sum", about));
  await t.throwsAsync(ann.submit(), { message: /cannot ask for/ });
});

test.serial("a backup holds the keys of its own course only", async (t) => {
  const { teacher, course } = await classroom(t);
  const other = teacher.at("cs102");
  await teacher.step("newCourse", other);
  const backUp = async (course, name) => {
    await teacher.step("backUpKeys", { course, file: teacher.at(name) });
    return fs.readFileSync(teacher.at(name), "utf8");
  };
  const before = await backUp(course, "one");
  await backUp(other, "two");
  fs.rmSync(teacher.at("data"), { recursive: true });
  for (const name of ["two", "one"]) await teacher.step("restoreKeys", teacher.at(name));
  t.is(await backUp(course, "again"), before);
});
