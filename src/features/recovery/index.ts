import path from "node:path";
import { deferred } from "../../base/async.ts";
import { reasonFor, reportFailure } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import type { OpenFile } from "../save/api.ts";
import { JournalStore } from "./journal-store.ts";
import { Recorder } from "./recorder.ts";

export default definePlugin({
  name: "recovery",
  consumes: [
    "workspace",
    "machine",
    "session",
    "state",
    "input",
    "notify",
    "tabManager",
    "openFiles",
  ],
  setup(services, plugin) {
    const { workspace, machine, session, state, input, notify, tabManager, openFiles } = services;
    const store = new JournalStore(machine.fs, path.join(state.folder, "recovery"));
    const recorders = new Map<OpenFile, Recorder>();
    const complaints = new Set<string>();

    function complain(error: unknown): void {
      const text = `Could not keep a copy of your unsaved edits: ${reasonFor(error)}.`;
      if (!complaints.has(text)) notify.error(`${text} A crash would lose them, so save often.`);
      complaints.add(text);
    }

    function record(file: OpenFile): void {
      const recorder = new Recorder(file, store, complain);
      recorders.set(file, recorder);
      recorder.own(
        file.on("close", () => recorder.discard().finally(() => recorders.delete(file))),
      );
    }
    openFiles.all.forEach(record);
    openFiles.on("open", record);
    plugin.onDispose(() => recorders.forEach((recorder) => recorder.dispose()));

    session.beforeEnd((reason) =>
      Promise.all(
        [...recorders.values()].map((each) => (reason === "quit" ? each.discard() : each.flush())),
      ),
    );

    const restorer = store.list().then(async (journals) => {
      if (journals.length === 0) return undefined;
      return (await import("./restore.ts")).Restorer.read(services, store, journals);
    });
    // Journals that cannot be listed are reported once, by `recover`, and keep no file from opening.
    openFiles.beforeReady(async (file) => (await restorer.catch(() => undefined))?.applyTo(file));

    async function recover(): Promise<void> {
      const found = await restorer;
      if (!found) return;
      const tabsAreBack = deferred();
      tabManager.once("ready", () => tabsAreBack.resolve());
      await tabsAreBack.promise;
      await found.finish(async (file) => recorders.get(file)?.flush());
    }
    input.hold(recover()).catch(reportFailure);

    async function announceInterruptedSaves(): Promise<void> {
      // With the link down, there is another chance when it comes back.
      for (const { file, backup } of await workspace.settleInterruptedWrites().catch(() => [])) {
        const failure = `A save of ${shortPath(workspace.info, file)} was cut short, and may have damaged it.`;
        notify.error(`${failure} Its old content is in ${backup}.`);
      }
    }
    tabManager.once("ready", () => void announceInterruptedSaves());
    workspace.on("connect", () => void announceInterruptedSaves());
  },
});
