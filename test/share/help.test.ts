// The help queue and lessons, with a teacher and two students as real accounts.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { signatureOf } from "../../src/share/help/desk.ts";
import { parseAddress } from "../../src/share/hosts.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { otherAccounts, testAsRoot } from "../support/other-account.ts";
import { until } from "../support/until.ts";

const EXAMPLE = path.resolve(import.meta.dirname, "../../examples/assignments/double");

/** Each has `start`, which runs tty9 on a terminal as them, in their copy of the assignment. */
function lab(t) {
  const [teacher, ann, ben, assistant] = otherAccounts(t, ["daemon", "games", "nobody", "man"]).map(
    (account) => {
      const place = project(t, {}, { env: account.env });
      place.folder = path.join(account.home, "double");
      const start = (...words) => place.start(words, { command: account.command });
      return { ...account, place, start };
    },
  );
  const course = path.join(tempFolder(t), "cs101");
  fs.chmodSync(path.dirname(course), 0o1777);
  const run = (who, ...words) => t.like(who.run(["course", ...words]), { status: 0 });
  fs.cpSync(EXAMPLE, teacher.place.folder, { recursive: true });
  run(teacher, "new", course);
  run(teacher, "publish", course, "double");
  for (const who of [ann, ben, assistant]) run(who, "get", course, "double");
  return { course, teacher, ann, ben, assistant, run };
}

async function stuck(student, name, sentence) {
  writeFiles(student.place.folder, { "double.c": `int main(void) { return ${name}; }\n` });
  execFileSync("chown", [student.login, student.place.path("double.c")]);
  const ide = student.start("double.c");
  await ide.waitFor("return");
  ide.command("Run Tests");
  await ide.waitFor("undeclared");
  ide.press("F5");
  await ide.waitFor(/Stopped/);
  ide.command("Ask for Help");
  await ide.waitFor("stuck on?");
  ide.type(`${sentence}\n`);
  return ide;
}

testAsRoot(
  "staff see the queue in order, join each student in turn, and give a lesson",
  async (t) => {
    t.timeout(300_000);
    const { course, teacher, ann, ben, assistant, run } = lab(t);
    run(assistant, "join", course);
    run(teacher, "staff", course, "--add", "man");
    const [desk, secondDesk] = [teacher, assistant].map((who) =>
      who.start("course", "live", course),
    );
    await desk.see("Nobody is waiting");
    await ben.start("course", "live", course).see("Only the staff");

    // A session that was killed has left a request, which must not hold ann's place.
    ann.shell(`echo > ${course}/queue/ask.${"0".repeat(64)}`);
    const first = await stuck(ann, "total", "why {bold}this?");
    await first.see("Number 1 in the queue");
    const second = await stuck(ben, "sum", "me too");
    await second.see("Number 2 in the queue");
    await desk.see(/1 +games .*double\.c +2 +A 2 .*\n 2 +nobody .*double\.c +2 +A 2/);
    const otherWindow = ann.start("--new-window");
    await otherWindow.see("Number 1 in the queue");
    await desk.see(
      "why {bold}this?",
      /total. undeclared/,
      "Fails 2 tests",
      "The same error: nobody",
    );
    const queue = path.join(course, "queue");
    const stored = fs.readdirSync(queue).map((name) => fs.readFileSync(path.join(queue, name)));
    t.false(stored.some((bytes) => bytes.includes("double.c") || bytes.includes("me too")));

    // A classmate gets nowhere, even with the code.
    const code = ann.run(["share", ann.place.folder]).stdout.trim().split(" ").at(-1);
    await ben.start("join", code).see("only with certain accounts");

    desk.press("Enter");
    await desk.see("Watching games", "return total");
    await first.see("daemon is looking");
    await otherWindow.see("daemon is looking");
    await secondDesk.see(/games +\S+ +daemon/, /1 +nobody/, "1 waiting, 1 being helped");
    await second.see("Number 1 in the queue");
    desk.press("Ctrl-Q");
    await first.see("Number 1 in the queue");
    await desk.waitFor("2 waiting");
    desk.press("Enter");
    await desk.waitFor("Watching games");
    desk.press("q");
    await first.see("daemon has closed your request");
    await desk.see("1 waiting", "me too");
    desk.press("Enter");
    await second.see("daemon is looking");
    await second.hangUp();
    await desk.see("Sharing is paused");
    const back = ben.start();
    await desk.see("return sum");
    await back.see("daemon is looking");
    back.press("Alt-Shift-Q");
    await desk.see("Nobody is waiting", "stopped sharing");
    await until(() => fs.readdirSync(queue).length === 0);

    // Ann works with a classmate, who stays when the staff's visit ends.
    first.command("Share");
    await first.waitFor(/tty9 join \S{14}/);
    const [, pairCode] = /tty9 join (\S+)/.exec(first.text);
    first.press("Enter");
    const partner = ben.start("join", pairCode);
    await partner.waitFor("Watching games");
    first.command("Let Staff Look");
    await first.click("[ Let Them ]");
    await desk.see("1 who let you look");
    const lesson = teacher.start("README.md");
    await lesson.waitFor("README.md ×");
    lesson.command("Start Lesson");
    await lesson.waitFor("course's folder");
    lesson.type(`${course}\n`);
    await first.see("Lesson: Alt-Shift-I");
    first.press("Alt-Shift-I");
    await first.see("Watching daemon", "README.md");
    lesson.command("Stop Sharing");
    await first.see("return total", "stopped sharing");
    await first.seeNo("Lesson:");
    desk.press("Enter");
    await otherWindow.see("daemon is looking");
    otherWindow.press("Alt-Shift-Q");
    await desk.see("Nobody is waiting", "ended your visit");
    await teacher.start("join", pairCode).see("only with certain accounts");
    await first.see("Shared: nobody");
    for (const { place } of [teacher, ann, ben]) t.is(place.log(), "");
  },
);

test("one mistake has one signature, and two have two", (t) => {
  const same = [
    [
      "‘total’ undeclared (first use in this function)",
      "'n' undeclared (first use in this function); did you mean 'm'?",
    ],
    ["expected ‘;’ before ‘return’", "expected ';' before '}' token"],
    ["can't convert 'a' to 'b'", "can't convert ‘c’ to ‘d’"],
    ["index 5 is past an array of 5", "index 10 is past an array of 10"],
  ];
  for (const [a, b] of same) t.is(signatureOf(a), signatureOf(b));
  t.not(signatureOf("expected ‘;’ before ‘return’"), signatureOf("expected ‘)’ before ‘return’"));
});

test("only a host's name may follow a code", (t) => {
  t.deepEqual(parseAddress("tty9 join 7KQ2 M9XD 01BT@login-2.lab \r"), {
    code: "7kq2-m9xd-01bt",
    host: "login-2.lab",
  });
  for (const host of ["-oProxyCommand=x", "a b", "`x`", "me@there", ""]) {
    t.throws(() => parseAddress(`7kq2-m9xd-01bt@${host}`), { message: /not a host's name/ });
  }
});
