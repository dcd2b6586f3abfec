import fs from "node:fs";
import { tempFolder } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { isInstalled, testIf } from "../support/programs.ts";
import { HAS_SSHD, startSshd } from "../support/sshd.ts";
import { until } from "../support/until.ts";
import { classOf, doubler, testIsolated as test } from "./support.ts";

const CRASHES = doubler("int *p = NULL; if (n == 2) *p = 1;");
const testDebugger = testIf(isInstalled("gdb"), "gdb", test);

async function openBook(t, students, ide = undefined) {
  const place = classOf(t, students);
  await place.grade();
  const screen = await (ide?.(place) ?? place.open([], { cols: 80, rows: 24 }));
  screen.command("Open Gradebook");
  await screen.waitFor("The folder of results.");
  screen.press("Enter");
  await screen.waitFor(/Student +Score/);
  return { place, ide: screen };
}

test("Grade fills a table of students by tests, with the commonest failure first", async (t) => {
  const place = classOf(t, { ada: doubler(), bob: CRASHES, cy: CRASHES, "{red-fg}": "oops" });
  const ide = await place.open([], { cols: 80, rows: 24 });
  ide.command("Grade…");
  await ide.waitFor("The assignment's folder", /│ double +│/);
  ide.press("Enter");
  await ide.waitFor("The submissions");
  ide.type("class");
  ide.press("Enter");
  await ide.waitFor("A folder for the results");
  ide.press("Enter");
  await ide.see("4 students, mean 1.75 of 3", /ada +3 +✓ +✓ +✓/, /bob +2 .*C/, /\{red-fg\} +0 +B/);
  await ide.see(/Commonest failures.*\n.* 2 {2}two: Null pointer used in main/);
  ide.press("f");
  await ide.waitFor("Show the students with a failure");
  ide.press("Enter");
  await ide.see("2 students with two: Null pointer", "bob, two: 0 of 1");
  await ide.seeNo("ada ");
});

test("an adjusted mark reaches the CSV and the student's feedback", async (t) => {
  const { place, ide } = await openBook(t, { bob: CRASHES });
  ide.press("m");
  ide.type("2");
  ide.press("Enter");
  await ide.see("Begin with + or -");
  ide.press("Backspace");
  ide.type("-0,25 no comments");
  ide.press("Enter");
  await ide.see("bob: 1.75 of 3");
  ide.press("Right", "m");
  ide.type("0.5");
  ide.press("Enter");
  await ide.see("0.5 of 1", "set by you");
  t.deepEqual(place.scores(), { bob: "1.25" });
  t.true(place.json("bob/feedback.json").notes.includes("Adjusted by -0.25: no comments"));
});

async function commentsAtTheFailure(t, { place, ide }) {
  ide.press("Enter");
  await ide.see("bob: double.c", /✗ +8 +int \*p/);
  ide.press("Alt-;");
  await ide.waitFor("Comment on Line 8");
  ide.type("Why?");
  ide.press("Enter");
  await ide.see(/\*p = 1; +Why\?/);
  t.deepEqual(place.json("bob/feedback.json").comments, [
    { file: "double.c", line: 7, text: "Why?", code: "  int *p = NULL; if (n == 2) *p = 1;" },
  ]);
}

testDebugger(
  "Enter opens the code at the failure, which runs only in a sandbox, with the test's input",
  async (t) => {
    const mark = `${tempFolder(t)}/escaped`;
    const escapes = `__attribute__((constructor)) void first(void) { fopen("${mark}", "w"); }\n`;
    const { place, ide } = await openBook(t, { bob: CRASHES + escapes });
    await commentsAtTheFailure(t, { place, ide });
    const { stderr } = await place.cli("test", "results/bob/.sandbox/code");
    t.regex(stderr, /must run only in a sandbox/);
    ide.press("F5");
    await ide.see("Paused at double.c:6");
    ide.press("F8");
    await ide.see("Crashed at double.c:8", "n = 2");
    t.false(fs.existsSync(mark));
  },
);

testIf(
  HAS_SSHD,
  "sshd",
  testDebugger,
)("the gradebook regrades, comments and debugs over ssh", async (t) => {
  const server = await startSshd();
  t.teardown(() => server.stop());
  const flags = ["--ssh-command", server.sshCommand(), "--remote-command", server.remoteCommand];
  const { place, ide } = await openBook(t, { bob: doubler() }, (own) =>
    project(t).open([server.location(own.folder), ...flags], { cols: 100 }),
  );
  place.write({ "class/bob/double.c": CRASHES });
  ide.press("g");
  await ide.see("1 student, mean 2 of 3");
  await until(() => place.scores().bob === "2");
  await commentsAtTheFailure(t, { place, ide });
  ide.press("F8");
  await ide.see("Paused at double.c:6");
});
