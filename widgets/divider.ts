import type { Canvas } from "./canvas.ts";
import { Widget, type Pointer, type Stamp } from "./widget.ts";

/** A vertical rule that can be dragged. Add it after its neighbours, and it joins their rules. */
export class Divider extends Widget {
  constructor(private readonly onDrag: (columns: number) => void) {
    super();
  }

  /** A rule that it joins is on the same row, which is then painted anyway. */
  override paintStamp(): Stamp {
    return { whole: [] };
  }

  override paint(canvas: Canvas): void {
    for (let y = 0; y < this.height; y++) {
      if (!canvas.needsRow(y)) continue;
      const left = canvas.shows(-1, y, "─", "divider");
      const right = canvas.shows(1, y, "─", "divider");
      canvas.cell(0, y, left ? (right ? "┼" : "┤") : right ? "├" : "│", "divider");
    }
  }

  override onMouse({ action, x }: Pointer): boolean {
    if (action === "drag") this.onDrag(x);
    return true;
  }
}
