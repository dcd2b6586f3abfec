// Turns a tree of widgets into a frame, painting only the rows of the screen that may have changed.
import { messageOf, reportFailure } from "../src/base/errors.ts";
import { wrap } from "../src/base/graphemes.ts";
import { sameItems } from "../src/base/values.ts";
import {
  blankFrame,
  blankRow,
  sameRow,
  type Frame,
  type Row,
  type Size,
} from "../src/protocol/frame.ts";
import { PLAIN } from "../src/protocol/style.ts";
import { Canvas, type Sheet } from "./canvas.ts";
import type { Theme } from "./theme.ts";
import type { Stamp, Widget } from "./widget.ts";

const MIN_SIZE: Size = { cols: 30, rows: 8 };

interface Scene {
  readonly theme: Theme;
  readonly focused: Widget | undefined;
  /** All that is behind it is dimmed. */
  readonly modal: Widget | undefined;
}

/** A widget as one frame found it. */
interface Sighting extends Pick<Widget, "bounds" | "surface"> {
  readonly widget: Widget;
  readonly stamp?: Stamp;
  /** Why it has no stamp and cannot be painted. */
  readonly error?: unknown;
  readonly children: readonly Sighting[];
}

export class Painter {
  readonly #failed = new WeakSet<Widget>();
  #last: { scene: Scene; root: Sighting; lines: Row[] } | undefined;
  #scratch: Row[] = [];

  /** Paints the widgets as they were last arranged. */
  paint(screen: Widget, scene: Scene): Frame {
    const size = { cols: screen.width, rows: screen.height };
    if (size.cols < MIN_SIZE.cols || size.rows < MIN_SIZE.rows) return tooSmall(size, scene.theme);
    const root = this.#sight(screen);
    const last = this.#last;
    const sheet: Sheet = { lines: [], cursor: null };
    const open = (y: number): void => {
      if (y >= 0 && y < size.rows) sheet.lines[y] ??= this.#clearedRow(y, size.cols);
    };
    const isComparable = last && sameItems(Object.values(last.scene), Object.values(scene));
    if (!isComparable || !findChanges(last.root, root, open)) {
      for (let y = 0; y < size.rows; y++) open(y);
    }
    const canvas = new Canvas(sheet, scene.theme, root.bounds);
    if (scene.theme.text) canvas.clear();
    this.#paintChildren(root, canvas, scene);

    // Rows that did not change are shared, so that each viewer can tell so at a glance.
    const lines = last?.lines.slice(0, size.rows) ?? [];
    sheet.lines.forEach((row, y) => {
      const old = lines[y];
      if (!row || (old && sameRow(old, row))) return;
      lines[y] = { chars: row.chars.slice(), styles: row.styles.slice() };
    });
    this.#last = { scene, root, lines };
    return { ...size, lines, cursor: sheet.cursor };
  }

  #sight(widget: Widget): Sighting {
    const { bounds, surface } = widget;
    const children: Sighting[] = [];
    for (const child of widget.children) {
      if (child.visible && child.width > 0 && child.height > 0) children.push(this.#sight(child));
    }
    try {
      return { widget, bounds, surface, children, stamp: widget.stamp?.() };
    } catch (error) {
      return { widget, bounds, surface, children, error };
    }
  }

  #clearedRow(y: number, cols: number): Row {
    const row = this.#scratch[y];
    if (row?.chars.length !== cols) return (this.#scratch[y] = blankRow(cols));
    row.chars.fill(" ");
    row.styles.fill(PLAIN);
    return row;
  }

  #paintChildren(parent: Sighting, parentCanvas: Canvas, scene: Scene): void {
    for (const sighting of parent.children) {
      const { widget, bounds, surface } = sighting;
      if (widget === scene.modal) parentCanvas.flatten("muted");
      const rect = { ...bounds, x: bounds.x - parent.bounds.x, y: bounds.y - parent.bounds.y };
      const canvas = parentCanvas.part(rect, surface);
      if (surface !== undefined) canvas.clear();
      try {
        if (sighting.error) this.#showFailure(widget, canvas, sighting.error);
        // The focused widget has the cursor to place, which may move on its own.
        else if (widget === scene.focused || canvas.needsAnyRow) widget.paint?.(canvas);
      } catch (error) {
        this.#showFailure(widget, canvas, error);
      }
      this.#paintChildren(sighting, canvas, scene);
    }
  }

  #showFailure(widget: Widget, canvas: Canvas, error: unknown): void {
    canvas.text(0, 0, `This could not be drawn: ${messageOf(error)}`, "error");
    if (!this.#failed.has(widget)) reportFailure(error);
    this.#failed.add(widget);
  }
}

/** Names the rows that may differ. Returns false where widgets have come, gone or moved. */
function findChanges(before: Sighting, after: Sighting, changed: (y: number) => void): boolean {
  const { widget, bounds, surface, stamp, children } = after;
  if (widget !== before.widget || bounds !== before.bounds || surface !== before.surface) {
    return false;
  }
  if (widget.paint) {
    const isSteady = stamp && before.stamp && sameItems(stamp.whole, before.stamp.whole);
    const count = isSteady
      ? Math.max(stamp.rows?.length ?? 0, before.stamp.rows?.length ?? 0)
      : bounds.height;
    for (let y = 0; y < count; y++) {
      const isSame = isSteady && sameItems(stamp.rows?.[y] ?? [], before.stamp.rows?.[y] ?? []);
      if (!isSame) changed(bounds.y + y);
    }
  }
  return (
    children.length === before.children.length &&
    children.every((child, i) => findChanges(before.children[i]!, child, changed))
  );
}

function tooSmall(size: Size, theme: Theme): Frame {
  const frame = blankFrame(size);
  const canvas = new Canvas(frame, theme, { x: 0, y: 0, width: size.cols, height: size.rows });
  const notice = `Window too small: enlarge it to ${MIN_SIZE.cols}x${MIN_SIZE.rows} or more.`;
  canvas.clear();
  wrap(notice, size.cols).forEach((line, y) => canvas.text(0, y, line));
  return frame;
}
