import { lazy, within } from "../../base/async.ts";
import { isWithin } from "../../base/paths.ts";
import { definePlugin, defineSessionPlugin } from "../../kernel/plugin.ts";
import type { LocalHistory } from "./api.ts";
import type { Browser } from "./browser.ts";
import type { History } from "./history.ts";
import { CONSUMES, SESSION_CONSUMES } from "./services.ts";
import type { Sources } from "./sources.ts";

/** How long quitting waits for the version of the last save. */
const LAST_WRITE_MS = 1000;

export const localHistoryService = defineSessionPlugin({
  name: "history.store",
  consumes: SESSION_CONSUMES,
  provides: ["localHistory"],
  setup(services) {
    const { documents, run, session, settings } = services;
    const megabytes = settings.define({
      key: "history.megabytes",
      title: "Room for local history, in MB (0 keeps none)",
      section: "Git and local history",
      default: 20,
      min: 0,
      max: 2000,
    });
    const load = lazy(
      async () => new (await import("./history.ts")).History(services, () => megabytes.value),
    );
    let pending: Promise<unknown> = Promise.resolve();
    function record<T>(act: (history: History) => Promise<T>): Promise<T | false> {
      const done = megabytes.value > 0 ? load().then(act) : Promise.resolve(false as const);
      const safe = done.catch(() => false as const);
      pending = Promise.all([pending, safe]).then(() => {});
      return safe;
    }

    // The version is written after the save, so it cannot fail it.
    documents.on("write", (write) => void record((history) => history.keepSave(write)));
    documents.on("rename", ({ document: { path }, oldPath }) => {
      if (path && oldPath) void record((history) => history.carryOver(oldPath, path));
    });
    run.on("starting", ({ process: { file } }) => file && record((it) => it.keepRun(file)));
    session.beforeEnd(() => within(LAST_WRITE_MS, pending));

    const localHistory: LocalHistory = {
      keep: (path, bytes, tag) => record((history) => history.keep(path, bytes, tag)),
      record,
      load: () => pending.then(load),
    };
    return { localHistory };
  },
});

export const testedVersions = defineSessionPlugin({
  name: "history.tests",
  consumes: ["tests", "localHistory", "documents"],
  setup({ tests, localHistory, documents }) {
    let testing: { folder: string; reading: Promise<Sources | false> } | undefined;
    tests.on("start", ({ folder }) => {
      testing = { folder, reading: localHistory.record((history) => history.readSources(folder)) };
    });
    // Nobody knows then whether the tests saw the old text or the new.
    documents.on("write", ({ path, bytes, replaced }) => {
      const isSame = bytes && replaced?.equals(bytes);
      if (testing && !isSame && isWithin(testing.folder, path)) testing = undefined;
    });
    tests.on("end", async ({ folder, allPassed }) => {
      const sources = await testing?.reading;
      if (sources) await localHistory.record((it) => it.keepTested(folder, sources, allPassed));
    });
  },
});

export default definePlugin({
  name: "history",
  consumes: CONSUMES,
  setup(services) {
    const { commands, tabManager } = services;
    const browser = async (): Promise<Browser> =>
      new (await import("./browser.ts")).Browser(services, await services.localHistory.load());
    commands.addCommands("Local history", [
      {
        name: "localhistory",
        title: "Local History",
        menu: ["File", 250],
        async exec() {
          const file = tabManager.currentFileTab?.path;
          await (file ? (await browser()).showFile(file) : (await browser()).chooseFile());
        },
      },
      {
        name: "localhistoryof",
        title: "Local History of Any File…",
        exec: async () => (await browser()).chooseFile(),
      },
      {
        name: "sincetestspassed",
        title: "Changes Since the Tests Last Passed",
        exec: async () => (await browser()).showSincePassed(),
      },
    ]);
  },
});
