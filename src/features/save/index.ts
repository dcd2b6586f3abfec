import { lazy } from "../../base/async.ts";
import { Emitter } from "../../base/emitter.ts";
import { UserError } from "../../base/errors.ts";
import type { Command } from "../../kernel/commands.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import { binary } from "../../text/files/codecs.ts";
import type { TextDocument } from "../documents/api.ts";
import type { Tab } from "../tabs/api.ts";
import type { Save, SaveEvents } from "./api.ts";
import { reportDiskChanges } from "./disk-changes.ts";
import type { Saving } from "./saving.ts";
import { CONSUMES, type SaveServices } from "./services.ts";
import { showInStatusLine } from "./status.ts";

export default definePlugin({
  name: "save",
  consumes: CONSUMES,
  provides: ["save"],
  setup(services, plugin) {
    const { commands, tabManager, quit } = services;
    const events = new Emitter<SaveEvents>();
    const saving = lazy(async () => new (await import("./saving.ts")).Saving(services, events));

    const save: Save = Object.assign(events, {
      save: async (tab: Tab) => (await saving()).save(tab),
      saveAs: async (tab: Tab, path?: string) => (await saving()).saveAs(tab, path),
      saveAll: async (options?: object) => (await saving()).saveAll(options),
      revertToSaved: async (tab: Tab) => (await saving()).revert(tab.document.textDocument),
      saveDocument: async (document: TextDocument) => (await saving()).saveDocument(document),
    });

    tabManager.guardClose(async (tab) => {
      const { hasUnsavedEdits, views } = tab.document.textDocument;
      // Another tab keeps the edits, but a program that waits for this one reads only the disk.
      const isKept = views.length > 1 && !tab.meta.$awaited;
      return !hasUnsavedEdits || isKept || (await saving()).mayClose(tab);
    });
    quit.addGuard(async (quitting) => (await saving()).mayQuit(quitting));
    reportDiskChanges(services, plugin, async (each) => (await saving()).settleConflict(each));
    showInStatusLine(services);
    commands.addCommands("Files", fileCommands(services, saving));
    return { save };
  },
});

function fileCommands(services: SaveServices, saving: () => Promise<Saving>): Command[] {
  const { tabManager, textEditors, prompts } = services;
  const formats = (): Promise<typeof import("./choose-format.ts")> => import("./choose-format.ts");

  /** A text that is no file, such as a report. A command there is not meant for a file behind it. */
  function virtualTab(): Tab | undefined {
    const tab = textEditors.focused?.tab;
    return tab?.document.textDocument.isFile ? undefined : tab;
  }

  function savingCommand(act: (tab: Tab) => unknown): Pick<Command, "isAvailable" | "exec"> {
    const command = onFile((_, tab) => act(tab));
    return {
      isAvailable: () => virtualTab() !== undefined || command.isAvailable!(),
      exec() {
        const tab = virtualTab();
        if (!tab) return command.exec();
        throw new UserError(`${tab.title} is not a file, so it cannot be saved.`, {
          hint: "Copy its text into a new file to keep it.",
        });
      },
    };
  }

  /** A command on the focussed file or, from the console, on the one that the user was last in. */
  function onFile(
    act: (file: TextDocument, tab: Tab) => unknown,
    applies: (file: TextDocument) => boolean = () => true,
  ): Pick<Command, "isAvailable" | "exec"> {
    const target = (): [TextDocument, Tab] | undefined => {
      const { focussedTab, currentFileTab } = tabManager;
      if (virtualTab()) return undefined;
      const tab = focussedTab?.document.textDocument.isFile ? focussedTab : currentFileTab;
      const file = tab?.document.textDocument;
      return tab?.document.ready && file && applies(file) ? [file, tab] : undefined;
    };
    return {
      isAvailable: () => target() !== undefined,
      exec() {
        const found = target();
        return found && act(...found);
      },
    };
  }
  const isOnDisk = (file: TextDocument): boolean => file.disk !== undefined;
  const isText = (file: TextDocument): boolean => file.content.format.codec !== binary;

  return [
    {
      name: "newfile",
      title: "New File",
      menu: ["File", 100],
      exec: () => tabManager.openUntitled(),
    },
    {
      name: "openfile",
      title: "Open…",
      menu: ["File", 110],
      async exec() {
        const path = await services["dialog.file"].show({ title: "Open", chooseCaption: "Open" });
        if (path) await tabManager.open({ path, create: true, focus: true });
      },
    },
    {
      name: "save",
      title: "Save",
      menu: ["File", 200],
      ...savingCommand(async (tab) => (await saving()).save(tab, { inBackground: true })),
    },
    {
      name: "saveas",
      title: "Save As…",
      menu: ["File", 210],
      ...savingCommand(async (tab) => (await saving()).saveAs(tab)),
    },
    {
      name: "saveall",
      title: "Save All",
      menu: ["File", 220],
      exec: async () => (await saving()).saveAll({ inBackground: true }),
    },
    {
      name: "reverttosaved",
      title: "Revert to Saved",
      menu: ["File", 230],
      ...onFile(async (file) => (await saving()).confirmRevert(file), isOnDisk),
    },
    {
      name: "reopenwithencoding",
      title: "Reopen with Encoding…",
      menu: ["File/Encoding", 300],
      ...onFile(async (file) => {
        const encoding = await (await formats()).chooseEncoding(prompts);
        if (encoding) await (await saving()).confirmRevert(file, encoding);
      }, isOnDisk),
    },
    {
      name: "convertencoding",
      title: "Convert to Encoding…",
      menu: ["File/Encoding", 310],
      ...onFile(async (file) => (await formats()).convertEncoding(prompts, file), isText),
    },
    {
      name: "convertlineendings",
      title: "Convert Line Endings…",
      menu: ["File/Encoding", 320],
      ...onFile(async (file) => (await formats()).convertLineEnds(prompts, file), isText),
    },
  ];
}
