// Builds a session: the core services, then the plugins.
import path from "node:path";
import packageJson from "../../package.json" with { type: "json" };
import { within } from "../base/async.ts";
import { describeError, UserError } from "../base/errors.ts";
import { configFolder, siteFolders, stateFolder } from "../base/folders.ts";
import { recordAt } from "../base/values.ts";
import { createPrompts } from "../features/prompts/prompts.ts";
import { PluginLoader } from "../kernel/loader.ts";
import { Notify } from "../kernel/notify.ts";
import { SettingsFile } from "../kernel/settings-file.ts";
import { Settings } from "../kernel/settings.ts";
import { StateStore } from "../kernel/state.ts";
import type { Window } from "../kernel/window.ts";
import { Windows } from "../kernel/windows.ts";
import type { SessionStatus } from "../protocol/messages.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { workspaceKey } from "./address.ts";
import { sessionPlugins, windowPlugins } from "./built-in-plugins.ts";
import type { Claim } from "./claim.ts";
import { flagsOf, type Launch } from "./connect.ts";
import { log, survive } from "./failures.ts";
import { SessionHost } from "./host.ts";
import { openMachine, openWorkspace } from "./open-workspace.ts";

const CLOSE_MS = 10_000;

export async function assemble(launch: Launch, claim: Claim): Promise<SessionHost> {
  const folder = path.join(stateFolder(), "workspaces", workspaceKey(launch.location));
  const logFile = path.join(folder, "log");
  const notify = new Notify();
  survive(notify, logFile);

  const loader = new PluginLoader();
  const machine = await openMachine(launch);
  const state = new StateStore(machine.fs, folder);
  const windows = new Windows(loader, state);
  const workspaces = new Set([machine]);
  let started: Promise<void> | undefined;
  showInWindows(notify, windows);

  const session: SessionHost = new SessionHost(launch, windows, load, async (sayGoodbye) => {
    try {
      if (loader.plugins.length > 0) await state.save();
      windows.unloadAll();
      loader.unloadAll();
      for (const each of [...workspaces].reverse()) await within(CLOSE_MS, each.close());
    } finally {
      claim.release();
      await sayGoodbye();
      process.exit(0);
    }
  });
  answerCommands(session, flagsOf(launch));
  session.on("login", (login) => workspaces.forEach((each) => each.useLogin(login)));

  state.on("fault", (fault) => notify.error(fault));
  loader.on("failure", (failure) => {
    log(logFile, failure.cause);
    notify.error(failure);
  });

  /** Not before somebody is there to be asked for a password, or told what went wrong. */
  async function start({ screen, input }: Window): Promise<void> {
    const workspace = await openWorkspace(launch, machine, createPrompts(screen, input));
    workspaces.add(workspace);
    const [settings] = await Promise.all([openSettings(machine, workspace, notify), state.load()]);
    const { user, project } = settings.files;
    session.beforeEnd(() => Promise.all([user.flush(), workspace.connected && project.flush()]));
    loader.offer({ workspace, machine, session, windows, settings, state, notify, loader });
    await loader.load(sessionPlugins);
  }

  async function load(window: Window): Promise<void> {
    try {
      await (started ??= start(window));
    } catch (error) {
      if (!(error instanceof UserError)) log(logFile, error);
      return session.end("killed", { code: 1, message: describeError(error) });
    }
    await windows.load(window, windowPlugins);
  }
  return session;
}

/** The session's notices go to the current window, or wait for the first. */
function showInWindows(notify: Notify, windows: Windows): void {
  windows.once("create", (first) => {
    for (const notice of notify.history) first.notify.post(notice);
    notify.on("show", (notice) => windows.current.notify.post(notice));
    notify.on("hide", (notice) => windows.all.forEach((window) => window.notify.hide(notice)));
  });
}

async function openSettings(
  machine: Workspace,
  workspace: Workspace,
  notify: Notify,
): Promise<Settings> {
  const fileIn = (folder: string): SettingsFile =>
    new SettingsFile(machine.fs, path.join(folder, "settings.json"));
  const projectFile = path.join(workspace.info.root, ".c9/project.settings");
  const settings = new Settings({
    site: siteFolders().map(fileIn),
    user: fileIn(configFolder()),
    project: new SettingsFile(workspace.fs, projectFile, ["tty9"]),
  });
  settings.on("fault", (fault) => notify.error(fault));
  await Promise.all(settings.allFiles.map((file) => file.reload()));
  void settings.files.user.watch();
  void settings.files.project.watch();
  return settings;
}

/** `tty9 ls` and `tty9 kill` work even where every plugin has failed. */
function answerCommands(session: SessionHost, flags: readonly string[]): void {
  const startedAt = Date.now();
  const status = (): SessionStatus => {
    const { location, attached } = session;
    return { location, attached, startedAt, pid: process.pid, version: packageJson.version, flags };
  };
  session.handleRequest("status", status);
  session.handleRequest("kill", (options) =>
    recordAt(options).force === true ? session.end("killed") : session.endIfSafe("killed"),
  );
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) {
    process.on(signal, () => void session.end("killed"));
  }
}
