// What the parts of this feature know of each other, so that none imports another in a circle.
import type { Widget } from "../../../widgets/widget.ts";
import type { Emitter } from "../../base/emitter.ts";
import type { Services } from "../../kernel/plugin.ts";
import type {
  Editor,
  EditorSession,
  EditorType,
  Pane,
  Position,
  Tab,
  TabEvents,
  TabManagerEvents,
} from "./api.ts";
import type { PaneArea, Direction } from "./area.ts";
import type { TabDocument } from "./document.ts";
import type { EditorRegistry } from "./editors.ts";

export const CONSUMES = [
  "workspace",
  "documents",
  "window",
  "windows",
  "screen",
  "input",
  "commands",
  "keymaps",
  "layout",
  "menus",
  "prompts",
  "notify",
] as const;

export type TabServices = Pick<Services, (typeof CONSUMES)[number]>;

export interface ManagedTab extends Tab, Pick<Emitter<TabEvents>, "emit" | "veto"> {
  readonly document: TabDocument;
  pane: ManagedPane;
  editor: Editor | undefined;
  editorType: string;
  /** The title, if one was set. */
  readonly ownTitle: string | undefined;
  /** What its next session would start from. */
  readonly sessionState: unknown;
  /** Settles when the content has arrived. */
  readonly loaded: Promise<void>;
  reveal(position: Position): void;
  /** The session for `type`, made on first use. */
  sessionFor(type: EditorType): Promise<EditorSession>;
  /** Ends the session; the next one starts from `state`. */
  dropSession(state?: unknown): void;
  /** Closes it, asking nobody. Edits that are not discarded go on in another window. */
  destroy(options: { readonly discardEdits: boolean }): void;
}

export interface ManagedPane extends Pane {
  readonly tabs: ManagedTab[];
  readonly view: Widget;
  readonly usedRows: number | undefined;
  readonly activeTab: ManagedTab | undefined;
  getTabs(): ManagedTab[];
  hsplit(far?: boolean, share?: number): ManagedPane;
  activate(tab: ManagedTab): Promise<void>;
  /** Takes a tab out, and turns to the one that was used before it. */
  release(tab: ManagedTab): void;
  /** Brings the active tab's editor on screen. Keys typed meanwhile wait for it. */
  present(): Promise<void>;
  /** Shows a message in place of an editor. */
  blank(message?: string): void;
  /** Of one type, or of all. */
  disposeEditors(only?: EditorType): void;
}

/** The manager, as its tabs and panes see it. */
export interface TabHost extends Pick<Emitter<TabManagerEvents>, "emit" | "veto"> {
  readonly services: TabServices;
  readonly editors: EditorRegistry;
  readonly area: PaneArea<ManagedPane>;
  /** Every tab, the most recently shown last. */
  readonly recent: ManagedTab[];
  previewTab: ManagedTab | undefined;
  findTab(pathOrName: string): ManagedTab | undefined;
  findPane(name: string): ManagedPane | undefined;
  lastPaneIn(place: "editors" | "console"): ManagedPane;
  focusTab(tab: Tab): Promise<void>;
  mayClose(tab: ManagedTab): Promise<boolean>;
  forget(tab: ManagedTab): void;
  move(tab: ManagedTab, to: ManagedPane, index?: number): void;
  split(pane: ManagedPane, direction: Direction, far: boolean, share?: number): ManagedPane;
  closePane(pane: ManagedPane): void;
  /** A pane's active tab has changed. */
  noteActive(pane: ManagedPane): void;
  noteFocus(pane: ManagedPane): void;
  /** Something that is drawn, or stored, has changed. */
  changed(): void;
}
