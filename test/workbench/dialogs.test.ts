import test from "ava";
import dialogs from "../../src/features/dialogs/index.ts";
import prompts from "../../src/features/prompts/index.ts";
import { DIM } from "../../src/protocol/style.ts";
import { Button } from "../../widgets/button.ts";
import { Label } from "../../widgets/label.ts";
import { TextField } from "../../widgets/text-field.ts";
import { stage } from "../support/stage.ts";

const open = (t, options) => stage(t, [prompts, dialogs], options);

function record(emitter, ...names) {
  const heard = [];
  for (const name of names) emitter.on(name, () => void heard.push(name));
  return heard;
}

test("a dialog draws once, and closes by Escape or × only if allowed", async (t) => {
  const ui = await open(t);
  const dialog = ui.dialogs.createDialog({ title: "Hi", heading: "Head", body: "{bold}text" });
  const heard = record(dialog, "draw", "show", "hide");
  dialog.show();
  await ui.press("Escape");
  t.regex(ui.text(), /Hi[^]*Head[^]*\{bold\}text/);
  dialog.configure({ allowClose: true });
  await ui.press("Escape");
  dialog.show();
  await ui.click("×");
  t.deepEqual(heard, ["draw", "show", "hide", "show", "hide"]);
});

test("a modal dialog dims the rest and holds the focus; a plain one does neither", async (t) => {
  const ui = await open(t);
  const field = ui.screen.add(new TextField(), { top: 0, height: 1 });
  field.value = "behind";
  const isDim = () => (ui.text(), (ui.screen.render().lines[0].styles[0] & DIM) !== 0);
  for (const modal of [true, false]) {
    const dialog = ui.dialogs.createDialog({ modal, elements: [{ type: "button" }] });
    dialog.show();
    await ui.click("behind");
    t.deepEqual([isDim(), field.focused], [modal, !modal]);
    dialog.dispose();
  }
});

test("a dialog opens on its default button, and not on a link in its text", async (t) => {
  const ui = await open(t);
  const dialog = ui.dialogs.createDialog({
    elements: [{ type: "button", id: "ok", default: true }],
  });
  dialog.content.add(new Button("link", () => {})).autofocus = false;
  dialog.show();
  t.true(dialog.getElement("ok").widget.focused);
});

test("dialogs stack by zindex, move, and resize", async (t) => {
  const ui = await open(t);
  const place = { left: 2, top: 2, width: 30, height: 8 };
  ui.dialogs.createDialog({ ...place, title: "Front", zindex: 5, resizable: true }).show();
  ui.dialogs.createDialog({ ...place, title: "Back" }).show();
  t.notRegex(ui.text(), /Back/);
  await ui.drag(ui.find("Front"), { x: 25, y: 10 });
  t.deepEqual([ui.find("Front"), ui.find("Back").y], [{ x: 25, y: 10 }, 2]);
  await ui.drag(ui.find("◢"), { x: 60, y: 20 });
  await ui.press("Alt-Shift-Down");
  t.deepEqual(ui.find("◢"), { x: 60, y: 21 });
});

test("a button bar has every element, a default button, and takes updates", async (t) => {
  const ui = await open(t);
  const pressed = [];
  const items = ["a", "b"].map((value) => ({ value, caption: `Item ${value}` }));
  const dialog = ui.dialogs.createDialog({
    elements: [
      { type: "textbox", id: "text", width: 6 },
      { type: "dropdown", id: "items", items },
      { type: "checkbox", id: "all", caption: "All" },
      { type: "divider" },
      { type: "label", caption: "note" },
      { type: "image", caption: "logo" },
      { type: "custom", node: new Label("own") },
      { type: "filler" },
      { type: "button", caption: "Go", default: true, onclick: () => pressed.push("go") },
      {
        type: "button",
        id: "off",
        caption: "Off",
        disabled: true,
        onclick: () => pressed.push("off"),
      },
    ],
  });
  dialog.show();
  t.regex(ui.text(), /Item a ▾ \] \[ \] All │ note \[logo\] own +\[ Go \] \[ Off \]/);
  await ui.press("Tab");
  await ui.type("hi");
  await ui.press("Tab", "Space", "Down", "Enter", "Tab", "Space", "Enter");
  await ui.click("Off");
  t.deepEqual(
    [pressed, ...["text", "items", "all"].map((id) => dialog.getElement(id).value)],
    [["go"], "hi", "b", true],
  );
  dialog.update([
    { id: "all", visible: false },
    { id: "off", caption: "On", disabled: false },
  ]);
  await ui.click("On");
  t.deepEqual([pressed, ui.text().includes("All")], [["go", "off"], false]);
});

test("a form has every element, validates, resets, and scrolls on a small screen", async (t) => {
  const ui = await open(t, { cols: 50, rows: 10 });
  const form = ui.dialogs.createForm([
    { type: "textbox", name: "user", title: "User", required: true, pattern: "[a-z]+" },
    { type: "password", name: "pass", title: "Password" },
    { type: "colorbox", name: "colour", title: "Colour", defaultValue: "#f00" },
    { type: "spinner", name: "size", title: "Size", defaultValue: 4, min: 1, max: 8 },
    { type: "checked-spinner", name: "wrap", title: "Wrap", defaultValue: 80 },
    { type: "checkbox", name: "mode", title: "Mode", values: ["on", "off"] },
    { type: "checkbox-single", name: "agree", title: "I agree" },
    { type: "textarea", name: "notes", title: "Notes", height: 2 },
    { type: "textarea-row", name: "more", title: "More", height: 1 },
    { type: "submit", caption: "Send", onclick: () => form.validate() },
  ]);
  const initial = form.toJson();
  const dialog = ui.dialogs.createDialog({ modal: true });
  dialog.content.add(form);
  dialog.show();
  await ui.press("Enter");
  t.regex(ui.text(), /User is required\./);
  await ui.type("A1");
  t.false(form.validate());
  await ui.press("Ctrl-U");
  await ui.type("ada");
  await ui.press("Tab");
  await ui.type("secret");
  t.regex(ui.text(), /Password +••••••/);
  await ui.press("Tab", "Tab");
  await ui.type("99");
  await ui.press("Tab", "Space", "Tab", "Right", "Tab", "Space", "Tab", "Tab");
  await ui.type("one");
  await ui.press("Enter");
  await ui.type("two");
  t.regex(ui.text(), /▲[^]*Notes +one[^]*two/);
  t.true(form.validate());
  t.deepEqual(form.toJson(), {
    user: "ada",
    pass: "secret",
    colour: "#f00",
    size: 8,
    wrap: 81,
    mode: "on",
    agree: false,
    notes: "one\ntwo",
    more: "",
  });
  form.reset();
  t.deepEqual(form.toJson(), initial);
});

test("the built-in dialogs wait their turn, and give their answers", async (t) => {
  const ui = await open(t);
  const answers = Promise.all([
    ui["dialog.alert"].show({ title: "First", showDontShow: true }),
    ui["dialog.confirm"].show({ title: "Second" }),
    ui["dialog.fileoverwrite"].show({ title: "Third", all: true }),
    ui["dialog.filechange"].show({ title: "Fourth", merge: true }),
    ui["dialog.question"].show({ title: "Fifth" }),
  ]);
  await ui.shows("First");
  t.notRegex(ui.text(), /Second/);
  await ui.click("Don't show again");
  await ui.press("Enter", "Enter");
  await ui.click("Skip All");
  await ui.press("Alt-M", "Escape");
  t.like(await answers, [
    { remember: true },
    true,
    { choice: "no", all: true },
    { choice: "merge" },
    { choice: "cancel" },
  ]);
});

test("the file dialog browses by keyboard and mouse", async (t) => {
  const ui = await open(t, { files: { "src/deep/a.c": "" } });
  const chosen = ui["dialog.file"].show({ title: "Pick" });
  await ui.shows("src/");
  await ui.type("src");
  await ui.press("Enter");
  await ui.click("deep/");
  await ui.shows("a.c");
  await ui.press("Down", "Enter");
  t.is(await chosen, `${ui.workspace.info.root}/src/deep/a.c`);
});

test("a wizard draws pages just in time, goes where next says, and back by its history", async (t) => {
  const ui = await open(t);
  const wizard = ui.dialogs.createWizard({ title: "Steps" });
  const [intro, skipped, last] = ["intro", "skipped", "last"].map((name) => wizard.addPage(name));
  const drawn = [];
  for (const page of [intro, skipped, last]) {
    page.on("draw", ({ content }) => drawn.push(content.add(new Label(`page ${page.name}`)).text));
  }
  const heard = record(wizard, "previous", "cancel", "finish", "hide");
  wizard.on("next", () => (wizard.showButtons({ next: false, finish: true, cancel: true }), last));
  wizard.startPage = intro;
  wizard.show();
  t.notRegex(ui.text(), /Previous|Finish|Cancel/);
  await ui.press("Enter");
  t.regex(ui.text(), /page last[^]*Cancel.*Previous.*Finish/);
  await ui.click("Previous");
  t.is(wizard.activePage, intro);
  await ui.click("Next");
  await ui.click("Cancel");
  await ui.click("Finish");
  t.deepEqual(drawn, ["page intro", "page last"]);
  t.deepEqual(heard, ["previous", "cancel", "finish", "hide"]);
});
