import { spawnSync } from "node:child_process";
import fs from "node:fs";
import test from "ava";
import { tempFolder } from "../support/folders.ts";
import { project } from "../support/ide.ts";
import { skipWithout, testWith, TTY9 } from "../support/programs.ts";
import { until } from "../support/until.ts";

/** Runs doctor after the shell code `before`, by way of the words in `wrapper`. */
function doctor(lab, before = ":", wrapper = []) {
  const words = [...wrapper, "bash", "-c", `${before}; exec "$@"`, "-", process.execPath, TTY9];
  const options = { cwd: lab.folder, env: lab.env, encoding: "utf8" };
  return spawnSync(words[0], [...words.slice(1), "doctor"], options);
}

const firstFailure = ({ stdout }) => /^FAIL +(.*)/m.exec(stdout)?.[1] ?? stdout;
const withGdb = testWith("gdb", test.serial);

/** A PATH on which `name` is a script that goes on to the real program. */
function shadowing(t, name, code) {
  const real = spawnSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).stdout.trim();
  const bin = tempFolder(t);
  fs.writeFileSync(`${bin}/${name}`, `#!/bin/sh\n${code}\nexec ${real} "$@"`, { mode: 0o755 });
  return { env: { PATH: `${bin}:${process.env.PATH}` } };
}

withGdb("doctor runs and debugs a program here, and leaves nothing behind", async (t) => {
  const lab = project(t);
  const { status, stdout } = doctor(lab);
  t.is(status, 0, stdout);
  for (const name of ["run", "debug", "session"]) t.regex(stdout, new RegExp(`^ok +${name} `, "m"));
  t.regex(stdout, /^(ok|note) +watch +hardware watchpoints/im);
  await until(() => lab.processes().length === 0);
  const left = fs.readdirSync(lab.env.HOME, { recursive: true });
  t.deepEqual(
    left.filter((name) => /doctor|workspaces|\.sock$/.test(name)),
    [],
  );
});

test.serial("doctor names what a bare machine lacks", (t) => {
  const { status, stdout } = doctor(project(t), `PATH=${tempFolder(t)} LANG=C`);
  t.is(status, 1);
  t.regex(stdout, /FAIL +compiler +gcc is not installed.*apt install build-essential/);
  t.regex(stdout, /FAIL +gdb +gdb is not installed/);
  t.regex(stdout, /- +run +Not tried, since it needs compiler/);
  t.regex(stdout, /note +git .*\nnote +clangd .*\nnote +bwrap .*install bubblewrap\nnote +slurm /);
  t.regex(stdout, /note +locale .*LANG=C.UTF-8/);
  t.regex(stdout, /note +terminal +The output is not a terminal/);
});

test.serial("doctor names broken site settings", (t) => {
  for (const [text, cause] of [
    ['{ "run": { "limits": { "memoryMB": "lots" } } }', /run.limits.memoryMB must be a number/],
    ['{ "run": { "limits": { "memoryMb": 512 } } }', /run.limits.memoryMb is not a limit/],
    ['{ "session": { "expireMinutes": "1h" } }', /session.expireMinutes must be a number/],
    ['{ "run": ', /settings.json\D+1/],
  ]) {
    const lab = project(t, {}, { home: { "site/tty9/settings.json": text } });
    t.regex(firstFailure(doctor(lab, `PATH=${tempFolder(t)}`)), cause);
  }
});

test.serial("doctor names a limit on address space that Node dies of", (t) => {
  const result = doctor(project(t), `PATH=${tempFolder(t)}; ulimit -v 1200000`);
  t.regex(firstFailure(result), /^ulimit .*address space \(ulimit -v is 1200000/);
  t.not(result.status, 0);
});

withGdb("doctor fails a gdb that runs programs but cannot serve as a debugger", (t) => {
  const broken = shadowing(
    t,
    "gdb",
    'case "$*" in *interpreter*) echo No MI here >&2; exit 1; esac',
  );
  t.regex(firstFailure(doctor(project(t, {}, broken))), /^debug .*No MI here/);
});

const HAS_NAMESPACES = spawnSync("unshare", ["-Urm", "true"]).status === 0;
const inNamespace = HAS_NAMESPACES ? test.serial : skipWithout("user namespaces");

inNamespace("doctor names a home that is mounted noexec", (t) => {
  const mount = `mount -t tmpfs -o noexec none $HOME; mkdir $TMPDIR; PATH=${tempFolder(t)}`;
  const result = doctor(project(t), mount, ["unshare", "-Urm"]);
  t.regex(firstFailure(result), /^cache .*mounted noexec.*XDG_CACHE_HOME/);
});
