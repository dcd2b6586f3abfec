// Chooses, for each heap box, the one pointer that decides where it stands.
import type { Box } from "./box.ts";

/** Fields that by custom lead back the way one came. */
const BACKWARD = /(^|[._])(prev(ious)?|prv|pred|parent|back|up)$/i;
const LEFT_FIELD = /^(l|left)_?(child|ptr|node)?$/i;
const RIGHT_FIELD = /^(r|right)_?(child|ptr|node)?$/i;

export type Side = "left" | "right";

export interface Tree {
  readonly box: Box;
  /** In the order of the fields that lead to them. */
  readonly children: readonly Branch[];
}

export interface Branch {
  readonly row: number;
  readonly tree: Tree;
}

export function leadsBack(fieldName: string): boolean {
  return BACKWARD.test(fieldName);
}

/**
 * A structure starts at a box that no other leads to, wherever the program's variables point, so
 * it holds still while they walk along it. A ring starts at its earliest box in `heap`.
 */
export function spanningForest(heap: readonly Box[]): Tree[] {
  const byId = new Map(heap.map((box) => [box.block.id, box]));
  const successors = (box: Box): { row: number; to: Box }[] =>
    box.rows.flatMap(({ pointer }, row) => {
      const to = pointer && !leadsBack(pointer.slot.name) && byId.get(pointer.target.block);
      return to && to !== box ? [{ row, to }] : [];
    });
  const order = new Map(heap.map((box, index) => [box, index]));
  const taken = new Set<Box>();

  // Depth first, so that a shortcut such as a queue's tail does not break up the chain.
  function grow(box: Box): Tree {
    taken.add(box);
    const children: Branch[] = [];
    for (const { row, to } of successors(box)) {
      if (!taken.has(to)) children.push({ row, tree: grow(to) });
    }
    return { box, children };
  }

  const reach = (start: Box): Set<Box> => {
    const found = new Set([start]);
    for (const box of found) for (const { to } of successors(box)) found.add(to);
    return found;
  };
  const reaches = new Map(heap.map((box) => [box, reach(box)]));
  const leadsTo = (from: Box, to: Box): boolean => reaches.get(from)?.has(to) ?? false;
  const isSource = (box: Box): boolean =>
    heap.every((other) => !leadsTo(other, box) || leadsTo(box, other));

  const forest: Tree[] = [];
  for (const box of heap) if (!taken.has(box) && isSource(box)) forest.push(grow(box));
  const earliest = (tree: Tree): number => Math.min(...boxesOf(tree).map((b) => order.get(b) ?? 0));
  return forest.sort((a, b) => earliest(a) - earliest(b));
}

export function boxesOf({ box, children }: Tree): Box[] {
  return [box, ...children.flatMap(({ tree }) => boxesOf(tree))];
}

/** The children of the box's own type. */
export function kin({ box, children }: Tree): Branch[] {
  return children.filter(({ tree }) => tree.box.block.title === box.block.title);
}

function namedSide({ box }: Tree, { row }: Branch): Side | undefined {
  const name = box.rows[row]?.pointer?.slot.name ?? "";
  return LEFT_FIELD.test(name) ? "left" : RIGHT_FIELD.test(name) ? "right" : undefined;
}

/** A node of a binary tree: two children like itself, or one in a field named for a side. */
export function isFork(tree: Tree): boolean {
  const [first, ...others] = kin(tree);
  if (!first || others.length + 1 !== tree.children.length) return false;
  return others.length === 1 || (others.length === 0 && namedSide(tree, first) !== undefined);
}

/** On which side of a fork its child hangs. */
export function sideOf(fork: Tree, child: Branch): Side {
  const [first, second] = fork.children;
  const firstSide = (first && namedSide(fork, first)) ?? "left";
  return child === second ? (firstSide === "left" ? "right" : "left") : firstSide;
}
