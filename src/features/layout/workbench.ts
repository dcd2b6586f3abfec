import { Widget } from "../../../widgets/widget.ts";
import { Side } from "./side.ts";

/** Side panels give way to leave the centre this many columns: the second of them sooner. */
const CENTRE_COLUMNS = { besideOne: 38, betweenTwo: 64 };

export class Workbench extends Widget {
  readonly top = this.add(new Widget(), { top: 0, height: 1 });
  readonly centre = this.add(new Widget());
  readonly left: Side;
  readonly right: Side;
  centreOnly = false;

  constructor(statusLine: Widget, onChange: () => void) {
    super();
    this.left = this.add(new Side(1, onChange));
    this.right = this.add(new Side(-1, onChange));
    this.add(this.left.divider);
    this.add(this.right.divider);
    this.add(statusLine, { top: "100%-1", height: 1 });
  }

  override layout(): void {
    const rows = { top: 1, bottom: 1 };
    let free = this.centreOnly ? 0 : this.width;
    const taken = new Map<Side, number>();
    // A panel that gives way stays in the tree with no width, so it returns when it is focused.
    for (const side of this.left.hasFocus ? [this.left, this.right] : [this.right, this.left]) {
      const wanted = side.widthOn(this.width);
      const spare = free - CENTRE_COLUMNS[free === this.width ? "besideOne" : "betweenTwo"];
      const columns = wanted > 0 && (wanted < spare || side.hasFocus) ? wanted + 1 : 0;
      taken.set(side, columns);
      free -= columns;
    }
    const [left = 0, right = 0] = [taken.get(this.left), taken.get(this.right)];
    this.centre.place({ ...rows, left, right });
    this.left.place({ ...rows, left: 0, width: Math.max(0, left - 1) });
    this.left.divider.place({ ...rows, left: left - 1, width: Math.min(1, left) });
    this.right.divider.place({ ...rows, left: this.width - right, width: Math.min(1, right) });
    this.right.place({ ...rows, left: this.width - right + 1, width: Math.max(0, right - 1) });
  }
}
