import type { Span } from "../../../widgets/canvas.ts";
import type { AnyWidget, Widget } from "../../../widgets/widget.ts";
import type { Registration } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";
import type { TextBuffer } from "../../text/buffer.ts";
import type { UndoManager } from "../../text/undo-manager.ts";
import type { TextDocument } from "../documents/api.ts";

/**
 * Free for any plugin's use. It is saved with the layout, but for keys that begin with `$`. A tab
 * with `$transient` does not come back after a restart.
 */
export type Meta = Record<string, unknown>;

/** Counted from 0. */
export interface Position {
  readonly line: number;
  readonly column?: number;
}

export interface DocumentEvents {
  /** Sticky. The content has arrived. */
  ready: void;
  /** It now has, or no longer has, something to save. */
  changed: { changed: boolean };
}

/** What a tab shows. Tabs on the same file have a document each, and one buffer between them. */
export interface Document extends Listenable<DocumentEvents> {
  readonly tab: Tab;
  readonly buffer: TextBuffer;
  /** @internal */
  readonly textDocument: TextDocument;
  /** The history of this tab's window. */
  readonly undoManager: UndoManager;
  readonly meta: Meta;
  readonly ready: boolean;
  readonly changed: boolean;
  /** Setting it is an edit that can be undone; before `ready`, it is the content. */
  value: string;
  /** What the tab's editor keeps for this document, once the tab has been active. */
  getSession(): EditorSession | undefined;
  /** Sets the value and marks it as saved. */
  setBookmarkedValue(value: string): void;
  /** Shows on the tab how much has loaded, from 0 to 1. */
  progress(fraction: number): void;
}

/** What one kind of editor keeps for one document: cursors, a process. It moves with the tab. */
export interface EditorSession {
  /** For an editor type without `createEditor`: what the tab shows. */
  readonly widget?: AnyWidget;
  /** JSON that comes back to `createSession` after a restart. Call `state.changed` when it moves. */
  getState?(): unknown;
  reveal?(position: Position): void;
  /**
   * The rows that it has filled so far. The console lends the rest to the editors.
   * @internal
   */
  readonly usedRows?: number;
  /**
   * Draws what the tab shows at another width, for a follower. `spot` is what has changed.
   * @internal
   */
  readonly drawAt?: (width: number) => {
    readonly lines: readonly (readonly Span[])[];
    readonly spot?: { readonly x: number; readonly y: number; readonly width: number };
  };
  /**
   * The files whose text a tab with no path shows, each by the end of its path. Guests do not see a
   * tab that shows a secret one.
   * @internal
   */
  listFiles?(): readonly string[];
  /**
   * `readOnly` or `language` in the document's `meta` has changed.
   * @internal
   */
  followMeta?(): Promise<void>;
  dispose?(): void;
}

/** Shows one document at a time. A pane has one editor for each type that its tabs have needed. */
export interface Editor<Session extends EditorSession = EditorSession> {
  readonly widget: Widget;
  /** `undefined` when the pane turns to another editor, or has no tab left. */
  show(session: Session | undefined): void;
  dispose?(): void;
}

export interface EditorType<Session extends EditorSession = EditorSession> {
  readonly type: string;
  readonly title: string;
  /** Makes it the default for these. Without the dot. */
  readonly extensions?: readonly string[];
  /** Whether it can show any file, so that Switch Editor offers it. */
  readonly showsFiles?: boolean;
  /** Its tabs open in the console unless told otherwise. */
  readonly inConsole?: boolean;
  /** Its tabs do not come back after a restart. */
  readonly transient?: boolean;
  createSession(document: Document, state: unknown): Session | Promise<Session>;
  createEditor?(pane: Pane): Editor<Session> | Promise<Editor<Session>>;
}

export interface Editors extends Listenable<{ register: EditorType }> {
  readonly types: readonly EditorType[];
  register<Session extends EditorSession>(type: EditorType<Session>): Registration;
  /** The type that a file of that name opens with, if it holds text. */
  findEditorByFilename(name: string): string;
}

export interface TabEvents {
  activate: void;
  deactivate: void;
  /** Returning false keeps the tab. */
  beforeClose: void;
  close: void;
  setPath: { oldPath: string | undefined; path: string };
}

/** `loading`, `running` and `error` show on the tab. */
export interface ClassList {
  add(...names: string[]): void;
  remove(...names: string[]): void;
  contains(name: string): boolean;
}

export interface Tab extends Listenable<TabEvents> {
  /** Unique, and the same after a restart. */
  readonly name: string;
  /** Absolute. A tab without one shows no file. */
  readonly path: string | undefined;
  /** The file's name unless set. */
  title: string;
  /** The title to come back with after a restart, where `title` tells of something that will be over. */
  restingTitle: string | undefined;
  /** Such as `#c00` or `rgb(255,0,0)`, for while the tab is active. */
  backgroundColor: string | undefined;
  readonly classList: ClassList;
  readonly meta: Meta;
  readonly document: Document;
  readonly pane: Pane;
  readonly editorType: string;
  /** `undefined` until the tab has been active. */
  readonly editor: Editor | undefined;
  readonly active: boolean;
  readonly closed: boolean;
  /** Resolves once its editor shows it. */
  activate(): Promise<void>;
  /** Whether it closed: the user may be asked first, unless `force`. */
  close(options?: { force?: boolean }): Promise<boolean>;
  attachTo(pane: Pane, index?: number): void;
  switchEditor(type: string): Promise<void>;
  /** For a file that was renamed, or saved under another name. */
  setPath(path: string): void;
}

export interface PaneEvents {
  /** Returning false keeps the active tab. */
  beforeSwitch: { tab: Tab };
  afterSwitch: { tab: Tab };
}

export interface Pane extends Listenable<PaneEvents> {
  readonly name: string;
  readonly activeTab: Tab | undefined;
  readonly inConsole: boolean;
  readonly hasFocus: boolean;
  getTabs(): Tab[];
  getEditors(): Editor[];
  focus(): void;
  /** A new pane beside this one: on its right, unless `far` is false. It gets `share` of the room. */
  hsplit(far?: boolean, share?: number): Pane;
  /** A new pane below this one, or above it if `far` is false. */
  vsplit(far?: boolean, share?: number): Pane;
  /** Its tabs move to its neighbour. The last pane stays. */
  close(): void;
}

export interface OpenOptions {
  /** Absolute, or relative to the workspace. */
  readonly path?: string;
  readonly title?: string;
  /** The content, in place of the file's. A function is called at once, and may take its time. */
  readonly value?: string | ((tab: Tab) => Promise<string | void>);
  readonly editorType?: string;
  readonly pane?: Pane;
  /** A pane's first tab is active regardless. */
  readonly active?: boolean;
  /** Implies `active`. */
  readonly focus?: boolean;
  /** Opens a second tab on a file that has one. */
  readonly forceNew?: boolean;
  /** A file that does not exist is a new one rather than an error. */
  readonly create?: boolean;
  readonly position?: Position;
  /**
   * The user cannot edit it in this tab. Setting the document's `value` still changes it. For a tab
   * that is open already, `true` locks it and `false` unlocks it.
   */
  readonly readOnly?: boolean;
  /** As the status line names it, in place of the one that its name suggests. */
  readonly language?: string;
  readonly meta?: Meta;
  /** With `meta.newfile`, nothing is read from `path`. */
  readonly document?: { readonly meta?: Meta };
  /**
   * Shows this document, in a new tab.
   * @internal
   */
  readonly textDocument?: TextDocument;
  /** Handed to the editor type's `createSession`. */
  readonly state?: unknown;
}

export interface TabManagerEvents {
  /** Sticky. The tabs of the last session are back, with their content. */
  ready: void;
  /** Returning false cancels. */
  beforeOpen: { options: OpenOptions };
  /** The tab's content has loaded. */
  open: { tab: Tab };
  focus: { tab: Tab };
  blur: { tab: Tab };
  /** A late listener also hears of the tabs that are open already. */
  tabCreate: { tab: Tab };
  tabDestroy: { tab: Tab };
  /** Returning false cancels. */
  tabBeforeActivate: { tab: Tab };
  tabAfterActivate: { tab: Tab };
  /** Returning false cancels. */
  tabBeforeClose: { tab: Tab };
  tabAfterClose: { tab: Tab };
  tabOrder: { tab: Tab };
  /** The tab is still in the pane that it leaves. */
  tabBeforeReparent: { tab: Tab };
  tabAfterReparent: { tab: Tab };
  switchEditor: { tab: Tab };
  /** A late listener also hears of the panes that are there already. */
  paneCreate: { pane: Pane };
  paneDestroy: { pane: Pane };
}

/** One window's tabs. */
export interface TabManager extends Listenable<TabManagerEvents> {
  /** Stays while the keys go to a panel, a menu or a dialog. */
  readonly focussedTab: Tab | undefined;
  /** The file that the user was last in: what F5 and F9 mean while the console has the focus. */
  readonly currentFileTab: Tab | undefined;
  readonly previewTab: Tab | undefined;
  /** Resolves once the content has loaded. If that fails the tab closes, and this rejects. */
  open(options: OpenOptions): Promise<Tab>;
  /** Focuses the tab unless `focus` is false. */
  openFile(path: string, focus?: boolean): Promise<Tab>;
  openEditor(type: string, focus?: boolean): Promise<Tab>;
  /** Focuses the tab of that type, and opens one only if there is none. */
  showEditor(type: string): Promise<Tab>;
  /** Shows a file without taking the focus, until another tab is shown. An edit keeps it. */
  preview(options: Pick<OpenOptions, "path" | "editorType" | "position">): Promise<Tab>;
  cancelPreview(): void;
  /** Another tab on the same text. */
  clone(tab: Tab, pane?: Pane): Promise<Tab>;
  /** By path, or by name. */
  findTab(pathOrName: string): Tab | undefined;
  findPane(name: string): Pane | undefined;
  getTabs(): Tab[];
  /** The console's panes come last. */
  getPanes(): Pane[];
  activateTab(tab: Tab | string): Promise<void>;
  focusTab(tab: Tab | string): Promise<void>;
  /** A guard may ask the user whether a tab should close. */
  guardClose(guard: (tab: Tab) => boolean | Promise<boolean>): Registration;
  /** @internal */
  tabsOf(document: TextDocument): Tab[];
  /**
   * Opens a tab for a file that has no name yet.
   * @internal
   */
  openUntitled(title?: string): Promise<Tab>;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    tabManager: TabManager;
    editors: Editors;
  }
}
