// One frame of the host's with its secrets hidden, and the parts of it that followers get.
import { Canvas, type Rect } from "../../widgets/canvas.ts";
import { Overlay, Z_INDEX } from "../../widgets/overlay.ts";
import type { Theme } from "../../widgets/theme.ts";
import { lazy } from "../base/async.ts";
import type { Services } from "../kernel/plugin.ts";
import type { ScreenFrame } from "../protocol/frame.ts";
import { cut } from "./follow/picture.ts";
import type { SecretMask } from "./secrets/mask.ts";

const SECRET_NOTICE = "Hidden: this file may hold secrets.";

export interface TitledPicture {
  /** The tab or widget that it is a picture of. */
  readonly of: object;
  readonly title: string;
  readonly picture: () => ScreenFrame;
  readonly hasFocus: boolean;
  /** It is read at its chosen row, where a program's output is read at its end. */
  readonly isList?: boolean;
}

interface PaneRects {
  /** Those that show a secret file. */
  readonly hidden: readonly Rect[];
  /** All of them. A secret may wrap within each. */
  readonly columns: readonly Rect[];
}

export class Pictures {
  readonly frame: () => ScreenFrame;
  /** The menus and dialogs that the host is in, from back to front. */
  readonly overlays: readonly { readonly rect: Rect; readonly picture: () => ScreenFrame }[];
  readonly #inFront: readonly Overlay[];
  readonly #banners: Rect | undefined;

  constructor(
    { children, theme }: Services["screen"],
    frame: ScreenFrame,
    private readonly mask: SecretMask,
    { hidden, columns }: PaneRects,
  ) {
    this.frame = lazy(() => mask.hideFrame(blank(frame, hidden, theme), columns));
    this.#inFront = children.filter((it) => it instanceof Overlay).filter((it) => it.visible);
    this.#banners = children.find(({ zIndex }) => zIndex === Z_INDEX.banner)?.bounds;
    this.overlays = this.#inFront.some(({ hasFocus }) => hasFocus)
      ? this.#inFront.map(({ bounds: rect }) => ({ rect, picture: pictureIn(this.frame, rect) }))
      : [];
  }

  /** What a dialog covers or dims stays as it was in `former`, if that is a picture of it. */
  take(subject: Omit<TitledPicture, "picture">, rect: Rect, former?: object): TitledPicture {
    const isCovered = this.#inFront.some(({ modal, bounds }) => modal || overlap(bounds, rect));
    const isSame = former && "of" in former && former.of === subject.of;
    if (isCovered && isSame) return former as TitledPicture;
    const picture = pictureIn(this.frame, above(rect, this.#banners));
    return { ...subject, title: this.mask.hide(subject.title), picture };
  }
}

/** A closure of its own, so that a picture which is kept does not keep the others. */
function pictureIn(frame: () => ScreenFrame, rect: Rect): () => ScreenFrame {
  return lazy(() => cut(frame(), rect));
}

/** The host's messages lie across several panes, so a pane's picture would have a piece of each line. */
function above(rect: Rect, banners: Rect | undefined): Rect {
  const isCut = banners && banners.height > 0 && banners.y > rect.y && overlap(banners, rect);
  return isCut ? { ...rect, height: banners.y - rect.y } : rect;
}

function overlap(a: Rect, b: Rect): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/** Also whatever is over those parts: a list of completions would show the file's words. */
function blank(frame: ScreenFrame, rects: readonly Rect[], theme: Theme): ScreenFrame {
  if (rects.length === 0) return frame;
  const lines = frame.lines.map(({ chars, styles }) => ({
    chars: [...chars],
    styles: [...styles],
  }));
  const copy = { ...frame, lines, cursor: null };
  for (const rect of rects) {
    const canvas = new Canvas(copy, theme, rect);
    canvas.clear();
    canvas.text(1, 0, SECRET_NOTICE, "muted");
  }
  return copy;
}
