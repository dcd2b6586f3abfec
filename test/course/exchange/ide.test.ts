import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "ava";
import { writeFiles } from "../../support/folders.ts";
import { launch, project } from "../../support/ide.ts";
import { testIf, testWith } from "../../support/programs.ts";
import { HAS_SSHD, startSshd } from "../../support/sshd.ts";
import { classroom } from "./support.ts";

const ME = os.userInfo().username;
const DUE = "2090-03-01 23:59 Europe/Berlin";

/** A student with their copy open at sum.c. */
async function atWork(t, settings) {
  const room = await classroom(t, settings);
  const ann = await room.student();
  const place = project(t, {}, { env: { XDG_DATA_HOME: ann.at("data") } });
  const ide = await place.open([ann.folder, path.join(ann.folder, "sum.c")]);
  return { ...room, ann, ide };
}

test.serial("the deadline is on the screen with its zone, and follows an extension", async (t) => {
  const { ide, teacher, course } = await atWork(t, { due: DUE });
  await ide.see("Due 1 Mar 2090 23:59 Europe/Berlin");
  await teacher.step("extend", { course, name: "sum", login: ME, until: "2090-03-08" });
  await ide.see("Due 8 Mar 2090 23:59 Europe/Berlin");
});

test.serial("Get Corrections merges into unsaved edits, and goes to a conflict", async (t) => {
  const { ide, publish } = await atWork(t, { due: DUE, starter: { "sum.c": "TODO\n\nend\n" } });
  await ide.see("TODO", "Due 1 Mar");
  ide.type("mine ");
  await publish({ "sum.c": "TO DO\n\nthe end\n" });
  await ide.see("Sum has been corrected");
  ide.command("Get Corrections");
  await ide.see("merged with your changes", "sum.c:1: you and your teacher");
  ide.press("Enter");
  await ide.see("<<<<<<< your version", "mine TODO", "the end");
});

test.serial("a comment finds its line in a file that was edited since", async (t) => {
  const { ide, teacher, course, ann } = await atWork(t, { starter: { "sum.c": "a\nint n;\n" } });
  await ide.see("int n;");
  ide.type("new line");
  ide.press("Enter", "Down");
  await ide.see("3 int n;");
  const comments = [{ file: "sum.c", line: 1, code: "int n;", text: "Too \x1b[2Jsmall" }];
  const feedback = { version: 1, title: "Sum", student: ME, score: 7, maxScore: 10, comments };
  writeFiles(teacher.at("out"), {
    "grading.json": JSON.stringify({ version: 1, assignment: "/sum", students: [{ name: ME }] }),
    [`${ME}/feedback.json`]: JSON.stringify({ ...feedback, notes: [], tests: [] }),
  });
  await teacher.step("returnMarks", { course, name: "sum", results: teacher.at("out") });
  await ide.see("Marked 7/10", /i +3 int n;/, /Teacher: Too .*small/);
  t.regex(await ann.status(), /Sum: 7 of 10/);
});

testWith("python3", test.serial)("New Assignment makes one that can be published", async (t) => {
  const { teacher, course } = await classroom(t);
  const ide = await launch(t, { env: { XDG_DATA_HOME: teacher.at("data"), TZ: "Asia/Tokyo" } });
  ide.command("New Assignment");
  await ide.see("Start from");
  ide.type("lab1");
  ide.press("Tab", "Tab", "Space", "End", "Enter", "Alt-N");
  await ide.see("Time zone");
  ide.type("2090-02-30");
  ide.press("Enter");
  await ide.see(/is not in the\W+calendar/);
  ide.press("Backspace", "Backspace");
  ide.type("20");
  ide.press("Enter");
  await ide.see("Finish makes");
  ide.press("Enter");
  await ide.see('"due": "2090-02-20 23:59 Asia/Tokyo"', "count.py");
  t.is(fs.statSync(ide.project.path("lab1")).mode & 0o777, 0o700);

  ide.command("Publish Assignment");
  await ide.see("Course folder");
  ide.type(course);
  ide.press("Enter");
  await ide.see("The solution passes 2 of 2 tests.", "lab1 is published in cs101.");
});

testIf(
  HAS_SSHD,
  "sshd",
  test.serial,
)("a student gets and submits over ssh", async (t) => {
  const starter = { "sum.c": "int main(void) {}\n", "tests/one.in": "", "tests/one.out": "1\n" };
  const { course, collect } = await classroom(t, { due: DUE, starter });
  const server = await startSshd();
  t.teardown(() => server.stop());
  const ide = await project(t).open([
    server.location(server.home),
    ...["--ssh-command", server.sshCommand(), "--remote-command", server.remoteCommand],
  ]);
  ide.command("Get Assignment");
  await ide.see("Course folder");
  ide.type(course);
  ide.press("Enter");
  await ide.see("Sum, due Wed 2090-03-01");
  ide.press("Alt-F");
  await ide.see("Hand in sum.c with");
  ide.press("Enter");
  await ide.see("int main", "Due 1 Mar 2090");

  ide.type("/* unsaved */");
  ide.command("Submit");
  await ide.see("sum.c  31 bytes", "1 of 1 test fails: one.");
  ide.press("Enter");
  await ide.see(/Receipt \w{4}-\w{4}-\w{4}, attempt 1/);
  t.is((await collect()).work(ME), "/* unsaved */int main(void) {}\n");
  t.true(fs.existsSync(path.join(server.home, ".local/share/tty9/course-keys.txt")));
});
