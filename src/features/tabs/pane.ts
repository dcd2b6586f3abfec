import { removeFrom } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { describeError, reportFailure } from "../../base/errors.ts";
import type { Editor, EditorType, PaneEvents } from "./api.ts";
import { SessionWidgetEditor } from "./editors.ts";
import { PaneView } from "./pane-view.ts";
import type { ManagedPane, ManagedTab, TabHost } from "./model.ts";

export class TabPane extends Emitter<PaneEvents> implements ManagedPane {
  readonly tabs: ManagedTab[] = [];
  readonly view: PaneView;
  activeTab: ManagedTab | undefined;
  readonly #making = new Map<EditorType, Promise<Editor>>();
  readonly #editors = new Map<EditorType, Editor>();
  #shown: Editor | undefined;
  #presenting: Promise<void> = Promise.resolve();
  /** Counts calls to `present`, so that a slow one knows when it has been overtaken. */
  #turn = 0;

  constructor(
    private readonly manager: TabHost,
    readonly name: string,
    readonly inConsole: boolean,
  ) {
    super();
    this.view = new PaneView(this, manager);
  }

  get hasFocus(): boolean {
    return this.view.hasFocus;
  }

  /** With its tab bar, and room for notices below. */
  get usedRows(): number | undefined {
    const rows = this.activeTab?.document.getSession()?.usedRows;
    return rows === undefined ? undefined : rows + 1 + this.manager.services.layout.noticeRows;
  }

  getTabs(): ManagedTab[] {
    return [...this.tabs];
  }

  getEditors(): Editor[] {
    return [...this.#editors.values()];
  }

  focus(): void {
    this.manager.area.reveal(this);
    this.view.focusContent();
    void this.manager.services.input.hold(this.#presenting);
  }

  hsplit(far = true, share?: number): ManagedPane {
    return this.manager.split(this, "beside", far, share);
  }

  vsplit(far = true, share?: number): ManagedPane {
    return this.manager.split(this, "below", far, share);
  }

  close(): void {
    this.manager.closePane(this);
  }

  async activate(tab: ManagedTab): Promise<void> {
    const { manager } = this;
    const { limit } = manager.services.input;
    manager.area.reveal(this);
    if (this.activeTab === tab) return this.#presenting;
    let vetoed = manager.veto("tabBeforeActivate", { tab }, limit);
    if (vetoed !== false) vetoed = await vetoed;
    vetoed ||= this.veto("beforeSwitch", { tab }, limit);
    if (vetoed !== false && (await vetoed) && this.activeTab) return;
    if (this.tabs.includes(tab)) await this.#switchTo(tab);
  }

  release(tab: ManagedTab): void {
    removeFrom(this.tabs, tab);
    if (this.activeTab !== tab) return;
    const next = this.manager.recent.findLast((other) => this.tabs.includes(other));
    void this.#switchTo(next ?? this.tabs.at(-1));
  }

  #switchTo(tab: ManagedTab | undefined): Promise<void> {
    const former = this.activeTab;
    this.activeTab = tab;
    const presenting = this.present();
    former?.emit("deactivate");
    if (tab) {
      tab.emit("activate");
      this.emit("afterSwitch", { tab });
    }
    this.manager.noteActive(this);
    return presenting;
  }

  present(): Promise<void> {
    const tab = this.activeTab;
    this.blank(tab && "Loading…");
    this.#presenting = tab ? this.#show(tab, this.#turn) : Promise.resolve();
    return this.hasFocus ? this.manager.services.input.hold(this.#presenting) : this.#presenting;
  }

  blank(message = ""): void {
    this.#turn++;
    this.view.showMessage(message);
    this.#shown?.show(undefined);
    this.#shown = undefined;
  }

  async #show(tab: ManagedTab, turn: number): Promise<void> {
    await tab.loaded.catch(() => {});
    if (turn !== this.#turn || !tab.document.ready) return;
    const type = this.manager.editors.find(tab.editorType);
    if (!type) {
      return this.blank(`This tab needs the editor "${tab.editorType}", which is not loaded.`);
    }
    try {
      const [editor, session] = await Promise.all([this.#editorFor(type), tab.sessionFor(type)]);
      if (turn !== this.#turn) return;
      this.#shown = tab.editor = editor;
      editor.show(session);
      this.view.showContent(editor.widget);
    } catch (error) {
      if (turn === this.#turn) this.blank(describeError(error));
      tab.classList.add("error");
      reportFailure(error);
    }
  }

  #editorFor(type: EditorType): Promise<Editor> {
    const make = async (): Promise<Editor> => {
      const editor = (await type.createEditor?.(this)) ?? new SessionWidgetEditor();
      this.#editors.set(type, editor);
      return editor;
    };
    const making = this.#making.get(type) ?? make();
    this.#making.set(type, making);
    return making;
  }

  disposeEditors(only?: EditorType): void {
    for (const [type, editor] of this.#editors) {
      if (only && type !== only) continue;
      this.#editors.delete(type);
      this.#making.delete(type);
      editor.dispose?.();
    }
  }
}
