// What one account can and cannot do to another's work. Each person here is a real account.
import fs from "node:fs";
import path from "node:path";
import { openCourse } from "../../../src/course/exchange/course.ts";
import { drop } from "../../../src/course/exchange/drop-box.ts";
import { courseKeys, decrypt, storedKeys } from "../../../src/course/exchange/keys.ts";
import { testAsRoot } from "../../support/other-account.ts";
import { classroom, DAY, dueIn, person } from "./support.ts";

async function twoStudents(t, settings) {
  const room = await classroom(t, { teacher: "daemon", ...settings });
  return { ...room, ann: await room.student("games"), ben: await room.student("nobody") };
}

async function addAssistant(t, { teacher, course }) {
  const assistant = person(t, "man");
  await assistant.step("joinCourse", course);
  await teacher.step("changeStaff", { course, add: ["man"] });
  return assistant;
}

testAsRoot("a student cannot list, read, alter or remove another's hand-in", async (t) => {
  const { ann, ben, box, entries, collect } = await twoStudents(t);
  await ann.write("sum.c", "ann's secret\n");
  await ann.step("submit", ann);
  const [entry] = entries();
  await ben.as(() => {
    t.throws(() => fs.readdirSync(box), { code: "EACCES" });
    t.throws(() => fs.appendFileSync(entry, "x"), { code: "EACCES" });
    t.throws(() => fs.unlinkSync(entry), { code: "EPERM" });
    t.throws(() => fs.renameSync(entry, `${entry}x`), { code: "EPERM" });
    t.throws(() => fs.utimesSync(entry, new Date(), new Date()), { code: "EPERM" });
    t.notRegex(fs.readFileSync(entry, "latin1"), /sum\.c|secret/);
  });
  t.is((await collect()).work("games"), "ann's secret\n");
});

testAsRoot("a copy of another's hand-in is refused", async (t) => {
  const room = await twoStudents(t);
  const entry = await room.ann.submit("ann's\n");
  const bytes = fs.readFileSync(entry);
  fs.rmSync(entry);
  await room.ben.as(() => fs.writeFileSync(entry, bytes, { mode: 0o644 }));
  const { students, warnings } = await room.collect();
  t.deepEqual(students, {});
  t.regex(warnings, /nobody: .* it is a copy of another account's/);
});

testAsRoot("a student cannot act as staff, even after offering to join", async (t) => {
  const room = await twoStudents(t, { due: dueIn(DAY) });
  const { ben, course } = room;
  await ben.step("joinCourse", course);
  const onlyStaff = { message: "Only the staff of cs101 can do that." };
  await t.throwsAsync(room.collect({ by: ben }), onlyStaff);
  await t.throwsAsync(room.publish(undefined, { by: ben }), onlyStaff);
  const request = { course, name: "sum", login: "nobody", until: dueIn(9 * DAY) };
  await t.throwsAsync(ben.step("extend", request), onlyStaff);
  await t.throwsAsync(ben.step("changeStaff", { course, add: ["nobody"] }), {
    message: /Only daemon/,
  });
});

testAsRoot("a folder in the place of an assistant's is not believed", async (t) => {
  const room = await twoStudents(t);
  const assistant = await addAssistant(t, room);
  await room.publish({ "sum.c": "forged\n" }, { by: assistant });
  const folder = path.join(room.course, "staff", (await openCourse(room.course)).staff[1].folder);
  fs.renameSync(folder, `${folder}.old`);
  await room.ben.as(() => fs.cpSync(`${folder}.old`, folder, { recursive: true }));
  await room.ann.get();
  t.is(room.ann.read("sum.c"), "TODO\n");
});

testAsRoot(
  "claiming another's key shows a student nothing of theirs, and hides nothing",
  async (t) => {
    const { ann, ben, teacher, course } = await twoStudents(t, { due: dueIn(DAY) });
    const [{ publicKey }] = await ann.as(storedKeys);
    await ben.as(async () => drop(await openCourse(course), "students", "key", { publicKey }));
    await teacher.step("extend", { course, name: "sum", login: "nobody", until: dueIn(9 * DAY) });
    t.notRegex(await ann.status(), /extension/);
    t.regex(await ben.status(), /your extension/);
  },
);

testAsRoot("an assistant who is added late reads earlier hand-ins", async (t) => {
  const room = await twoStudents(t);
  await room.ann.submit("early\n");
  const assistant = await addAssistant(t, room);
  t.is((await room.collect({ by: assistant })).work("games"), "early\n");
});

testAsRoot(
  "an assistant who leaves cannot read later work, and what they did stands",
  async (t) => {
    const room = await twoStudents(t, { due: dueIn(DAY) });
    const { teacher, course, ann, ben } = room;
    const assistant = await addAssistant(t, room);
    await ann.submit("before\n");
    await room.publish({ "sum.c": "corrected\n" }, { by: assistant, due: dueIn(DAY) });
    await assistant.step("extend", { course, name: "sum", login: "nobody", until: dueIn(9 * DAY) });
    const keys = await assistant.as(async () => courseKeys(await openCourse(course)));
    await teacher.step("changeStaff", { course, remove: ["man"] });

    await ben.get();
    t.is(ben.read("sum.c"), "corrected\n");
    t.regex(await ben.status(), /your extension/);
    t.is(await decrypt(fs.readFileSync(await ben.submit("after\n")), keys), undefined);
    const { work } = await room.collect();
    t.deepEqual([work("games"), work("nobody")], ["before\n", "after\n"]);
  },
);

testAsRoot("a strict umask locks nobody out", async (t) => {
  const usual = process.umask(0o077);
  t.teardown(() => process.umask(usual));
  const { ann, collect } = await twoStudents(t);
  await ann.submit("work\n");
  t.is((await collect()).work("games"), "work\n");
});

testAsRoot("a drop box that has lost its sticky bit is refused, and new mends it", async (t) => {
  const { ann, box, teacher, course } = await twoStudents(t);
  fs.chmodSync(box, 0o777);
  await t.throwsAsync(ann.submit(), { message: /Nothing was handed in.*not safe to use/ });
  await teacher.step("newCourse", course);
  t.truthy(await ann.submit());
});
