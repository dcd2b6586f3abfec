import type { Look } from "../../../widgets/canvas.ts";
import type { AnyWidget, Hint, Widget } from "../../../widgets/widget.ts";
import type { Registration } from "../../base/disposable.ts";
import type { InputEvent } from "../../protocol/input.ts";

export interface PanelDefinition {
  readonly name: string;
  /** For the switcher. The name, unless given. */
  readonly title?: string;
  /** It covers the panel that was there, under a switcher, until it is hidden. */
  readonly side: "left" | "right";
  /** Its share of the screen's width, from 0 to 1, until the user drags the divider. */
  readonly share?: number;
  /** `always` shows it in a new workspace; `never` keeps it from coming back after a restart. */
  readonly showAtStart?: "always" | "never";
  /** Called when it is first shown. */
  create(): AnyWidget | Promise<AnyWidget>;
}

/** Disposing it removes the panel. */
export interface Panel extends Registration {
  /** Whether it is in front on its side. */
  readonly isOpen: boolean;
  show(): Promise<void>;
  hide(): void;
  /** Shows it and gives it the focus. */
  focus(): Promise<void>;
  /** Focuses it, or hides it if it has the focus. */
  toggle(): Promise<void>;
}

export interface StatusItem {
  /** From left to right. On a narrow screen the highest go first. */
  readonly order: number;
  /** Asked for each frame, so it must be cheap. Nothing hides the item. */
  text(): string | undefined;
  readonly look?: Look;
  /** Run on a click. */
  readonly command?: string;
}

/** The frame around everything: a bar on top, side panels, the centre and the status line. */
export interface Layout {
  readonly top: Widget;
  readonly centre: Widget;
  /** Hides the side panels for as long as it is set. */
  centreOnly: boolean;
  /**
   * The commands that matter now, the most first. The status line shows those that fit.
   * @internal
   */
  readonly hintedCommands: readonly string[];
  /**
   * The rows above the status line that notices take.
   * @internal
   */
  readonly noticeRows: number;
  addPanel(definition: PanelDefinition): Panel;
  addStatusItem(item: StatusItem): Registration;
  /** Keys for the status line, ahead of the focused widget's own. Unavailable commands are left out. */
  addHints(hints: () => readonly Hint[]): Registration;
  /** Banners go above this widget rather than cover it. */
  keepClear(widget: Widget): Registration;
  /** Tells of each key, paste and click before any widget has it. The listener cannot take it. */
  watchInput(listener: (event: InputEvent) => void): Registration;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    layout: Layout;
  }
}
