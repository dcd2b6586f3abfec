// The expected values come from reading Cloud9's source. One start serves each group of services.
import test from "ava";
import { testWith } from "../support/programs.ts";
import { outcome } from "./cloud9-support.ts";
import { cloud9, launchWith } from "./support.ts";

const HELPERS = `
  const got = {};
  const all = (method, ...args) => new Promise((done) => method(...args, (...results) => done(results)));
  const next = (source, name) => new Promise((heard) => source.once(name, heard));
  const refusal = (action) => { try { action(); } catch (error) { return error.message; } };`;

test("fs, vfs, proc and run heed their optional arguments", async (t) => {
  const got = await outcome(
    t,
    "fs vfs proc run tabManager",
    `${HELPERS}
    await call(fs.copy, "/a.txt", "/b.txt");
    got.copies = [await call(fs.readFile, "/b.txt")];
    for (const _ of [1, 2]) got.copies.push((await call(fs.copy, "/a.txt", "/b.txt", { overwrite: false })).to);
    got.copies.push((await all(fs.copy, "/a.txt", "/dir"))[0].code);
    got.progress = await new Promise((done) => fs.writeFile("/empty", null, () => {}, (...args) => done(args)));
    await call(fs.mkdirP, "/x/y", 0o700);
    got.made = [(await call(fs.stat, "/empty")).size, (await call(fs.stat, "/x/y")).mode & 0o777];
    fs.once("error", (e) => (got.error = [e.name, e.error.code]));
    await all(fs.readFile, "/none");
    got.extension = [fs.getExtension("/a.b/c.tar.gz"), fs.getExtension("/a.b/c")];

    const tab = await call(tabManager.openFile, "/dir/c.txt", true);
    await call(fs.rename, "/dir", "/moved");
    got.tab = [tab.path];
    await Promise.all([next(tab, "close"), call(fs.unlink, "/moved/c.txt")]);
    got.tab.push(tab.loaded);
    const watch = (file, wanted, act) => new Promise((done) => fs.watch(file, (error, event, name, stat, files) => {
      if (event === "init") act();
      if (event === wanted) done([name, files?.map((each) => each.name)]);
    }));
    got.watched = [await watch("/empty", "delete", () => fs.unlink("/empty", () => {})),
      await watch("/x/y", "directory", () => fs.mkdir("/x/y/z", () => {}))];

    await call(vfs.appendfile, "/a.txt", { data: "+" });
    got.vfs = [(await call(vfs.stat, "/a.txt", null)).size, (await all(vfs.readfile, "/a.txt", { start: 1 }))[0].message];

    await call(fs.chmod, "/say", "755");
    proc.once("afterExecFile", (e) => (got.afterExecFile = [e.options.resolve, e.stdout]));
    got.resolved = await call(proc.execFile, "/say", { resolve: true });
    got.killed = (await all(proc.execFile, "sleep", { args: ["60"], timeout: 50 }))[0].killed;
    proc.once("afterSpawn", (e) => (got.afterSpawn = e.process.pid > 0));
    await call(proc.spawn, "true");
    got.term = await next(await call(proc.pty, "sh", { args: ["-c", "printf $TERM"], name: "vt100" }), "data");

    run.once("started", (e) => (got.started = [e.runner.cmd[0], e.process === process]));
    const process = run.run({ cmd: ["sh", "-c", "read line; echo $line"] }, {}, "reader");
    await next(process, "started");
    await call(process.stop);
    const talker = run.run({ cmd: ["echo", "spoken"] }, { detach: false }, "talker");
    await new Promise((heard) => talker.on("data", (data) => data.includes("spoken") && heard()));
    got.refused = [refusal(process.detach), refusal(fs.metadata)];
    return got;`,
    { files: { "a.txt": "a", "b.txt": "b", "dir/c.txt": "c", say: "#!/bin/sh\nprintf said" } },
  );
  t.deepEqual(got, {
    copies: ["a", "/b.1.txt", "/b.2.txt", "EEXIST"],
    progress: [null, null, true],
    made: [0, 0o700],
    error: ["readFile", "ENOENT"],
    extension: ["gz", ""],
    tab: ["/moved/c.txt", false],
    watched: [
      ["empty", null],
      ["y", ["z"]],
    ],
    vfs: [2, "vfs.readfile with the option start is not supported in tty9"],
    afterExecFile: [true, "said"],
    resolved: "said",
    killed: true,
    afterSpawn: true,
    term: "vt100",
    started: ["sh", true],
    refused: ["process.detach is not supported in tty9", "fs.metadata is not supported in tty9"],
  });
});

test("tabManager, save and tree heed their optional arguments", async (t) => {
  const got = await outcome(
    t,
    "fs tabManager save commands tree",
    `${HELPERS}
    const a = await call(tabManager.open, { path: "/a.txt", value: "unused", newOnError: true, focus: true });
    const fresh = await call(tabManager.open, { path: "/new.txt", value: "used", newOnError: true });
    got.values = [a.document.value, fresh.document.value, a.document.getState().value, a.document.getState(true).value];
    got.existing = [(await all(tabManager.open, { path: "/a.txt", document: { title: "Mine" } }))[3], a.title,
      await call(tabManager.open, { editorType: a.editorType, title: "Mine", demandExisting: true }) === a];
    fresh.once("afterReparent", () => (got.reparented = true));
    const pane = a.pane.hsplit(true);
    a.attachTo(pane);
    fresh.attachTo(pane, a);
    got.order = pane.getTabs().map((tab) => tab.path);
    fresh.addOther(() => (got.undone = true));
    fresh.document.meta.$ignoreSave = true;
    const destroyed = next(tabManager, "tabDestroy");
    fresh.close();
    got.last = (await destroyed).last;
    got.focus = [tabManager.focusTab("/a.txt") === a, tabManager.focussed, pane.hasFocus(), tabManager.isReady];

    let reloads = 0;
    tabManager.on("reload", () => reloads++);
    await call(tabManager.reload, null);
    await call(save.revertToSaved, a);
    await Promise.all([next(tabManager, "reload"), commands.exec("reverttosaved")]);
    const [{ value }] = await Promise.all([next(a.document, "setValue"), call(fs.writeFile, "/a.txt", "outside")]);
    got.reloads = [reloads, value];

    save.once("beforeSave", (e) => (got.beforeSave = [e.value, e.options.silentsave]));
    save.on("saveAs", (e) => (got.saveAs = [...(got.saveAs ?? []), e.oldPath, e.path]));
    await call(save.save, a, { value: "given", silentsave: true });
    await call(save.save, null, { path: "/dir/copy.txt" });
    got.saved = [await call(fs.readFile, "/a.txt"), await call(fs.readFile, "/dir/copy.txt")];
    await call(tabManager.open, { path: "/Untitled1", value: "x", document: { meta: { newfile: true } } });
    await call(save.saveAll, { skipNewFiles: true });

    const preview = await call(tabManager.preview, { path: "/b.txt" });
    tabManager.preview({ cancel: true, keep: true });
    got.kept = [preview.loaded, tabManager.previewTab];
    await call(tree.select, "/dir/copy.txt");
    got.tree = [tree.getSelectedNode().path, tree.getSelectedFolder().path];
    return got;`,
    { files: { "a.txt": "disk", "b.txt": "b", "dir/c.txt": "" } },
  );
  t.deepEqual(got, {
    values: ["disk", "used", "disk", null],
    existing: [true, "Mine", true],
    reparented: true,
    order: ["/new.txt", "/a.txt"],
    undone: true,
    last: false,
    focus: [true, true, true, true],
    reloads: [3, "outside"],
    beforeSave: ["given", true],
    saveAs: ["/a.txt", "/dir/copy.txt"],
    saved: ["given", "given"],
    kept: [true, null],
    tree: ["/dir/copy.txt", "/dir"],
  });
});

test("commands, menus, settings and Form heed their optional arguments", async (t) => {
  const got = await outcome(
    t,
    "commands menus Menu MenuItem settings Form",
    `${HELPERS}
    got.ran = [];
    const owner = new Plugin();
    owner.load();
    commands.addCommands({
      first: (editor, args) => void got.ran.push([editor, args]),
      declines: () => false,
      picky: { isAvailable: (editor, args) => args?.ok, exec() {} },
    }, owner);
    commands.addCommands({ first: () => got.ran.push("replaced") }, owner, true);
    commands.addCommands({ first: "Alt-J" }, owner);
    got.exec = [commands.exec(["first", "declines"], "mine", 1), commands.exec("declines"),
      commands.exec("picky", null, { ok: true }), commands.exec("picky"), commands.getPrettyHotkey("first")];

    const menu = new Menu({}, plugin);
    menus.addItemByPath("More/In\\\\/Out", new MenuItem({}), 100, menu, plugin);
    got.within = [menu.items[0].caption, menu.items[0].submenu.items[0].caption];
    const radios = [true, false].map((selected, index) =>
      menus.addItemByPath("Tools/R" + index, new MenuItem({ type: "radio", selected, command: "first" }), 1, plugin));
    menus.click("Tools/R1");
    menus.disableItem("Tools/R0");
    got.menus = [radios.map((each) => each.checked), radios[0].disabled, menus.remove("Tools/R0"), menus.remove("Tools/R0")];
    owner.unload();
    got.unloaded = "first" in commands.commands;

    got.heard = [];
    settings.on("state/demo/@size", (...values) => got.heard.push(values));
    settings.setDefaults("state/demo", [["size", 4]]);
    const form = new Form({ form: { Sizes: { Width: { type: "spinner", name: "width", path: "state/demo/@size" } } } });
    settings.set("state/demo/@size", 8);
    settings.on("write", () => { settings.setJson("state/demo/list", [1]); settings.save(); });
    settings.save(true);
    got.written = settings.get("state/demo/list");

    form.on("serialize", (e) => ({ ...e.json, more: true }));
    got.json = form.toJson();
    const parent = document.createElement("div"), footer = parent.appendChild(document.createElement("p"));
    got.form = [];
    for (const name of ["show", "hide"]) form.on(name, () => got.form.push(name));
    form.attachTo(parent, footer);
    got.form.push(parent.firstChild === form.container);
    form.hide();
    form.unload();
    got.form.push(parent.childNodes.length);
    return got;`,
  );
  t.deepEqual(got, {
    ran: [
      ["mine", 1],
      [null, { source: "click" }],
    ],
    exec: [true, false, true, false, "Alt-J"],
    within: ["More", "In/Out"],
    menus: [[false, true], true, true, false],
    unloaded: false,
    heard: [
      [4, ""],
      [8, 4],
    ],
    written: [1],
    json: { width: 8, more: true },
    form: ["show", true, "hide", 1],
  });
});

testWith("gdb")("debugger evaluates in the frame that is given, or made active", async (t) => {
  const program =
    "int inner(int n) {\n  return n;\n}\nint main(void) {\n  int n = 1;\n  return inner(n + 1);\n}\n";
  const got = await outcome(
    t,
    "debugger run",
    `${HELPERS}
    const debug = imports.debugger;
    const valueIn = async (...frame) => (await call(debug.evaluate, "n", ...frame)).value;
    await call(debug.setBreakpoint, { path: "/a.c", line: 1 });
    run.run("auto", { path: "/a.c", debug: true });
    const { frames } = await next(debug, "break");
    got.top = [debug.findTopFrame(frames).path, debug.findTopFrame(frames).line];
    got.values = [await valueIn(), await valueIn(frames[1], false, true)];
    await new Promise((active) => {
      debug.on("frameActivate", (e) => e.frame?.line === 5 && active());
      debug.activeFrame = frames[1];
    });
    got.values.push(await valueIn(null));
    await call(debug.stop);
    return got;`,
    { files: { "a.c": program } },
  );
  t.deepEqual(got, { top: ["/a.c", 1], values: ["2", "1", "1"] });
});

test("options that have no effect are noted in the log", async (t) => {
  const body = `new Form({ edge: "3 3 3 3", form: [] }).headings;
    proc.execFile("true", { encoding: "hex" }, () => {});
    tabManager.open({ path: "/a.c", document: { ace: { jump: { row: 0, select: { row: 1 } } } } });
    menus.addItemByPath("Tools/Mine", new MenuItem({ hotkey: "Ctrl-M" }), 300, plugin);`;
  const plugins = { "notes.js": cloud9("Form proc tabManager menus MenuItem", body) };
  const ide = await launchWith(t, plugins, { files: { "a.c": "a\nb\n" } });
  await ide.click("Tools");
  await ide.see("Mine");
  ide.press("Escape");
  await ide.seeNo("Mine");
  ide.command("Plugin Log");
  await ide.see(
    "A Form's edge has",
    "option encoding",
    "selects nothing",
    "item's hotkey has",
    "no Form.headings",
  );
});
