// Draws each pointer: an arrow where there is a way for one, and else a numbered label.
import type { Box, Row } from "./box.ts";
import type { Canvas } from "./canvas.ts";
import { isFork, leadsBack, type Side, sideOf, type Tree } from "./forest.ts";
import type { Role } from "./picture.ts";
import { DOWN, glyphOf, LEFT, RIGHT, type Terminal, UP, Wiring } from "./wires.ts";

/** Of ending beside a row other than the first, where it might be read as "this field". */
const LATER_ROW_COST = 9;
/** Of ending at a box by another side than the arrow's kind calls for. */
const WRONG_SIDE_COST = 60;

/**
 * An `onward` arrow made its target the next in a chain or a column, and a `downward` one made it
 * a child in a tree. `backward` and `upward` ones undo those, and the rest are `stray`.
 */
type Kind = "onward" | "downward" | "backward" | "upward" | "stray";

interface Arrow {
  readonly from: Box;
  readonly row: number;
  readonly pointer: NonNullable<Row["pointer"]>;
  readonly to: Box;
  readonly kind: Kind;
  readonly exit: Side;
  /** Arrows with the same destination may join. */
  readonly destination: string;
}

export function drawArrows(
  canvas: Canvas,
  boxes: readonly Box[],
  forest: readonly Tree[],
  size: { width: number; height: number },
): void {
  const wiring = new Wiring(size.width, size.height);
  const all = arrowsOf(boxes, forest);
  // A line to every parent would double the tree, and hide the one pointer that is wrong.
  for (const arrow of all) if (arrow.kind === "upward") writeInPlace(canvas, arrow, "●▲");
  const arrows = all.filter(({ kind }) => kind !== "upward");
  for (const box of boxes) wiring.block(box);
  for (const arrow of arrows) wiring.reserve(startOf(arrow), arrow.destination);
  const labels = new Map<Box, string>();
  for (const arrow of arrows) {
    const { from, to, destination, pointer } = arrow;
    const isPaired = arrows.some((other) => other.from === to && other.to === from && from !== to);
    const ends = entries(arrow, isPaired);
    const changed = pointer.slot.changed ?? false;
    const route = wiring.connect(startOf(arrow), ends, { destination, changed });
    if (route) {
      drawTail(canvas, arrow, startOf(arrow));
      if (route.end) drawLane(canvas, arrow, route.end);
    } else {
      const label = labels.get(to) ?? `#${labels.size + 1}`;
      labels.set(to, label);
      writeInPlace(canvas, arrow, `▶${label}`);
      canvas.write(to.x + 1, to.y + to.height - 1, ` ${label} `, "arrow");
    }
  }
  for (const [x, y, wire] of wiring.wires()) {
    canvas.write(x, y, glyphOf(wire), wire.changed ? "changed" : "arrow");
  }
}

/** Those that give a structure its shape come first, then the short: they get the direct ways. */
function arrowsOf(boxes: readonly Box[], forest: readonly Tree[]): Arrow[] {
  const byId = new Map(boxes.map((box) => [box.block.id, box]));
  const parents = new Map<Box, { parent: Box; row: number; side?: Side }>();
  const visit = (tree: Tree): void => {
    for (const child of tree.children) {
      const side = isFork(tree) ? sideOf(tree, child) : undefined;
      parents.set(child.tree.box, { parent: tree.box, row: child.row, side });
      visit(child.tree);
    }
  };
  forest.forEach(visit);
  const course = (from: Box, row: number, to: Box): [Kind, Side] => {
    const [forward, back] = [parents.get(to), parents.get(from)];
    if (forward?.parent === from && forward.row === row) {
      return forward.side ? ["downward", forward.side] : ["onward", "right"];
    }
    const { slot, target } = from.rows[row]?.pointer ?? {};
    if (back?.parent !== to || target?.label || !leadsBack(slot?.name ?? "")) {
      return ["stray", "right"];
    }
    return [back.side ? "upward" : "backward", "left"];
  };
  const arrows = boxes.flatMap((from) =>
    from.rows.flatMap(({ pointer }, row): Arrow[] => {
      const to = pointer && byId.get(pointer.target.block);
      if (!to) return [];
      const [kind, exit] = course(from, row, to);
      // Arrows to cells in one line of an array share a lane, so they go to one place.
      const place =
        kind === "backward" ? from.block.id : to.ports.get(pointer.target.slot ?? "")?.row;
      return [{ from, row, pointer, to, kind, exit, destination: `${to.block.id} ${place}` }];
    }),
  );
  const rank = ({ kind }: Arrow): number => (kind === "stray" ? 2 : kind === "backward" ? 1 : 0);
  const length = ({ from, to, row }: Arrow): number =>
    Math.abs(to.x - from.x) + 2 * Math.abs(to.y - from.y - row);
  return arrows.sort((a, b) => rank(a) - rank(b) || length(a) - length(b));
}

function startOf({ from, row, exit }: Arrow): Terminal {
  const y = from.y + 1 + row;
  if (exit === "left") return { x: from.x - 1, y, heading: LEFT, cost: 0 };
  return { x: from.x + from.width, y, heading: RIGHT, cost: 0 };
}

/** Two boxes that point at each other are best joined by two straight arrows. */
function entries({ to, pointer, kind }: Arrow, isPaired: boolean): Terminal[] {
  const unless = (...kinds: Kind[]): number => (kinds.includes(kind) ? 0 : WRONG_SIDE_COST);
  const beside = (row: number, left: number, right: number): Terminal[] => [
    { x: to.x - 1, y: to.y + 1 + row, heading: RIGHT, cost: left },
    { x: to.x + to.width, y: to.y + 1 + row, heading: LEFT, cost: right },
  ];
  const port = to.ports.get(pointer.target.slot ?? "");
  if (port) return beside(port.row, 0, 0).slice(to.isFrame ? 1 : 0);
  const sides = to.rows.flatMap((_, row) => {
    const cost = row === 0 || isPaired ? 0 : LATER_ROW_COST;
    return beside(row, cost + unless("onward", "stray"), cost + unless("backward", "stray") + 2);
  });
  const ends = Array.from({ length: Math.max(1, to.width - 4) }, (_, i): Terminal[] => [
    { x: to.x + 2 + i, y: to.y - 1, heading: DOWN, cost: unless("downward", "stray") },
    { x: to.x + 2 + i, y: to.y + to.height, heading: UP, cost: unless("backward", "stray") + 2 },
  ]);
  return [...sides, ...ends.flat()];
}

function roleOf({ pointer }: Arrow): Role {
  return pointer.slot.changed ? "changed" : "arrow";
}

function writeInPlace(canvas: Canvas, arrow: Arrow, text: string): void {
  const { from, row, pointer } = arrow;
  canvas.write(from.x + 2 + pointer.at, from.y + 1 + row, text, roleOf(arrow));
}

/** From the pointer's dot out through the side of its box. */
function drawTail(canvas: Canvas, arrow: Arrow, { heading, y }: Terminal): void {
  const { from, pointer } = arrow;
  const mark = pointer.slot.changed ? "*" : "─";
  if (heading === LEFT) {
    const x = canvas.write(from.x, y, "┼─●", roleOf(arrow));
    canvas.write(x, y, ` ${from.rows[arrow.row]?.spans[0]?.text ?? ""}`, "plain");
  } else {
    const x = from.x + 2 + pointer.at;
    canvas.write(x, y, `●${mark}${"─".repeat(from.x + from.width - x - 3)}┼`, roleOf(arrow));
  }
}

/** From the side of an array's box, along the lane below its values, up to each cell. */
function drawLane(canvas: Canvas, { to }: Arrow, end: Terminal): void {
  const columns = to.cellsPointedAt(end.y - to.y - 1).map((column) => to.x + 2 + column);
  if (columns.length === 0) return;
  const edge = end.heading === RIGHT ? to.x : to.x + to.width - 1;
  const [first, last] = [Math.min(edge, ...columns), Math.max(edge, ...columns)];
  canvas.write(first, end.y, "─".repeat(last - first + 1), "arrow");
  canvas.write(edge, end.y, "┼", "arrow");
  for (const x of columns) canvas.write(x, end.y, "▲", "arrow");
}
