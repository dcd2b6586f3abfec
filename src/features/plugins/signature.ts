import type { Shape } from "./shapes.ts";

type Shapes = Readonly<Record<string, Shape>>;

/** What the boundary checks of one method. */
export interface Signature {
  /** By the names that the docs give them, in order. */
  readonly takes: Shapes;
  /** The method gives a promise, so a mistake rejects that and throws nothing. */
  readonly rejects?: boolean;
  /** What the functions in its first argument must give, at once or through a promise. */
  readonly answers?: Shapes;
  /**
   * Functions that tty9 calls while it draws, and the shape of each item in the list that they give.
   * A key names a parameter, or a method of the first argument. A faulty list counts as empty.
   */
  readonly lists?: Shapes;
  /** The methods of what it returns. */
  readonly gives?: Signatures;
}

export type Signatures = Readonly<Record<string, Signature | undefined>>;

export function takes(shapes: Shapes): Signature {
  return { takes: shapes };
}

export function takesAsync(shapes: Shapes): Signature {
  return { takes: shapes, rejects: true };
}
