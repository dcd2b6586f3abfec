import { once } from "node:events";
import disk from "node:fs";
import sockets from "node:net";
import path from "node:path";
import { text } from "node:stream/consumers";
import { tempFolder } from "../../support/folders.ts";
import { until } from "../../support/until.ts";
import { isAlive, numbers, read, record, stateOf } from "../helpers.ts";

export function processTests(test) {
  test("runs a program, with no shell in between", async (t, { proc, info }) => {
    const script = 'printf "%s|" "$1" "$ADDED" "${HOME-unset}" "$(pwd)"; cat; echo é >&2; exit 3';
    const options = { env: { ADDED: "a b", HOME: null }, input: "typed" };
    t.deepEqual(await proc.exec("sh", ["-c", script, "sh", "$(no) *"], options), {
      code: 3,
      stdout: `$(no) *|a b|unset|${info.root}|typed`,
      stderr: "é\n",
    });
    t.like(await proc.exec("sh", ["-c", "kill -SEGV $$"]), { code: 139, signal: "SIGSEGV" });
    t.like(await proc.exec("true", [], { input: "x".repeat(300_000) }), { code: 0 });
  });

  test("says why a program cannot start", async (t, { proc }) => {
    const folder = tempFolder(t, { plain: "" });
    await t.throwsAsync(proc.spawn("no-such-program", []), { code: "ENOENT" });
    await t.throwsAsync(proc.pty("no-such-program", [], { cols: 9, rows: 9 }), { code: "ENOENT" });
    await t.throwsAsync(proc.exec("./plain", [], { cwd: folder }), { code: "EACCES" });
    await t.throwsAsync(proc.exec("true", [], { cwd: `${folder}/gone` }), { message: /gone/ });
    await t.throwsAsync(proc.exec("echo", ["a\0b"]), { message: /zero byte/ });
    t.regex(await proc.which("sh"), /^\/.*\/sh$/);
    t.is(await proc.which("no-such-program"), undefined);
  });

  test("pipes carry much both ways, and keep output for a late reader", async (t, { proc }) => {
    const cat = await proc.spawn("cat", []);
    const output = record(cat.stdout);
    cat.stdin.end(numbers(200_000));
    t.deepEqual(await cat.exited, { code: 0 });
    t.true(output.text === numbers(200_000));

    const echo = await proc.spawn("echo", ["kept"]);
    await echo.exited;
    t.is(await text(echo.stdout), "kept\n");
  });

  test("aborting an exec kills it", async (t, { proc }) => {
    const cwd = tempFolder(t, { pid: "" });
    const controller = new AbortController();
    const { signal } = controller;
    const running = proc.exec("sh", ["-c", "echo $$ >pid; sleep 600"], { cwd, signal });
    const pid = await until(() => Number(read(cwd, "pid")));
    controller.abort();
    await t.throwsAsync(running, { name: "AbortError", any: true });
    t.false(isAlive(pid));
  });

  test("kill ends the orphaned, the detached and the stubborn, and no others", async (t, {
    proc,
  }) => {
    const bystander = await proc.spawn("sleep", ["600"]);
    const script = `
      (setsid sh -c 'echo $$; exec sleep 600' &)
      (env -i sh -c 'echo $$; exec sleep 600' &)
      sh -c 'trap "" TERM HUP; echo $$; exec sleep 600' &
      trap 'echo polite; exit' TERM; echo $$; wait`;
    const child = await proc.spawn("sh", ["-c", script]);
    const output = record(child.stdout);
    const [, ...pids] = await output.match(/(\d+)\n(\d+)\n(\d+)\n(\d+)\n/);
    await child.kill();
    t.deepEqual(pids.filter(isAlive), []);
    await child.exited;
    t.regex(output.text, /polite/);
    t.true(isAlive(bystander.pid));
    bystander.signal("SIGINT");
    t.deepEqual(await bystander.exited, { code: 130, signal: "SIGINT" });
  });

  test("lists, times, suspends and resumes whole trees", async (t, { proc }) => {
    const child = await proc.spawn("sh", ["-c", "sh -c 'echo $$; while :; do :; done' &"]);
    t.teardown(() => child.kill());
    const [orphan] = await record(child.stdout).match(/\d+(?=\n)/);
    const summary = async () => (await proc.list()).find(({ pid }) => pid === child.pid);
    await until(async () => (await summary()).cpuMs > 0);
    await proc.suspend();
    await until(() => stateOf(orphan) === "T");
    t.like(await summary(), { command: "sh", suspended: true });
    await proc.resume(child.pid);
    t.not(stateOf(orphan), "T");
    await child.suspend();
    await child.kill();
    t.is(await summary(), undefined);
  });

  test("listens in private, and connects by path and by port", async (t, { net }) => {
    const listening = await net.listen((socket) => socket.pipe(socket));
    t.is(disk.statSync(path.dirname(listening.path)).mode & 0o777, 0o700);
    const socket = await net.connect(listening.path);
    socket.end(numbers(50_000));
    t.true((await text(socket)) === numbers(50_000));
    listening.dispose();
    await until(() => !disk.existsSync(path.dirname(listening.path)));

    const server = sockets.createServer((each) => each.end("hello")).listen(0, "127.0.0.1");
    await once(server, "listening");
    t.is(await text(await net.connect(server.address().port)), "hello");
    server.close();
    await t.throwsAsync(net.connect(listening.path), { code: "ENOENT" });
  });
}
