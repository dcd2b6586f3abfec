import { Owner } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import { PluginLoader } from "../../kernel/loader.ts";
import { serviceOf } from "../../kernel/plugin.ts";
import { StateStore } from "../../kernel/state.ts";
import type { Window } from "../../kernel/window.ts";
import { Windows } from "../../kernel/windows.ts";
import type { ScreenFrame, Size } from "../../protocol/frame.ts";
import type { InputEvent } from "../../protocol/input.ts";
import type { GuestKeys } from "../../protocol/messages.ts";
import type { Place } from "../chat.ts";
import { FileAccess } from "./access.ts";
import {
  confinedDocuments,
  confinedWorkspace,
  CONSOLE_TAB,
  guestMachine,
  guestSettings,
} from "./confined.ts";
import type { EditingGuest, Room } from "./context.ts";
import { guestPlugin } from "./guest-plugin.ts";

/**
 * An editing guest's window. It is not among the session's, so no feature or plugin of the host's
 * knows of it, and its loader has no parent, so it knows of none of them.
 */
export class GuestWindow extends Owner {
  readonly #window: Window;
  readonly #loaded: Promise<void>;
  #isOpeningConsole = false;
  #hasShownConsole = false;

  constructor(
    private readonly room: Room,
    guest: EditingGuest,
    keys: GuestKeys,
    onFrame: (frame: ScreenFrame) => void,
  ) {
    super();
    const { host, hostName, broadcast } = room;
    const access = new FileAccess(host.workspace, broadcast.secrets);
    const machine = guestMachine(host.machine, keys);
    const loader = new PluginLoader();
    const state = new StateStore(machine.fs, "/");
    const windows = new Windows(loader, state);
    const window = windows.create({ guest: { name: guest.name, hostName } });
    this.#window = window;
    window.screen.theme = host.screen.theme;
    loader.on("failure", reportFailure);

    const load = async (): Promise<void> => {
      const settings = await guestSettings(machine, host.settings);
      const documents = confinedDocuments(host.documents, access, () => this.#isOpeningConsole);
      const workspace = confinedWorkspace(host.workspace);
      loader.offer({ workspace, machine, settings, state, windows, documents });
      const showConsole = (): Promise<void> => this.#showConsole();
      const own = guestPlugin({ ...room, guest, access, showConsole });
      await windows.load(window, [...room.guestPlugins, own]);
      this.onDispose(() => {
        window.unload({});
        for (const { buffer } of host.documents.all) buffer.forgetAuthor(window);
      });
      this.own(window.screen.events.on("frame", (frame) => onFrame(this.#hidden(frame))));
      this.own(broadcast.events.on("change", () => this.#noticeConsole()));
    };
    this.#loaded = window.input.hold(load());
    this.#loaded.catch(reportFailure);
  }

  resize(size: Size): void {
    this.#window.screen.resize(size);
  }

  push(events: readonly InputEvent[]): void {
    this.#window.input.push(events);
  }

  /** Draws the window again, with the cursor at `place` if the guest may edit there. */
  show(place: Place | undefined): void {
    const open = async (): Promise<void> => {
      await this.#loaded;
      if (this.disposed) return;
      this.#window.screen.requestFrame();
      this.#noticeConsole();
      if (!place) return;
      const position = { line: place.line };
      await serviceOf(this.#window, "tabManager").open({ path: place.path, position, focus: true });
    };
    this.#window.input.hold(open()).catch(this.#window.report);
  }

  #hidden(frame: ScreenFrame): ScreenFrame {
    const panes = serviceOf(this.#window, "tabManager").getPanes();
    const columns = panes.flatMap(({ activeTab }) => activeTab?.editor?.widget.bounds ?? []);
    return this.room.broadcast.secrets.mask.hideFrame(frame, columns);
  }

  /** Only the first time, so that a guest who closes it is left in peace. */
  #noticeConsole(): void {
    if (this.#hasShownConsole || !this.room.broadcast.scene?.console) return;
    this.#showConsole().catch(this.#window.report);
  }

  async #showConsole(): Promise<void> {
    const tabManager = serviceOf(this.#window, "tabManager");
    const tab = tabManager.getTabs().find(({ editorType }) => editorType === CONSOLE_TAB);
    if (tab) return tab.activate();
    this.#hasShownConsole = this.#isOpeningConsole = true;
    const opening = tabManager.open({ editorType: CONSOLE_TAB, title: "Host's Console" });
    await opening.finally(() => (this.#isOpeningConsole = false));
  }
}
