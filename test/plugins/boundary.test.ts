import fs from "node:fs";
import test from "ava";
import { CONSUMES } from "../../src/features/problems/context.ts";
import { PUBLIC_SERVICES } from "../../src/features/plugins/services.ts";
import { OBJECTS } from "../../src/features/plugins/shared-objects.ts";
import { SIGNATURES } from "../../src/features/plugins/signatures.ts";
import { EVENTS } from "../../src/features/plugins/unknown-names.ts";
import { stageModern } from "./stage.ts";

/** By section of the reference, which another test keeps equal to the declarations. */
function publicMethods() {
  const text = fs.readFileSync(new URL("../../docs/plugin-reference.md", import.meta.url), "utf8");
  const [services, types] = text
    .split("\n## Types\n")
    .map((part) =>
      Object.fromEntries(
        [...part.matchAll(/^### `(.+)`\n([^]*?)(?=^###|$(?![^]))/gm)].map(([, name, body]) => [
          name,
          [...body.matchAll(/^- `(\w+)(?:<[^(]*>)?\((?!\))/gm)].map(([, method]) => method),
        ]),
      ),
    );
  return { services, types };
}

test("every public method that takes an argument has a check", (t) => {
  const { services, types } = publicMethods();
  const { createDialog, createWizard, createForm } = SIGNATURES.dialogs;
  const made = { Dialog: createDialog.gives, Wizard: createWizard.gives, Form: createForm.gives };
  const unchecked = (signatures, methods, name) =>
    methods.filter((each) => !signatures?.[each]).map((each) => `${name}.${each}`);
  const isOwn = (method) => ![...types.Widget, ...types.Registration].includes(method);
  t.true(services.tabManager.includes("openFile") && types.TextEditor.includes("dispatch"));
  t.deepEqual(
    [
      ...Object.entries(services).map(([name, each]) => unchecked(SIGNATURES[name], each, name)),
      ...Object.entries({ ...OBJECTS, ...made }).map(([name, signatures]) =>
        unchecked(signatures, types[name].filter(isOwn), name),
      ),
    ].flat(),
    [],
  );
});

test("the boundary knows the events that the reference lists", (t) => {
  const text = fs.readFileSync(new URL("../../docs/plugin-reference.md", import.meta.url), "utf8");
  const listed = text
    .split("\n## Types\n")[0]
    .split("\n### `")
    .map((section) => [section.split("`")[0], section.split("\nEvents:")[1]])
    .filter(([, events]) => events)
    .map(([name, events]) => [name, events.match(/(?<=^- `)\w+/gm).join(" ")]);
  t.deepEqual(EVENTS, Object.fromEntries(listed));
});

test.serial("a misspelt event, language or key is noted in the log", async (t) => {
  const { given, shows, text } = await stageModern(t);
  given.documents.on("change", () => {});
  given.documents.on("changed", () => {});
  given.languages.addHoverProvider({ languages: ["c++", "cpp"], hover() {} });
  given.commands.addCommand({ name: "x", key: "Ctrl-Blah", exec() {} });
  await shows("Log 3");
  await given.commands.exec("openpluginlog");
  await shows("no event called changed");
  t.regex(text(), /No language is called cpp[^]*x lacks a key: "Ctrl-Blah"/);
});

test.serial(
  "an unknown look or tab language is noted, and a Map is not stored as nothing",
  async (t) => {
    const { given, shows } = await stageModern(t);
    given.documents.markLine("/a.c", 0, { look: "red" });
    await given.tabManager.open({ title: "x", value: "", language: "cpp" });
    await shows("Log 2");
    t.throws(() => given.storage.set("seen", { files: new Map() }), {
      message: /a Map is not JSON/,
    });
  },
);

test("Problems consumes only public services, beside its own halves", (t) => {
  const open = [...PUBLIC_SERVICES, "documents", "workspace"];
  t.deepEqual(CONSUMES.filter((name) => !open.includes(name)).sort(), ["problemReports", "window"]);
});

test.serial("every method of the workspace has a check", async (t) => {
  const { workspace } = await stageModern(t);
  for (const part of ["fs", "proc", "net", "search"]) {
    const methods = Object.entries(workspace[part]).filter(([, each]) => each.length > 0);
    const unchecked = methods.filter(([name]) => !SIGNATURES[`workspace.${part}`][name]);
    t.deepEqual(unchecked, []);
  }
});

test.serial("a wrong argument is named, and leaves the screen as it was", async (t) => {
  const { given, text, shows, type } = await stageModern(t, { "a.txt": "alpha" });
  const { tabManager, textEditors, commands, dialogs, prompts, workspace, notify } = given;
  const tab = await tabManager.openFile("a.txt");
  const editor = textEditors.focused;
  const before = text();
  for (const [act, part] of [
    [() => commands.addCommand({ name: "x", exec() {}, title: {} }), "command.title"],
    [() => commands.addCommand({ name: "x", exec() {}, menu: "Tools" }), "command.menu"],
    [() => dialogs.createDialog({ body: [] }), "options.body"],
    [() => dialogs.createDialog({}).configure({ elements: [{}] }), "options.elements[0].type"],
    [() => dialogs.createForm([]).addElements({}), "specs"],
    [() => prompts.menu({ x: 1, y: 1 }, [{ caption: "x" }]), "entries[0].label"],
    [() => notify.info({}), "notify.info: text"],
    [() => tab.attachTo("left"), "tab.attachTo: pane"],
    [() => tab.on("close"), "tab.on: listener"],
    [() => (tab.title = {}), "tab.title"],
    [() => (tab.document.value = 5), "document.value"],
    [() => tab.pane.hsplit(true, "half"), "pane.hsplit: share"],
    [() => (editor.mode = {}), "editor.mode"],
    [() => editor.showBar("text"), "editor.showBar: bar"],
    [() => editor.overrideOptions({ tabSize: 0 }), "options.tabSize"],
  ]) {
    t.throws(act, { message: (message) => message.includes(`${part} must be`) });
  }
  // As in the first release, a method that gives a promise rejects.
  for (const [promise, part] of [
    [tabManager.open({ title: [], value: "" }), "options.title"],
    [tabManager.focusTab(undefined), "focusTab: tab"],
    [prompts.ask({ title: "Sure?" }), "question.answers"],
    [given["dialog.alert"].show("text"), "show: options"],
    [given.save.save("a.txt"), "save.save: tab"],
    [workspace.proc.exec("ls", "-l"), "workspace.proc.exec: args"],
  ]) {
    await t.throwsAsync(promise, { message: (message) => message.includes(`${part} must be`) });
  }
  t.is(text(), before);
  await type("x");
  await shows("xalpha");
});

test.serial("loose arguments that the first release took still work", async (t) => {
  const { given, shows } = await stageModern(t, { "a.txt": "alpha\nbeta" });
  const { tabManager, textEditors, commands, dialogs, workspace } = given;
  const tab = await tabManager.open({ path: "a.txt", title: null, focus: 1, pane: false });
  t.is(textEditors.of(undefined), undefined);
  t.is(commands.find(undefined), undefined);
  commands.addCommand({
    name: "x",
    exec: () => (tab.title = "Mine"),
    title: 5,
    key: false,
    menu: null,
  });
  await commands.exec("x");
  await shows("Mine");
  t.deepEqual(dialogs.createForm([{ type: "spinner", name: "n", value: 2 }]).toJson(), { n: 2 });
  t.is((await workspace.proc.exec("echo", [1])).stdout, "1\n");
});

test.serial("a plugin's own objects are left as they are, and may be frozen", async (t) => {
  const { given, shows, press } = await stageModern(t);
  const items = [{ label: 41, detail: null }, Object.freeze({ label: 42, detail: false })];
  const choice = given.prompts.choose("Which?", items);
  await shows("42");
  await press("Down", "Enter");
  t.is(await choice, items[1]);
  t.deepEqual(items[0], { label: 41, detail: null });

  const elements = Object.freeze([Object.freeze({ type: "button", caption: 77, hotkey: false })]);
  given.dialogs.createDialog(Object.freeze({ title: 55, body: null, elements })).show();
  await shows("55");
  await shows("77");
});

test.serial("a command with a loose field keeps its private fields", async (t) => {
  const { given } = await stageModern(t);
  const command = new (class {
    #runs = 0;
    name = "count";
    title = 5;
    exec() {
      this.#runs++;
    }
    get runs() {
      return this.#runs;
    }
  })();
  given.commands.addCommand(command);
  await given.commands.exec("count");
  t.deepEqual([command.runs, command.title], [1, 5]);
});

test.serial("readOnly locks and unlocks a tab that is open", async (t) => {
  const { given } = await stageModern(t, { "a.txt": "" });
  const { document } = await given.tabManager.openFile("a.txt");
  const edit = () => given.textEditors.focused.dispatch({ changes: { from: 0, insert: "x" } });
  for (const readOnly of [true, undefined]) {
    await given.tabManager.open({ path: "a.txt", readOnly });
    t.throws(edit, { message: "This tab is read-only." });
  }
  await given.tabManager.open({ path: "a.txt", readOnly: false });
  edit();
  t.is(document.value, "x");
});
