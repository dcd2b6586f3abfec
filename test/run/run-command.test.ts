import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import test from "ava";
import { privateEnv, tempFolder, writeFiles } from "../support/folders.ts";
import { testWith, TTY9 } from "../support/programs.ts";
import { until } from "../support/until.ts";

function project(t, files) {
  const cwd = tempFolder(t, files);
  const env = privateEnv(t);
  const tty9 = (args, input = "", moreEnv = {}) =>
    new Promise((resolve) => {
      const options = { cwd, env: { ...env, ...moreEnv } };
      const child = execFile(process.execPath, [TTY9, ...args], options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      );
      child.stdin.end(input);
    });
  return { cwd, env, tty9 };
}

test.serial("tty9 run builds C, and the program keeps stdin, stdout and its code", async (t) => {
  const { cwd, tty9 } = project(t, {
    "Zoë's lab/a$(touch x).c": `#include <stdio.h>
      int twice(int);
      int main(int argc, char **argv) {
        int n;
        if (scanf("%d", &n) != 1) return 1;
        printf("%d %d %s %s", twice(n), argc, argv[1], argv[2]);
        fputs("aside", fopen("/dev/stderr", "w"));
        return 3;
      }`,
    "Zoë's lab/twice.c": "int twice(int n) { return 2 * n; }",
  });
  const result = await tty9(["run", "Zoë's lab/a$(touch x).c", "--", "007", "$(a) >b"], "21");
  t.like(result, { code: 3, stdout: "42 3 007 $(a) >b" });
  t.regex(result.stderr, /aside\nProcess exited with code: 3\n$/);
  t.deepEqual(fs.readdirSync(cwd, { recursive: true }).length, 3);
});

test.serial("a C program's stdout and stderr keep their order, and its abort is explained", (t) => {
  const { cwd, env } = project(t, {
    "a.c": `#include <assert.h>
      #include <unistd.h>
      int main(int argc, char **argv) {
        for (int i = 0; i < 50; i++) write(1 + i % 2, "oe" + i % 2, 1);
        assert(argc == 9);
      }`,
  });
  const command = [process.execPath, TTY9, "run", "a.c", "--", "-e", "print(1)"];
  const { stdout } = spawnSync("sh", ["-c", '"$@" 2>&1', "sh", ...command], { cwd, env });
  t.regex(String(stdout), /(oe){25}[^]*a\.c:5: Assertion failed in main\n +`argc == 9`/);
});

test.serial("tty9 runners lists by precedence and checks without running", async (t) => {
  const { cwd, env, tty9 } = project(t, {
    ".c9/runners/Go.run": '{"cmd": ["touch", "ran"], "selector": "source.go"}',
    ".c9/runners/Bad.run": '{\n"cmd": [1 2]}',
  });
  writeFiles(env.HOME, { ".config/tty9/runners/Mine.run": '{"cmd": "x"}' });
  const listed = await tty9(["runners"]);
  t.regex(
    listed.stdout,
    /^Go +project +\.go\nMine +user\n(.*built-in\n)*C \(compound\) +built-in +\.c \.h\n/,
  );
  t.is(listed.stdout.match(/built-in/g).length, 17);
  t.deepEqual(await tty9(["runners", "check", ".c9/runners", "gone.run"]), {
    code: 1,
    stdout: `${cwd}/.c9/runners/Go.run: ok\n`,
    stderr: `${listed.stderr}${cwd}/gone.run:1: it cannot be read: it does not exist.\n`,
  });
  t.regex(listed.stderr, /Bad\.run:2: a comma is missing/);
  t.deepEqual(fs.readdirSync(cwd), [".c9"]);
});

test.serial("what cannot run gets a cause and a remedy", async (t) => {
  const { tty9 } = project(t, {
    "a.py": "",
    "notes.txt": "",
    hello: "",
    ".c9/runners/Bare.run": '{"cmd": ["python3", "$file"], "path": "/nowhere"}',
  });
  const complaint = async (...args) => (await tty9(["run", ...args])).stderr;
  t.regex(await complaint("a.py", "--runner", "Bare"), /python3 is not installed.*apt install/);
  t.regex(await complaint("notes.txt"), /^tty9: No runner is for files like notes.txt/);
  t.regex(await complaint("gone.c"), /^tty9: Could not run gone.c: it does not exist. Check/);
  t.regex(await complaint("hello"), /rename it, as in hello\.c/);
  t.regex(await complaint("a.py", "7"), /Write: tty9 run FILE .*-- ARGS/);
  t.regex(await complaint(), /^tty9: A path is missing\. Write/);
});

test.serial("ending tty9 run ends the whole tree", async (t) => {
  const { cwd, env } = project(t, { "a.sh": "sleep 600 & echo $! > pid; wait" });
  const child = spawn(process.execPath, [TTY9, "run", "a.sh"], { cwd, env, stdio: "ignore" });
  t.teardown(() => child.kill());
  const pid = await until(() => fs.existsSync(`${cwd}/pid`) && +fs.readFileSync(`${cwd}/pid`));
  child.kill();
  t.deepEqual(await once(child, "exit"), [143, null]);
  const stat = await fs.promises.readFile(`/proc/${pid}/stat`, "utf8").catch(() => ") Z");
  t.regex(stat, /\) Z/);
});

test.serial("a run that hits one of the site's caps says which", async (t) => {
  const { env, tty9 } = project(t, {
    "hog.sh": `case $1 in
      cpu) while :; do :; done;;
      file) head -c 3000000 /dev/zero > big;;
      memory) text=$(head -c 40000000 /dev/zero | tr '\\0' x);;
    esac`,
    "hog.c": "#include <stdlib.h>\nint main(void) { char *p = malloc(1 << 30); return *p = 1; }",
    "null.c": "int main(void) { char *p = 0; return *p = 1; }",
    ".c9/project.settings": '{"tty9": {"run": {"limits": {"cpuSeconds": 0}}}}',
  });
  const limits = { cpuSeconds: 1, memoryMB: "20", fileSizeMB: 1 };
  writeFiles(env.XDG_CONFIG_DIRS, { "tty9/settings.json": JSON.stringify({ run: { limits } }) });
  writeFiles(env.HOME, { ".config/tty9/settings.json": '{"run": {"limits": {"memoryMB": 999}}}' });
  const complaint = async (what) => (await tty9(["run", "hog.sh", "--", what])).stderr;
  t.regex(await complaint("cpu"), /reached this site's CPU time limit of 1 s/);
  t.regex(await complaint("file"), /reached this site's file size limit of 1 MB/);
  t.regex(await complaint("memory"), /reached this site's memory limit of 20 MB/);
  t.regex((await tty9(["run", "hog.c"])).stderr, /reached this site's memory limit of 20 MB/);
  t.notRegex((await tty9(["run", "null.c"])).stderr, /reached/);
});

const GREETERS = {
  python3: ["hi.py", "import sys; print('hi', sys.argv[1])"],
  node: ["hi.js", "console.log('hi', process.argv[2])"],
  rustc: ["h i.rs", 'fn main() { println!("hi {}", std::env::args().nth(1).unwrap()); }'],
  javac: [
    "a/b/Hi.java",
    'package a.b;\nclass Hi { public static void main(String[] a) { System.out.println("hi " + a[0]); } }',
  ],
  go: [
    "hi.go",
    'package main\nimport "os"\nfunc main() { os.Stdout.WriteString("hi " + os.Args[1] + "\\n") }',
  ],
};

for (const [program, [name, source]] of Object.entries(GREETERS)) {
  testWith(program, test.serial)(`the built-in runner for ${program} runs ${name}`, async (t) => {
    const file = `it's here/${name}`;
    const { cwd, tty9 } = project(t, { [file]: source });
    const before = fs.readdirSync(cwd, { recursive: true });
    // Version managers and Go's cache live in the real home.
    const result = await tty9(["run", file, "--", "a b"], "", { HOME: process.env.HOME });
    t.like(result, { code: 0, stdout: "hi a b\n" }, result.stderr);
    t.deepEqual(fs.readdirSync(cwd, { recursive: true }), before);
  });
}

const PACKAGES = {
  go: {
    "go.mod": "module lab\n",
    "cmd/main.go": 'package main\nimport "lab/util"\nfunc main() { util.Hi() }',
    "util/util.go": 'package util\nimport "os"\nfunc Hi() { os.Stdout.WriteString("util.go") }',
  },
  cargo: {
    "Cargo.toml": '[package]\nname = "lab"\nversion = "0.1.0"\n',
    "src/main.rs": "mod util; fn main() { util::hi() }",
    "src/util.rs": 'pub fn hi() { print!("util.rs") }',
    "src/bin/two.rs": 'fn main() { print!("two.rs") }',
  },
};

for (const [program, files] of Object.entries(PACKAGES)) {
  testWith(program, test.serial)(`${program} runs the program that a file is in`, async (t) => {
    const { tty9 } = project(t, files);
    for (const file of Object.keys(files).slice(2)) {
      const result = await tty9(["run", file], "", { HOME: process.env.HOME });
      t.like(result, { code: 0, stdout: file.split("/").at(-1) }, result.stderr);
    }
  });
}
