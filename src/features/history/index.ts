import { lazy, within } from "../../base/async.ts";
import { definePlugin, defineSessionPlugin } from "../../kernel/plugin.ts";
import type { TextDocument } from "../documents/api.ts";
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

    // A save only notes what the file held. The writing comes afterwards, and cannot fail it.
    const replaced = new WeakMap<TextDocument, TextDocument["saved"] | undefined>();
    documents.on("open", (document) =>
      document.beforeWrite(({ path }) => {
        const isRewrite = document.disk && path === document.path;
        replaced.set(document, isRewrite ? document.saved : undefined);
        return Promise.resolve();
      }),
    );
    documents.on("save", (document) => {
      const [{ path, saved }, before] = [document, replaced.get(document)];
      replaced.delete(document);
      if (path) void record((history) => history.keepSave(path, before, saved));
    });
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
  consumes: ["tests", "localHistory"],
  setup({ tests, localHistory }) {
    let reading: Promise<Sources | false> | undefined;
    tests.on("start", ({ folder }) => {
      reading = localHistory.record((history) => history.readSources(folder));
    });
    tests.on("end", async ({ folder, allPassed }) => {
      const sources = await reading;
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
