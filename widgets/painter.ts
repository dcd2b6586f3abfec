// Turns a tree of widgets into a frame, painting only the rows of the screen that may have changed.
import { messageOf, reportFailure } from "../src/base/errors.ts";
import { wrap } from "../src/base/graphemes.ts";
import { sameItems } from "../src/base/values.ts";
import {
  blankFrame,
  blankRow,
  sameRow,
  type ScreenFrame,
  type Row,
  type Size,
} from "../src/protocol/frame.ts";
import { PLAIN } from "../src/protocol/style.ts";
import { Canvas, type Rect, type Sheet } from "./canvas.ts";
import type { Theme } from "./theme.ts";
import { WIDGETS, type Stamp, type Widget } from "./widget.ts";

const MIN_SIZE: Size = { cols: 30, rows: 8 };
const BLANK: readonly unknown[] = [];
/** The tests set this, so that a stamp which leaves a value out fails them. */
const CHECKS_STAMPS = Boolean(process.env.TTY9_CHECK_STAMPS);

interface Scene {
  readonly theme: Theme;
  readonly focused: Widget | undefined;
  /** All that is behind it is dimmed. */
  readonly modal: Widget | undefined;
}

/** A widget as one frame found it. */
interface PaintedWidget extends Pick<Widget, "bounds" | "surface"> {
  readonly widget: Widget;
  readonly parent: PaintedWidget | undefined;
  stamp?: Stamp;
  /** Why it has no stamp and cannot be painted. */
  error?: unknown;
  canvas?: Canvas;
}

export class Painter {
  readonly #failed = new WeakSet<Widget>();
  readonly #scratch: Row[] = [];
  #last: { scene: Scene; sightings: PaintedWidget[]; lines: Row[] } | undefined;

  /** Paints the widgets as they were last arranged. */
  paint(screen: Widget, scene: Scene): ScreenFrame {
    const frame = this.#paint(screen, scene);
    if (CHECKS_STAMPS) this.#checkStamps(screen, scene, frame);
    return frame;
  }

  /** Paints everything afresh. Each row that comes out otherwise must have a changed stamp. */
  #checkStamps(screen: Widget, scene: Scene, { lines }: ScreenFrame): void {
    const fresh = new Painter().#paint(screen, scene).lines;
    const widgets = visibleWidgets(screen);
    const stale = this.#staleRows(widgets, scene);
    const y = lines.findIndex((row, y) => stale && !stale.includes(y) && !sameRow(row, fresh[y]!));
    if (y < 0) return;
    const names = widgets
      .filter(({ stamp, bounds }) => stamp && y >= bounds.y && y < bounds.y + bounds.height)
      .map(({ widget }) => widget.constructor.name);
    const [was, is] = [lines[y]!, fresh[y]!].map(({ chars }) => chars.join(""));
    reportFailure(new Error(`A paintStamp omits a value (${names.join(", ")})\n${was}\n${is}`));
  }

  #paint(screen: Widget, scene: Scene): ScreenFrame {
    const { width: cols, height: rows } = screen;
    if (cols < MIN_SIZE.cols || rows < MIN_SIZE.rows) return tooSmall({ cols, rows }, scene.theme);
    const widgets = visibleWidgets(screen);
    const stale = this.#staleRows(widgets, scene) ?? Array.from({ length: rows }, (_, y) => y);
    const sheet: Sheet = { lines: [], cursor: null };
    for (const y of stale) if (y >= 0 && y < rows) sheet.lines[y] ??= this.#clearedRow(y, cols);
    this.#paintRows(new Canvas(sheet, scene.theme, screen.bounds), stale, widgets, scene);

    // Rows that did not change are shared, so that each viewer can tell so at a glance.
    const lines = this.#last?.lines.slice(0, rows) ?? [];
    sheet.lines.forEach((row, y) => {
      const old = lines[y];
      if (!row || (old && sameRow(old, row))) return;
      lines[y] = { chars: row.chars.slice(), styles: row.styles.slice() };
    });
    this.#last = { scene, sightings: widgets, lines };
    return { cols, rows, lines, cursor: sheet.cursor };
  }

  /** `undefined` stands for all of them, as when widgets have come, gone or moved. */
  #staleRows(widgets: readonly PaintedWidget[], scene: Scene): number[] | undefined {
    const last = this.#last;
    if (last?.sightings.length !== widgets.length) return undefined;
    if (!sameItems(Object.values(last.scene), Object.values(scene))) return undefined;
    const stale: number[] = [];
    const isInPlace = widgets.every(({ widget, bounds, surface, stamp }, index) => {
      const before = last.sightings[index]!;
      if (widget.paint) stale.push(...changedRows(bounds, before.stamp, stamp));
      return widget === before.widget && bounds === before.bounds && surface === before.surface;
    });
    return isInPlace ? stale : undefined;
  }

  #clearedRow(y: number, cols: number): Row {
    const row = this.#scratch[y];
    if (row?.chars.length !== cols) return (this.#scratch[y] = blankRow(cols));
    row.chars.fill(" ");
    row.styles.fill(PLAIN);
    return row;
  }

  #paintRows(whole: Canvas, rows: number[], widgets: PaintedWidget[], scene: Scene): void {
    if (scene.theme.text) whole.clear();
    for (const painted of widgets) {
      const { widget, bounds, surface } = painted;
      if (widget === scene.modal) whole.flatten("muted");
      if (!widget.paint && surface === undefined) continue;
      // The focused widget has the cursor to place, which may move when nothing else does.
      const isNeeded =
        widget === scene.focused || rows.some((y) => y >= bounds.y && y < bounds.y + bounds.height);
      if (isNeeded) this.#paintWidget(painted, canvasOf(painted, whole));
    }
  }

  #paintWidget({ widget, surface, error }: PaintedWidget, canvas: Canvas): void {
    if (surface !== undefined) canvas.clear();
    try {
      if (error) this.#showFailure(widget, canvas, error);
      else widget.paint?.(canvas);
    } catch (error) {
      this.#showFailure(widget, canvas, error);
    }
  }

  #showFailure(widget: Widget, canvas: Canvas, error: unknown): void {
    canvas.text(0, 0, `This could not be drawn: ${messageOf(error)}`, "error");
    if (!this.#failed.has(widget)) reportFailure(error);
    this.#failed.add(widget);
  }
}

/** A widget and those inside it that can be seen, from back to front. */
function visibleWidgets(
  widget: Widget,
  parent?: PaintedWidget,
  found: PaintedWidget[] = [],
): PaintedWidget[] {
  const { bounds, surface } = widget;
  if (!widget.visible || bounds.width === 0 || bounds.height === 0) return found;
  const painted: PaintedWidget = { widget, bounds, surface, parent };
  try {
    painted.stamp = widget.paintStamp?.();
  } catch (error) {
    painted.error = error;
  }
  found.push(painted);
  widget[WIDGETS].forEach((child) => visibleWidgets(child, painted, found));
  return found;
}

/** As rows of the screen. */
function changedRows({ y: top, height }: Rect, before?: Stamp, after?: Stamp): number[] {
  const rows: number[] = [];
  const isSteady = before && after && sameItems(before.whole, after.whole);
  if (isSteady && !after.rows) return rows;
  for (let y = 0; y < height; y++) {
    const isSame = isSteady && sameItems(before.rows?.[y] ?? BLANK, after.rows?.[y] ?? BLANK);
    if (!isSame) rows.push(top + y);
  }
  return rows;
}

function canvasOf(painted: PaintedWidget, whole: Canvas): Canvas {
  const { parent, bounds, surface } = painted;
  if (!parent) return whole;
  const { x, y, width, height } = bounds;
  const rect = { x: x - parent.bounds.x, y: y - parent.bounds.y, width, height };
  return (painted.canvas ??= canvasOf(parent, whole).part(rect, surface));
}

function tooSmall(size: Size, theme: Theme): ScreenFrame {
  const frame = blankFrame(size);
  const canvas = new Canvas(frame, theme, { x: 0, y: 0, width: size.cols, height: size.rows });
  const notice = `Window too small: enlarge it to ${MIN_SIZE.cols}x${MIN_SIZE.rows} or more.`;
  canvas.clear();
  wrap(notice, size.cols).forEach((line, y) => canvas.text(0, y, line));
  return frame;
}
