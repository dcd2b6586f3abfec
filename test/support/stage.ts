// The kernel and the widgets in this process, with no terminal: for what needs no session.
import { Owner, Registration } from "../../src/base/disposable.ts";
import { Emitter } from "../../src/base/emitter.ts";
import documents from "../../src/features/documents/index.ts";
import { PluginLoader } from "../../src/kernel/loader.ts";
import { Notify } from "../../src/kernel/notify.ts";
import { SettingsFile } from "../../src/kernel/settings-file.ts";
import { Settings } from "../../src/kernel/settings.ts";
import { StateStore } from "../../src/kernel/state.ts";
import { Windows } from "../../src/kernel/windows.ts";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { tempFolder } from "./folders.ts";
import { until } from "./until.ts";

/** A session with one window. `beforeReady` gets each window's services before its tabs come back. */
export async function stage(
  t,
  plugins,
  { files, state: stored = {}, sessionPlugins = [documents], ...options } = {},
) {
  const workspace = await openLocalWorkspace(tempFolder(t, files));
  const home = tempFolder(t);
  const state = new StateStore(workspace.fs, home);
  const file = new SettingsFile(workspace.fs, `${home}/settings.json`);
  const settings = new Settings({ site: [], user: file, project: file });
  const loader = new PluginLoader();
  const windows = new Windows(loader, state);
  t.teardown(async () => {
    windows.unloadAll();
    loader.unloadAll();
    await state.save();
    await workspace.close();
  });
  for (const [key, value] of Object.entries(stored)) state.set(key, value);
  const unused = () => new Registration(() => {});
  const session = Object.assign(new Emitter(), { beforeEnd: unused, handleRequest: unused });
  loader.offer({ workspace, machine: workspace, state, settings, session, windows, loader });
  loader.offer({ notify: new Notify() });
  loader.on("failure", (failure) => t.fail(failure.message));
  await loader.load(sessionPlugins);
  const openWindow = (own) => stageWindow(windows, plugins, { ...options, ...own });
  return { ...(await openWindow()), openWindow };
}

async function stageWindow(windows, plugins, { cols = 80, rows = 24, beforeReady }) {
  const window = windows.create();
  const { screen, input, loader } = window;
  const owner = new Owner();
  const services = () =>
    Object.fromEntries(loader.serviceNames.map((name) => [name, loader.serviceFor(name, owner)]));
  screen.resize({ cols, rows });
  window.once("ready", () => beforeReady?.(services()));
  await windows.load(window, plugins);

  const lines = () => {
    screen.arrange();
    return screen.render().lines.map(({ chars }) => chars.join(""));
  };
  const text = () => lines().join("\n");
  const send = (events) =>
    new Promise((handled) => {
      const end = { type: "key", name: "end of input" };
      const watch = input.on(
        "input",
        (event) => event === end && (watch.dispose(), handled(), true),
      );
      screen.arrange();
      input.push([...events, end]);
    });
  const mouse = (action, point) => ({ type: "mouse", action, button: "left", ...point });
  const find = (wanted) => {
    const y = lines().findIndex((line) => line.includes(wanted));
    if (y < 0) throw new Error(`No ${wanted} on this screen:\n${text()}`);
    return { x: lines()[y].indexOf(wanted), y };
  };
  return {
    ...services(),
    ...{ window, screen, lines, text, find },
    press: (...names) =>
      send(names.map((name) => ({ type: "key", name, text: name === "Space" ? " " : undefined }))),
    type: (typed) => send([...typed].map((char) => ({ type: "key", name: char, text: char }))),
    click: (wanted) => send([mouse("down", find(wanted)), mouse("up", find(wanted))]),
    drag: (from, to) => send([mouse("down", from), mouse("drag", to), mouse("up", to)]),
    shows: (wanted) =>
      until(
        () => text().includes(wanted),
        () => `${wanted} on this screen:\n${text()}`,
      ),
  };
}
