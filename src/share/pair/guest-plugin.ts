// What an editing guest's window has in place of the host's features.
import path from "node:path";
import type { Canvas } from "../../../widgets/canvas.ts";
import { Widget } from "../../../widgets/widget.ts";
import { UserError } from "../../base/errors.ts";
import type { Save } from "../../features/save/api.ts";
import type { Tab } from "../../features/tabs/api.ts";
import { definePlugin, type AnyPlugin } from "../../kernel/plugin.ts";
import { ChatPanel } from "../chat-panel.ts";
import { paintPicture, rewrap } from "../follow/picture.ts";
import { CONSOLE_TAB, only } from "./confined.ts";
import type { PairContext } from "./context.ts";

const MAX_LISTED_FILES = 20_000;

class HostConsole extends Widget {
  override focusable = true;

  constructor(private readonly context: PairContext) {
    super();
  }

  override paint(canvas: Canvas): void {
    const picture = this.context.broadcast.scene?.console?.picture();
    if (!picture) return void canvas.text(1, 0, "The host's console is closed.", "muted");
    const output = { ...rewrap(picture, this.width), cursor: null };
    paintPicture(canvas, output, { x: 0, y: output.rows });
  }
}

export function guestPlugin(context: PairContext): AnyPlugin {
  const { access, host, guest } = context;

  /** It runs no formatter or other hook of the host's. */
  async function write({ path: file, document: { textDocument } }: Tab): Promise<boolean> {
    if (file === undefined) return true;
    if (!(await access.check(file))) {
      const hint = "Your edits are kept: ask the host to save them.";
      throw new UserError(`${textDocument.name} is gone, or closed to guests now.`, { hint });
    }
    if (!textDocument.readOnly && (await textDocument.write())) return true;
    const reason = textDocument.readOnly ? "is read-only" : "has changed on the disk";
    throw new UserError(`${textDocument.name} ${reason}.`, { hint: "Ask the host to save it." });
  }

  async function listFiles(): Promise<{ label: string }[]> {
    const { root } = host.workspace.info;
    const names: string[] = [];
    for await (const batch of host.workspace.search.files(root)) {
      names.push(...batch.filter((name) => access.isPermitted(path.join(root, name))));
      if (names.length >= MAX_LISTED_FILES) break;
    }
    return names.map((label) => ({ label }));
  }

  return definePlugin({
    name: "guest",
    consumes: [
      "clipboard",
      "commands",
      "editors",
      "layout",
      "notify",
      "prompts",
      "screen",
      "tabManager",
      "textEditors",
    ],
    provides: ["save", "terminals"],
    setup(services, plugin) {
      const { clipboard, commands, editors, layout, notify, prompts, screen, tabManager } =
        services;
      const chat = plugin.own(
        new ChatPanel(services, context.chat, guest.name, (it) => notify.error(it)),
      );
      const saveAll = async (): Promise<boolean> => {
        for (const tab of tabManager.getTabs()) if (tab.document.changed) await write(tab);
        return true;
      };

      tabManager.on("beforeOpen", async ({ options }) => {
        if (options.path !== undefined) await access.check(options.path);
      });
      const closeForbidden = async (): Promise<void> => {
        for (const tab of tabManager.getTabs()) {
          if (tab.path && !access.isPermitted(tab.path)) await tab.close({ force: true });
        }
      };
      tabManager.on("tabCreate", ({ tab }) => tab.on("setPath", closeForbidden));
      plugin.own(context.broadcast.secrets.events.on("read", closeForbidden));
      // The host sees each file that a guest changes, and F5 saves it with their own.
      services.textEditors.on("update", async ({ editor, transaction }) => {
        const { path: file, document } = editor.tab;
        if (!transaction?.docChanged || host.tabManager.findTab(file ?? "")) return;
        await host.tabManager.open({ textDocument: document.textDocument, path: file });
      });

      editors.register({
        type: CONSOLE_TAB,
        title: "Host's Console",
        inConsole: true,
        createSession: () => ({ widget: new HostConsole(context) }),
      });
      plugin.own(context.broadcast.events.on("change", () => screen.invalidate()));
      commands.on("afterExec", ({ command }) => {
        if (command.name === "copy") {
          guest.copy(context.broadcast.secrets.mask.hide(clipboard.text));
        }
      });
      layout.addStatusItem({
        order: 0,
        look: "warning",
        text: () => `Editing with ${context.hostName}`,
      });
      layout.addHints(() => [{ command: "followhost", label: "Follow" }]);

      const goToFile = async (): Promise<void> => {
        const chosen = await prompts.choose("Go to File", await listFiles());
        if (chosen) await tabManager.openFile(chosen.label);
      };
      commands.addCommands("Files", [
        { name: "navigate", title: "Go to File…", menu: ["File", 100], exec: goToFile },
        // Otherwise the name that follows its key would be typed into the host's file.
        { name: "openfile", title: "Open…", exec: goToFile },
        {
          name: "save",
          title: "Save",
          menu: ["File", 200],
          exec: () => tabManager.currentFileTab && write(tabManager.currentFileTab),
        },
        { name: "saveall", title: "Save All", menu: ["File", 210], exec: saveAll },
        { name: "quit", title: "Leave", menu: ["File", 910], exec: () => guest.leave() },
      ]);
      commands.addCommands("Teaching", [
        {
          name: "followhost",
          title: "Follow the Host",
          key: "F12",
          menu: ["Tools", 500],
          exec: () => guest.follow(),
        },
        { name: "chat", title: "Chat", menu: ["Tools", 510], exec: () => chat.toggle() },
        {
          name: "hostconsole",
          title: "Show the Host's Console",
          menu: ["Tools", 520],
          exec: () => context.showConsole(),
        },
      ]);
      return { save: only<Save>({ save: write, saveAll }), terminals: only({}) };
    },
  });
}
