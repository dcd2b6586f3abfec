// One moment of the host's window, as others may see it. It is captured with each of the host's
// frames, so the capture is cheap; the costly parts wait for whoever first looks.
import type { EditorState } from "@codemirror/state";
import type { Rect, Span } from "../../widgets/canvas.ts";
import type { LineDecorations } from "../../widgets/editor/decorations.ts";
import type { Theme } from "../../widgets/theme.ts";
import { lazy } from "../base/async.ts";
import type { DebugSummary } from "../features/debugger/api.ts";
import type { NamedCursor } from "../features/documents/api.ts";
import type { EditorSession, Pane, Tab } from "../features/tabs/api.ts";
import type { Services } from "../kernel/plugin.ts";
import type { ScreenFrame } from "../protocol/frame.ts";
import { Pictures, type TitledPicture } from "./pictures.ts";
import type { SecretMask } from "./secrets/mask.ts";
import type { Secrets } from "./secrets/secrets.ts";

const PROGRAM_TABS = ["terminal", "output"];

export type SceneServices = Pick<
  Services,
  "screen" | "layout" | "tabManager" | "textEditors" | "documents" | "debugger.views"
>;

/** A text that the host has open. */
export interface OpenText {
  readonly tab: Tab;
  /** Absent until the host has looked at it. */
  readonly state: EditorState | undefined;
}

/** Where the host is in a text. */
export interface Focus extends OpenText {
  readonly caret: number;
  /** What to keep in view: the caret, unless the host has scrolled away from it. */
  readonly target: number;
}

export class Scene {
  readonly theme: Theme;
  readonly mask: SecretMask;
  /** The whole screen. */
  readonly frame: () => ScreenFrame;
  readonly texts: readonly OpenText[];
  /** The host's tab: a text, or a picture of anything else. */
  readonly main: Focus | TitledPicture | undefined;
  readonly diagram: EditorSession["drawAt"];
  /** What is under the host's text, such as Find or the explanation of an error. */
  readonly bar: TitledPicture | undefined;
  readonly console: TitledPicture | undefined;
  /** The side panel that the host is in. */
  readonly panel: TitledPicture | undefined;
  /** The menus and dialogs that the host is in, from back to front. */
  readonly overlays: Pictures["overlays"];
  readonly debugging: () => DebugSummary | undefined;

  constructor(
    private readonly services: SceneServices,
    secrets: Secrets,
    frame: ScreenFrame,
    former: Scene | undefined,
  ) {
    const { screen, layout, tabManager, textEditors } = services;
    const isSecret = ({ path, title, document }: Tab): boolean => {
      if (path) return secrets.isSecret(path);
      const names = [...title.split(/[\s:]+/), ...(document.getSession()?.listFiles?.() ?? [])];
      return names.some((name) => secrets.mayBeSecret(name));
    };
    const shown = tabManager
      .getPanes()
      .flatMap((pane) => shownIn(pane, layout.centre.bounds) ?? []);
    const hidden = shown.filter(({ tab }) => isSecret(tab)).map(({ rect }) => rect);
    const columns = shown.map(({ rect }) => rect);
    const { mask } = secrets;
    [this.theme, this.mask] = [screen.theme, mask];
    const pictures = new Pictures(screen, frame, mask, { hidden, columns });
    [this.frame, this.overlays] = [pictures.frame, pictures.overlays];
    this.debugging = lazy(() => services["debugger.views"].summarize());

    const isText = (tab: Tab): boolean =>
      tab.editorType === "ace" && tab.document.ready && !isSecret(tab);
    this.texts = tabManager
      .getTabs()
      .filter(isText)
      .map((tab) => ({ tab, state: textEditors.of(tab)?.state }));

    const { focussedTab, currentFileTab } = tabManager;
    const drawn = shown.find(({ tab }) => tab.document.getSession()?.drawAt);
    const upper = shown.filter((each) => each !== drawn && !each.tab.pane.inConsole);
    const formerTab = former?.main && "tab" in former.main ? former.main.tab : undefined;
    const main = [focussedTab, formerTab, currentFileTab, upper[0]?.tab]
      .map((wanted) => upper.find(({ tab }) => tab === wanted))
      .find(Boolean);
    const tab = main?.tab ?? currentFileTab;
    this.diagram = drawn?.tab.document.getSession()?.drawAt;
    if (tab && isText(tab)) {
      this.main = this.#focusIn(tab);
      const bar = main && textEditors.of(tab)?.bar;
      const subject = bar && { of: bar, title: "", hasFocus: bar.hasFocus };
      this.bar = subject && pictures.take(subject, bar.bounds, former?.bar);
    } else if (main) {
      const subject = { of: main.tab, title: main.tab.title, hasFocus: true };
      this.main = pictures.take(subject, main.rect, former?.main);
    }

    const lower = shown.filter(({ tab }) => tab.pane.inConsole);
    const below = lower.find(({ tab }) => tab === focussedTab) ?? lower[0];
    if (below) {
      const { title, pane, editorType } = below.tab;
      const isList = !PROGRAM_TABS.includes(editorType);
      const subject = { of: below.tab, title, hasFocus: pane.hasFocus, isList };
      this.console = pictures.take(subject, below.rect, former?.console);
    }

    const side = screen.focusLineage.find(({ keyContexts }) => keyContexts.includes("panel"));
    const isOwn = screen.focusContexts.some((name) => name === "debugger" || name === "chat");
    if (side && !isOwn && !layout.centreOnly && !layout.centre.hasFocus) {
      this.panel = pictures.take({ of: side, title: "", hasFocus: true }, side.bounds);
    }
  }

  decorationsOf({ path }: Tab): ReadonlyMap<number, LineDecorations> {
    return this.services.documents.marks.decorationsOf(path);
  }

  /** Those of the guests who edit. */
  cursorsIn({ document }: Tab): NamedCursor[] {
    return this.services.documents.cursors.in(document.buffer).filter(({ name }) => name);
  }

  hideNote(decorations: LineDecorations | undefined): LineDecorations | undefined {
    const note: readonly Span[] | undefined = decorations?.note;
    return decorations && note ? { ...decorations, note: this.mask.hideSpans(note) } : decorations;
  }

  #focusIn(tab: Tab): Focus {
    const session = this.services.textEditors.of(tab)?.session;
    if (!session) return { tab, state: undefined, caret: 0, target: 0 };
    const { state, caret, visibleRows: rows } = session;
    const isInView = caret >= (rows[0]?.from ?? 0) && caret <= (rows.at(-1)?.to ?? caret);
    return { tab, state, caret, target: isInView ? caret : rows[rows.length >> 1]!.from };
  }
}

/** The console may hang over the lower edge of `centre`. */
function shownIn({ activeTab: tab }: Pane, centre: Rect): { tab: Tab; rect: Rect } | undefined {
  const widget = tab?.editor?.widget;
  if (!tab || !widget?.shown) return undefined;
  const height = Math.min(widget.height, centre.y + centre.height - widget.bounds.y);
  return height > 0 ? { tab, rect: { ...widget.bounds, height } } : undefined;
}
