// Gives heap boxes their places: lists as chains that wrap, binary trees from the top down, and
// anything else as a column beside or below the box that holds it.
import { clamp } from "../../base/values.ts";
import type { Box } from "./box.ts";
import { type Branch, isFork, kin, sideOf, type Tree } from "./forest.ts";

/** Between boxes in a row: room for an arrow to turn once. */
const GAP_ACROSS = 3;
/** Between rows: one line for an arrow to run along, and one for its head. */
const GAP_DOWN = 2;
/** How far a child stands out from under its parent, for the arrow to come down on it. */
const OVERHANG = 4;
const MAX_LANES = 8;

interface Placed {
  readonly box: Box;
  readonly x: number;
  readonly y: number;
}

/** Boxes placed relative to each other. The first is the root. */
type Figure = readonly Placed[];

const right = (figure: Figure): number => Math.max(0, ...figure.map((p) => p.x + p.box.width));
const bottom = (figure: Figure): number => Math.max(0, ...figure.map((p) => p.y + p.box.height));
const shift = (figure: Figure, dx: number, dy: number): Figure =>
  figure.map(({ box, x, y }) => ({ box, x: x + dx, y: y + dy }));

/** Places the trees one below another, from `left`, within `width` where their boxes allow. */
export function arrange(forest: readonly Tree[], left: number, top: number, width: number): void {
  let y = top;
  for (const tree of forest) {
    const figure = shift(figureOf(tree, width), left, y);
    for (const { box, x, y } of figure) Object.assign(box, { x, y });
    y = bottom(figure) + 1;
  }
}

function figureOf(tree: Tree, width: number): Figure {
  if (isFork(tree)) return fork(tree, width);
  if (kin(tree).length === 1) return chain(tree, width);
  const x = tree.box.width + GAP_ACROSS + lanesFor(tree.children);
  const fitsBeside = tree.children.every((child) => x + child.tree.box.width + 2 <= width);
  if (!fitsBeside) return below(tree.box, tree.children, width);
  return [{ box: tree.box, x: 0, y: 0 }, ...column(tree.children, x, 0, width)];
}

/** The parent above its subtrees: side by side where they fit, and else the right one lower. */
function fork(tree: Tree, width: number): Figure {
  const { box } = tree;
  const [first, second] = (["left", "right"] as const).map((side) => {
    const child = tree.children.find((each) => sideOf(tree, each) === side);
    return child ? figureOf(child.tree, width) : [];
  }) as [Figure, Figure];
  const crown = (x: number, lower: Figure): Figure => {
    const figure = [{ box, x, y: 0 }, ...shift(lower, 0, box.height + 1)];
    return shift(figure, -Math.min(...figure.map((placed) => placed.x)), 0);
  };
  // A lone child stands out to its side while there is room, and after that straight below.
  const lean = (lower: Figure, root: Placed, by: number): Figure => {
    const figure = crown(root.x + by, lower);
    return right(figure) + 2 <= width ? figure : crown(root.x, lower);
  };
  const [[leftRoot], [rightRoot]] = [first, second];
  if (!leftRoot) return rightRoot ? lean(second, rightRoot, -OVERHANG) : crown(0, []);
  if (!rightRoot) return lean(first, leftRoot, OVERHANG);

  const apart = box.width + 2 * OVERHANG - rightRoot.box.width + leftRoot.x - rightRoot.x;
  const dx = Math.max(apart, clearance(first, second));
  const middle = Math.floor((leftRoot.x + rightRoot.x + dx + rightRoot.box.width - box.width) / 2);
  const abreast = crown(middle, [...first, ...shift(second, dx, 0)]);
  if (right(abreast) <= width) return abreast;
  const edge = Math.max(right(first), right(second), width - 2);
  const lowered = shift(second, edge - right(second), bottom(first) + GAP_DOWN);
  return crown(Math.min(leftRoot.x + box.width, edge - box.width), [...first, ...lowered]);
}

/** How far right `second` must move to clear `first`, and the arrows at the sides of both. */
function clearance(first: Figure, second: Figure): number {
  const lowest = Math.min(bottom(first), bottom(second));
  const gaps = first.flatMap((a) =>
    second
      .filter((b) => a.y < b.y + b.box.height && b.y < a.y + a.box.height)
      .map((b) => a.x + a.box.width - b.x + (a.y + a.box.height < lowest ? 2 * GAP_ACROSS : 1)),
  );
  return Math.max(0, ...gaps);
}

/** Left to right like text. What a node holds besides the next one hangs below it. */
function chain(start: Tree, width: number): Figure {
  const figure: Placed[] = [];
  let [x, y] = [0, 0];
  for (let tree: Tree | undefined = start; tree;) {
    const next: Branch | undefined = kin(tree).length === 1 ? kin(tree)[0] : undefined;
    const cargo = tree.children.filter((child) => child !== next);
    const link = below(tree.box, cargo, width);
    // The last two columns are for the arrow that wraps.
    if (x > 0 && x + right(link) + 2 > width) [x, y] = [0, bottom(figure) + GAP_DOWN];
    figure.push(...shift(link, x, y));
    x += right(link) + GAP_ACROSS;
    tree = next?.tree;
  }
  return figure;
}

/** Columns for arrows to run down side by side. */
function lanesFor(children: readonly Branch[]): number {
  return clamp(children.length - 1, 0, MAX_LANES);
}

function below(box: Box, children: readonly Branch[], width: number): Figure {
  const indent = lanesFor(children) + 2;
  return [{ box, x: 0, y: 0 }, ...column(children, indent, box.height + 1, width)];
}

function column(branches: readonly Branch[], x: number, top: number, width: number): Figure {
  const figure: Placed[] = [];
  let y = top;
  for (const branch of branches) {
    figure.push(...shift(figureOf(branch.tree, width - x), x, y));
    y = bottom(figure) + (branch.tree.children.length > 0 ? 1 : 0);
  }
  return figure;
}
