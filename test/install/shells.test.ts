// The man page in man, and completion by the Tab key in each shell.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { COMMANDS } from "../../src/cli/commands.ts";
import { listedOptions, usageOf } from "../../src/cli/grammar.ts";
import { project } from "../support/ide.ts";
import { testWith, TTY9 } from "../support/programs.ts";

const DIST = path.resolve(fs.realpathSync(TTY9), "../../dist");
const tty9 = (...args) =>
  execFileSync(process.execPath, [TTY9, ...args], { encoding: "utf8", stdio: "pipe" });

testWith("man")("man shows every command and option, with no warning", (t) => {
  const env = {
    PATH: process.env.PATH,
    MANPATH: `${DIST}/share/man`,
    MANWIDTH: "500",
    LC_ALL: "C",
  };
  const { stdout, stderr } = spawnSync("man", ["--warnings=w", "tty9"], { env, encoding: "utf8" });
  t.is(stderr, "");
  const wanted = COMMANDS.flatMap((spec) => [
    usageOf(spec),
    spec.summary,
    ...listedOptions(spec).flatMap(({ label, summary }) => [label, summary]),
  ]);
  t.deepEqual(
    wanted.filter((text) => !stdout.includes(text.replaceAll("…", "..."))),
    [],
  );
});

/** What is typed after `tty9`, with a Tab at each \t, and the words that tty9 then gets. */
const COMPLETIONS = [
  ["doc\t", "doctor"],
  ["mai\t", "main.c"],
  ["--safe\t", "--safe-mode"],
  ["self comp\tz\t", "self|completion|zsh"],
  ["runners ch\tmy\\ n\t", "runners|check|my notes.txt"],
  ["kill l\t", /^kill\|lab 2\/?$/],
  ["kill --f\t", "kill|--force"],
  ["run --runner Pyt\tmai\t", "run|--runner|Python|main.c"],
  ["run main.c --runner C\\ \\(va\t", "run|main.c|--runner|C (valgrind)"],
  ["run --runner=Pyt\t", "run|--runner=Python"],
  ["run main.c -- lo\t", "run|main.c|--|log.txt"],
  ["ls mai\t", "ls|mai"],
  ["dap --ter\t", "dap|--ter"],
];

const SHELLS = {
  bash: { args: ["--norc"], load: 'eval "$(tty9 self completion bash)"' },
  zsh: {
    args: ["-f"],
    load: `fpath=(${DIST}/share/zsh/site-functions $fpath); autoload compinit; compinit -uD`,
  },
  fish: { args: ["--no-config"], load: "tty9 self completion fish | source" },
};

for (const [shell, { args, load }] of Object.entries(SHELLS)) {
  testWith(shell)(`Tab completes commands, options, runners and paths in ${shell}`, async (t) => {
    const files = { "main.c": "", "my notes.txt": "", "log.txt": "", "lab 2/a": "" };
    const place = project(t, files);
    // This tty9 answers the completion's questions, and shows any other words that it gets.
    const script = `#!/bin/sh
      case "$*" in runners|"self completion ${shell}") [ -t 1 ] || exec '${process.execPath}' '${TTY9}' "$@"; esac
      IFS='|'; echo "got $N<$*>"`;
    fs.writeFileSync(`${place.env.TMPDIR}/tty9`, script, { mode: 0o755 });
    const env = { PATH: `${place.env.TMPDIR}:${process.env.PATH}` };
    const terminal = place.start(args, { command: [shell], env, cols: 120 });
    terminal.send(`${load}; echo load''ed\r`);
    await terminal.see("loaded");
    for (const [index, [typed, wanted]] of COMPLETIONS.entries()) {
      terminal.send(`export N=${index}; tty9 ${typed}\r`);
      const answer = new RegExp(`got ${index}<(.*)>`);
      await terminal.waitFor(answer);
      t[typeof wanted === "string" ? "is" : "regex"](answer.exec(terminal.text)[1], wanted, typed);
    }
  });
}

test("every package that the bundle names is listed, as the lock file has it", (t) => {
  const { components } = JSON.parse(tty9("self", "licenses", "--json"));
  const lock = JSON.parse(fs.readFileSync(new URL("../../package-lock.json", import.meta.url)));
  const locked = Object.entries(lock.packages).map(
    ([folder, { version }]) => `${folder.split("node_modules/").at(-1)} ${version}`,
  );
  const notices = fs.readFileSync(`${DIST}/LICENSES.txt`, "utf8");
  const table = tty9("self", "licenses").replace(/ +/g, " ");
  for (const { name, version, licenses, scope } of components) {
    t.true(locked.includes(`${name} ${version}`), name);
    t.true(table.includes(`${name} ${version} ${licenses[0].expression}\n`), name);
    t.true(scope === "optional" || notices.includes(`${name} ${version} (`), name);
  }
  const pack = fs.readFileSync(`${DIST}/lib/tty9.pack`, "latin1");
  const named = [...pack.matchAll(/node_modules\/((?:@[\w.-]+\/)?[\w.-]+)\/(?!node_modules)/g)];
  const inPack = new Set(named.map(([, name]) => name));
  t.true(inPack.has("neo-blessed"));
  t.deepEqual(
    [...inPack].filter((name) => !components.some((each) => each.name === name)),
    [],
  );
});
