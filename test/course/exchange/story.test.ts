// One assignment from start to end, by the built program. The teacher and both students are real accounts.
import fs from "node:fs";
import path from "node:path";
import { tempFolder } from "../../support/folders.ts";
import { project } from "../../support/ide.ts";
import { otherAccounts, testAsRoot } from "../../support/other-account.ts";
import { isInstalled } from "../../support/programs.ts";
import { DAY, dueIn, HOUR } from "./support.ts";

const EXAMPLE = path.resolve(import.meta.dirname, "../../../examples/assignments/double");

testAsRoot(
  "a teacher hands out, two students hand in, and each gets their own marks",
  async (t) => {
    t.timeout(300_000);
    const [teacher, ann, ben] = otherAccounts(t, ["daemon", "games", "nobody"]);
    const course = path.join(tempFolder(t), "cs101");
    fs.chmodSync(path.dirname(course), 0o1777);
    function run(who, ...words) {
      const { status, stdout, stderr } = who.run(words);
      t.is(status, 0, `${words.join(" ")}: ${stdout}${stderr}`);
      return stdout + stderr;
    }
    const read = (who, name) => fs.readFileSync(path.join(who.home, name), "utf8");
    function edit(who, name, from, to) {
      t.true(read(who, name).includes(from));
      fs.writeFileSync(path.join(who.home, name), read(who, name).replace(from, to));
    }
    const solve = (who, type, format) =>
      edit(
        who,
        "double/double.c",
        "// TODO: read each number, and print twice it.",
        `${type} n;\n    while (scanf("${format}", &n) == 1) printf("${format}\\n", 2 * n);`,
      );

    // The teacher hands the assignment out.
    fs.cpSync(EXAMPLE, path.join(teacher.home, "double"), { recursive: true });
    const due = dueIn(DAY);
    const deadline = `"due": "${due}", "late": { "percentPerDay": 25 }, "limits"`;
    edit(teacher, "double/assignment.json", '"limits"', deadline);
    run(teacher, "course", "new", course);
    t.regex(run(teacher, "course", "publish", course, "double"), /solution passes 3 of 3 tests/);

    // Ann hands in on time, with a fault that only the hidden test finds. Ben has only begun.
    for (const student of [ann, ben]) run(student, "course", "get", course, "double");
    t.deepEqual(fs.readdirSync(path.join(ann.home, "double")).sort(), [
      ...[".tty9-course.json", "README.md", "assignment.json", "double.c", "tests"],
    ]);
    solve(ann, "int", "%d");
    solve(ben, "long long", "%lld");
    const [, receipt] = /passes 2 of 2[^]*on time\.\nReceipt (\S+),/.exec(
      run(ann, "course", "submit", "double"),
    );

    // A correction merges into Ben's work. It also puts the deadline behind him, but not behind Ann.
    edit(teacher, "double/starter/double.c", "#include", "// Corrected.\n#include");
    edit(teacher, "double/assignment.json", due, dueIn(-HOUR));
    run(teacher, "course", "publish", course, "double");
    run(teacher, "course", "extend", course, "double", ann.login, due);
    t.regex(run(ben, "course", "get", course, "double"), /double\.c +merged with your changes/);
    t.regex(read(ben, "double/double.c"), /^\/\/ Corrected[^]*long long n/);
    t.regex(run(ben, "course", "submit", "double"), /minutes late, 25% off/);

    // Ben can reach neither Ann's work nor the teacher's secrets.
    const entry = fs
      .readdirSync(path.join(course, "hand-ins"))
      .find((name) => name.includes(receipt.replaceAll("-", "")));
    for (const script of [
      `ls ${course}/hand-ins`,
      `rm -f ${course}/hand-ins/${entry}`,
      `cat ${ann.home}/double/double.c`,
      `grep -rqs -e 4000000000 -e scanf ${course} ${ben.home}/double/tests`,
    ]) {
      t.not(ben.shell(script).status, 0, script);
    }
    t.regex(ben.run(["course", "collect", course, "double", "loot"]).stderr, /Only the staff/);

    // The teacher collects, grades, comments on a line, and returns the marks.
    t.regex(
      run(teacher, "course", "collect", course, "double", "in"),
      new RegExp(`games +${receipt}`),
    );
    const grade = ["grade", "double", "in", "--out", "out"];
    if (!isInstalled("bwrap")) grade.push("--unisolated");
    run(teacher, ...grade);
    const comments = [{ file: "double.c", line: 3, code: "    int n;", text: "Does 2 * n fit?" }];
    const review = JSON.stringify({ version: 1, marks: [], comments });
    teacher.shell("cat > out/games/review.json", { input: review });
    run(teacher, ...grade);
    t.regex(run(teacher, "course", "return", course, "double", "out"), /to 2 students/);

    const bens = run(ben, "course", "status", "double");
    t.regex(bens, /Double: 2\.25 of 3/);
    t.notRegex(bens, /fit\?/);
    const anns = run(ann, "course", "status", "double");
    t.regex(anns, /Double: 2 of 3[^]*hidden\/large/);
    t.notRegex(anns, /4000000000/);

    // Ann finds the comment in her editor.
    const place = project(t, {}, { env: ann.env });
    const folder = path.join(ann.home, "double");
    const ide = await place.open([folder, `${folder}/double.c:4`], { command: ann.command });
    await ide.see("Marked 2/3", "Teacher: Does 2 * n fit?");
  },
);
