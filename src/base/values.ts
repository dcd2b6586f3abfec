export type Json = null | boolean | number | string | Json[] | { [key: string]: Json | undefined };

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function ifString(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

/** Where the bounds cross, the lower wins: an empty list clamps to index 0. */
export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}

export function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** `1 file`, `2 files`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

/** The value that `keys` lead to through nested objects. */
export function valueAt(tree: unknown, keys: readonly string[]): unknown {
  return keys.reduce(
    (node, key) => (isRecord(node) && Object.hasOwn(node, key) ? node[key] : undefined),
    tree,
  );
}

/** The object that `keys` lead to, or an empty one. */
export function recordAt(tree: unknown, ...keys: string[]): Record<string, unknown> {
  const found = valueAt(tree, keys);
  return isRecord(found) ? found : {};
}

/** Makes the objects on the way. `undefined` deletes. */
export function setAt(
  tree: Record<string, unknown>,
  keys: readonly string[],
  value: unknown,
): void {
  const [key, ...rest] = keys;
  if (key === undefined || key === "__proto__") return;
  if (rest.length > 0) {
    const branch = valueAt(tree, [key]);
    setAt(isRecord(branch) ? branch : (tree[key] = {}), rest, value);
  } else if (value === undefined) delete tree[key];
  else tree[key] = value;
}
