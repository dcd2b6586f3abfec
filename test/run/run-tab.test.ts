import fs from "node:fs";
import test from "ava";
import { launch, project } from "../support/ide.ts";
import { until } from "../support/until.ts";

const LAB = {
  "main.c": `#include <stdio.h>
int twice(int);
int main(int argc, char **argv) {
  int n = 0;
  printf("How many? ");
  if (scanf("%d", &n) == 1) printf("%d with %d\\n", twice(n), argc - 1);
  return 3;
}
`,
  "list.c": "int twice(int n) {\n  return 2 * n;\n}\n",
};

const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => `${entry.parentPath}/${entry.name}`);

/** Answers the dialog that a command opens. */
function answer(ide, text) {
  ide.type(text);
  ide.press("Enter");
}

test.serial("F5 saves, builds and runs in one tab, which takes what is typed ahead", async (t) => {
  const ide = await launch(t, { files: { ...LAB, "in.txt": "50" }, open: "main.c" });
  await ide.see("How many");
  ide.type("// saved ");
  ide.press("F5");
  answer(ide, "21");
  await ide.see(
    "42 with 0",
    "Process exited with code: 3",
    "main.c - Stopped",
    "Runner: C (compound)",
  );
  t.regex(ide.project.read("main.c"), /^\/\/ saved #include/);

  ide.press("Ctrl-P");
  answer(ide, "main.c");
  ide.press("Home", ...Array(9).fill("Delete"), "F5");
  await ide.see("main.c - Running", /How many\? +\n/);
  ide.press("Ctrl-C");
  await ide.see("Process exited with code: 130");

  ide.command("Run Command Line");
  answer(ide, "a 'b c' < in.txt");
  await ide.see("100 with 2");
  ide.command("Run With");
  answer(ide, "C (simple)");
  await ide.see("Runner: C (simple)", "twice", "Process exited with code: 1", "main.c - Stopped");
  t.is(ide.text.match(/ - Stopped/g).length, 1);
  t.deepEqual(fs.readdirSync(ide.project.folder).sort(), ["in.txt", "list.c", "main.c"]);
});

test.serial(
  "the toolbar stops a flood and its children, and runs go on side by side",
  async (t) => {
    const files = { "flood.sh": "sleep 600 & yes flooding", "wait.sh": "echo waiting $$; read" };
    const ide = await launch(t, { files, open: ["wait.sh", "flood.sh"] });
    await ide.see("echo waiting");
    ide.press("F5");
    await ide.see(/waiting \d+/);
    const [first] = /waiting \d+/.exec(ide.text);
    await ide.click("Restart");
    await ide.see(/waiting \d+/, () => !ide.shows(first));

    await ide.click("flood.sh");
    ide.press("F5");
    await ide.see("wait.sh - Running", "flood.sh - Running", /flooding *\n.*flooding/);
    await ide.click("Stop ");
    await ide.see("flood.sh - Stopped", "Process exited with code:", "wait.sh - Running");
    const commands = () => ide.project.processes().map(({ command }) => command);
    t.false(commands().some((command) => /^(sleep 600|yes)/.test(command)));

    await ide.click("Runner: Shell script");
    await ide.see("✓ Auto", "Edit Runner");
    ide.press("Escape");
    await ide.seeNo("Edit Runner");
    await ide.click("wait.sh - Running");
    ide.command("Close Tab");
    await until(() => !commands().some((command) => command.startsWith("bash /")));
  },
);

test.serial("Cloud9's configurations run and keep their keys, and secrets stay put", async (t) => {
  const demo = { name: "demo", command: "/my\\ job.sh x", cwd: "/sub", env: { K: "v" } };
  const stored = { ...demo, runner: "auto", default: "true", toolbar: true };
  const ide = await launch(t, {
    files: {
      "my job.sh": 'echo "$1 $K ${PWD##*/} ${#TOKEN} $MORE."',
      "sub/keep": "",
      ".env": "TOKEN=hunter2hunter2",
      ".c9/project.settings": JSON.stringify({
        x: 1,
        run: { configs: { "json()": { k: stored } } },
      }),
    },
  });
  ide.press("F5");
  await ide.see("demo - Stopped", "x v sub 0 .");

  await ide.click("ENV");
  await ide.see("K=v");
  answer(ide, "Load");
  await ide.see("File of Variables");
  ide.press("Enter");
  await ide.see("TOKEN=********");
  answer(ide, "Add");
  answer(ide, "MORE=$K!");
  await ide.see("MORE=$K!", "TOKEN=********");
  ide.press("Escape");
  await ide.seeNo("TOKEN=");
  ide.command("Working Folder");
  answer(ide, "/");
  ide.command("Save Run Configuration");
  answer(ide, "mine");
  ide.command("Run Last");
  await ide.see("mine - Stopped", "x v lab 14 v!.");

  const settings = () => JSON.parse(ide.project.read(".c9/project.settings"));
  await until(() => settings().run.configs["json()"].k.name === "mine");
  const changes = { name: "mine", cwd: "/", env: { K: "v", MORE: "$K!" }, envFile: ".env" };
  t.deepEqual(settings(), {
    x: 1,
    run: {
      configs: { "@inited": "true", "json()": { k: { ...stored, ...changes, default: true } } },
    },
  });
  // A tab behind another is not shown again, so its title must be true as it was stored.
  ide.press("Alt-T");
  await ide.see(/mine - Stopped × . \w+ ×/);
  await ide.project.endSessions();
  const everything = [...filesIn(ide.project.env.HOME), ...filesIn(ide.project.folder)];
  const holders = everything.filter((file) => fs.readFileSync(file).includes("hunter2"));
  t.deepEqual(holders, [ide.project.path(".env")]);
  t.false(ide.output.includes("hunter2"));

  const again = await ide.project.open();
  await again.see("mine - Idle");
  again.command("Run Configurations");
  answer(again, "Set Default");
  answer(again, "mine");
  await until(() => !settings().run.configs["json()"].k.default);
  again.command("Run Configurations");
  answer(again, "Delete");
  answer(again, "mine");
  await until(() => Object.keys(settings().run.configs["json()"]).length === 0);
});

test.serial("Build uses a builder or builds C, and runners can be edited and made", async (t) => {
  const ide = await launch(t, {
    files: {
      ...LAB,
      "a.note": "",
      ".c9/builders/Notes.build":
        '{"cmd": ["echo", "built $file_name"], "selector": "source.note"}',
      ".c9/runners/Bad.run": "{\n\n[",
    },
    open: ["a.note", "main.c"],
    cols: 120,
  });
  await ide.see("a.note ×");
  ide.press("Ctrl-B");
  await ide.see("Builder: Notes", "built a.note");
  await ide.click("main.c ×");
  ide.press("Ctrl-B");
  await ide.see("Builder: C (compound)", "Process exited with code: 0");

  ide.command("Edit Runner");
  await ide.see("C (compound).run", '"sources": "needed"');
  t.false(fs.existsSync(ide.project.path(".c9/runners/C (compound).run")));
  await ide.click("main.c ×");
  ide.press("F5");
  await ide.see(/Skipped .*Bad.run:3/, "How many?");

  await ide.click("a.note ×");
  ide.command("New Runner");
  answer(ide, "Bad");
  await ide.see("Bad.run exists already");
  answer(ide, "ger");
  answer(ide, 'echo "badger $file_name"');
  await ide.see("Badger.run ×", "source.note");
  await ide.click("a.note ×");
  ide.press("F5");
  await ide.see("Runner: Badger", "badger a.note");

  await ide.click("a.note ×");
  ide.command("Build With");
  answer(ide, "New Builder");
  await ide.see("For files ending in");
  answer(ide, "Other");
  answer(ide, 'echo "other $file_name"');
  await ide.see("Other.build ×");
  await ide.click("a.note ×");
  ide.command("Build With");
  answer(ide, "Other");
  await ide.see("Builder: Other", "other a.note");
});

// In the manner of Cloud9's own, with `$file` unquoted.
const SCRIPT_RUNNER = JSON.stringify({
  script: [
    "set -e",
    "gcc -g *.c -o $file.out",
    'if [ "$debug" == true ]; then node $HOME/.c9/bin/c9gdbshim.js "$file.out" $args',
    "else $file.out $args; fi",
  ],
  debugger: "gdb",
  $debugDefaultState: false,
  selector: "^.*\\.c$",
});

test.serial("a Cloud9 script runs, and debugs through c9gdbshim.js", async (t) => {
  const files = { ...LAB, ".c9/runners/Mine.run": SCRIPT_RUNNER };
  const ide = await launch(t, { files, open: "list.c:2", name: "Zoë's lab", cols: 120 });
  await ide.see("return 2 * n");
  ide.press("F9", "F5");
  answer(ide, "4");
  await ide.see("Runner: Mine", "8 with 0", "Process exited with code: 3");

  ide.press("F8");
  await ide.see("Debugging", "How many?");
  ide.press("Shift-F5");
  await ide.see("The run was stopped.");
  await ide.click("[ ] Debug");
  await ide.see("[x] Debug");
  ide.press("F5");
  answer(ide, "21");
  await ide.see("n = 21");
  ide.press("F8");
  await ide.see("42 with 0", "Process exited with code: 3");
  t.false(fs.existsSync(`${ide.project.env.HOME}/.c9`));
  ide.command("Build");
  await ide.see("Builder: C (compound)", "Process exited with code: 0");
});

test.serial("a slow build says so, and an idle function key is not typed ahead", async (t) => {
  const files = {
    "main.c": `#include <stdio.h>\nint main(void) { printf("got %d\\n", getchar()); }\n`,
    "slow-cc": `case "$*" in *main.c*) until [ -e "\${0%/*}/go" ]; do sleep 0.1; done; esac; exec gcc "$@"`,
  };
  const lab = project(t, files);
  lab.env.CC = `sh ${lab.path("slow-cc")}`;
  const ide = await lab.open("main.c");
  ide.press("F5");
  await ide.see(/Building… \d+ s +main\.c/);
  ide.press("Shift-F8", "F10", "A", "Enter");
  lab.write({ go: "" });
  await ide.see("got 65");
  t.notRegex(ide.text, /Building…/);
});
