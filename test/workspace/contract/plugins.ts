import { once } from "node:events";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { tempFolder } from "../../support/folders.ts";
import { until } from "../../support/until.ts";
import { isAlive, numbers, read, record } from "../helpers.ts";

const TOOLBOX = `
const { EventEmitter } = require("events");
const Stream = require("stream");
module.exports = function (vfs, options, register) {
  console.log("printing harms nothing");
  let produced = 0;
  const bus = new EventEmitter();
  register(null, Object.assign(new EventEmitter(), {
    pid: process.pid,
    greeting: options.greeting,
    add(a, b, callback) { callback(null, a + b); },
    async echo(value) { return value; },
    count(callback) { callback(null, 1); callback(null, 2); },
    fail(callback) { callback(Object.assign(new Error("no"), { code: "ENOPE" })); },
    throws() { throw new Error("thrown"); },
    loop(callback) { const meta = {}; meta.meta = meta; callback(null, meta); },
    never(callback) {},
    crash() { setImmediate(() => { throw new Error("boom"); }); },
    ring(callback) { this.emit("ring", "twice", 2); callback(); },
    oldStream(callback) {
      const stream = new Stream();
      stream.readable = true;
      callback(null, { stream, note: "copied" });
      stream.emit("data", "one");
      stream.emit("data", Buffer.from("two"));
      stream.emit("end");
    },
    endless(callback) {
      const read = function () { produced += 1000; this.push(Buffer.alloc(1000)); };
      const stream = new Stream.Readable({ read }).on("close", () => (produced = -1));
      callback(null, { stream });
    },
    produced: () => produced,
    cat(callback) { callback(null, { process: require("child_process").spawn("cat") }); },
    inner(callback) {
      callback(null, { api: { on: bus.on.bind(bus), poke() { bus.emit("poked", 7); } } });
    },
    vfs(name, subject, options, callback) { vfs[name](subject, options, callback); },
    destroy() { if (options.log) require("fs").appendFileSync(options.log, "destroyed "); },
  }));
};`;

export function pluginTests(test) {
  async function toolbox(t, plugins, options) {
    t.teardown(() => plugins.unload("toolbox"));
    return plugins.load("toolbox", { code: TOOLBOX, options });
  }

  test("a plugin's methods and events work in either style", async (t, { plugins }) => {
    const api = await toolbox(t, plugins, { greeting: "hello" });
    t.is(api.greeting, "hello");
    t.not(api.pid, process.pid);
    t.is(await api.add(1, 2), 3);
    t.is(await promisify(api.add)(1, 2), 3);
    const value = { bytes: Buffer.from([0, 255]), list: [undefined, NaN], $: "bytes" };
    t.deepEqual(await api.echo(value), value);
    t.is(await promisify(api.echo)("back"), "back");
    const counted = [];
    api.count((_error, number) => counted.push(number));
    api.on("ring", (...args) => counted.push(args));
    await api.ring();
    t.deepEqual(counted, [1, 2, ["twice", 2]]);
    await t.throwsAsync(api.fail(), { message: "no", code: "ENOPE" });
    await t.throwsAsync(promisify(api.throws)(), { message: "thrown" });
    await t.throwsAsync(api.loop(), { message: /contains itself/ });
    await t.throwsAsync(promisify(api.loop)(), { message: /contains itself/ });
  });

  test("streams, processes, ptys, watchers and APIs are live", async (t, { plugins, fs }) => {
    const api = await toolbox(t, plugins);
    const old = await promisify(api.oldStream)();
    t.is(old.note, "copied");
    t.deepEqual(await old.stream.toArray(), ["one", Buffer.from("two")]);

    const { stream } = await api.endless();
    let before;
    await until(async () => before === (before = await api.produced()) && before > 0);
    t.true(before < 1_000_000);
    stream.destroy();
    await until(async () => (await api.produced()) === -1);

    const { process: cat } = await api.cat();
    const output = record(cat.stdout);
    cat.stdin.end(numbers(30_000));
    t.deepEqual(await once(cat, "close"), [0, null]);
    t.true(output.text === numbers(30_000));

    const { api: inner } = await api.inner();
    const poked = once(inner, "poked");
    inner.poke();
    t.deepEqual(await poked, [7]);

    const { pty } = await api.vfs("pty", "sh", { args: ["-c", "read x; stty size; exit 4"] });
    const screen = record(pty);
    await pty.resize(99, 11);
    pty.write("\r");
    t.is((await once(pty, "exit"))[0], 4);
    t.regex(screen.text, /11 99/);

    const file = `${tempFolder(t)}/file`;
    const { watcher } = await api.vfs("watch", file, {});
    await Promise.all([once(watcher, "change"), fs.writeFile(file, "é")]);
    t.is(await text((await api.vfs("readfile", file, { encoding: "utf8" })).stream), "é");
    t.like(await api.vfs("execFile", "echo", { args: ["hi"] }), { stdout: "hi\n" });
  });

  test("a plugin loads once, unless redefined, and unloads without trace", async (t, {
    plugins,
  }) => {
    const folder = tempFolder(t, { "plugin.js": TOOLBOX, "package.json": '{"type":"module"}' });
    const source = { file: `${folder}/plugin.js`, options: { log: `${folder}/log` } };
    const [first, second] = await Promise.all([1, 2].map(() => plugins.load("one", source)));
    t.is(second, first);
    t.is(await plugins.fetch("one"), first);
    const { process: sleeper } = await first.vfs("spawn", "sleep", { args: ["600"] });
    const third = await plugins.load("one", { ...source, redefine: true });
    t.not(third, first);
    t.false(isAlive(sleeper.pid));

    const refuse = (source, expected) => t.throwsAsync(plugins.load("bad", source), expected);
    await refuse({ code: "\nmodule.exports = (;" }, { name: "SyntaxError", message: /bad\.js:2/ });
    await refuse({ code: "" }, { message: /exports no function/ });
    await refuse({ code: "module.exports = (v, o, r) => r(Error('no'))" }, { message: "no" });
    await refuse({ file: "absent.js" }, { code: "ENOENT" });
    await t.throwsAsync(plugins.fetch("bad"), { code: "ENOENT" });

    await plugins.unload("one");
    t.is(read(folder, "log"), "destroyed destroyed ");
    t.false(isAlive(third.pid));
  });

  test("when the plugins' process dies, calls fail and it comes back", async (t, { plugins }) => {
    const api = await toolbox(t, plugins);
    const events = [];
    plugins.once("disconnect", (cause) => events.push(cause.message));
    plugins.once("connect", () => events.push("connect"));
    const pending = [api.never(), promisify(api.never)()];
    api.crash();
    await Promise.all(pending.map((call) => t.throwsAsync(call, { code: "EDISCONNECT" })));
    await until(() => events.length === 2);
    t.deepEqual(events, [`The remote plugins' process stopped: toolbox threw "boom".`, "connect"]);
    await t.throwsAsync(api.add(1, 2), { code: "EDISCONNECT" });
    t.is(await (await plugins.load("toolbox", { code: TOOLBOX })).add(1, 2), 3);
  });
}
