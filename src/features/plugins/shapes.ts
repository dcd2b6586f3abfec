// Checks of the values that a plugin hands over. Each throws a sentence that names the faulty part.
import { inspect } from "node:util";
import { normalView } from "./normal-view.ts";

export interface Shape {
  (value: unknown, name: string): void;
  /** The plain form of a loose value. It gives any other value back, and changes none. */
  readonly normalize?: (value: unknown) => unknown;
}

export function normalized(shape: Shape | undefined, value: unknown): unknown {
  return shape?.normalize ? shape.normalize(value) : value;
}

/** Holds only the values that pass `test` to `shape`. */
export function where(test: (value: unknown) => boolean, shape: Shape): Shape {
  const check: Shape = (value, name) => void (test(value) && shape(value, name));
  return Object.assign(check, { normalize: shape.normalize });
}

export function is(wanted: string, holds: (value: unknown) => boolean): Shape {
  return (value, name) => {
    if (holds(value)) return;
    const given = inspect(value, { depth: 0, maxStringLength: 30, breakLength: Infinity });
    throw new TypeError(`${name} must be ${wanted}, not ${given}`);
  };
}

export const text = is("a string", (value) => typeof value === "string");
export const callback = is("a function", (value) => typeof value === "function");
const anyObject = is("an object", (value) => typeof value === "object" && value !== null);

export function oneOf(...choices: unknown[]): Shape {
  return is(choices.map((each) => inspect(each)).join(" or "), (value) => choices.includes(value));
}

export function optional(shape: Shape): Shape {
  return where((value) => value !== undefined && value !== null, shape);
}

export function listOf(shape: Shape): Shape {
  const check: Shape = (value, name) => {
    is("an array", Array.isArray)(value, name);
    (value as unknown[]).forEach((item, index) => shape(item, `${name}[${index}]`));
  };
  function normalize(value: unknown): unknown {
    const isLoose = Array.isArray(value) && value.some((item) => isLooseFor(shape, item));
    return isLoose ? value.map((item) => normalized(shape, item)) : value;
  }
  return Object.assign(check, { normalize: shape.normalize && normalize });
}

/** Other fields may be there too. */
export function fields(shapes: Readonly<Record<string, Shape>>): Shape {
  const check: Shape = (value, name) => {
    anyObject(value, name);
    for (const [key, shape] of Object.entries(shapes)) {
      shape(normalized(shape, Reflect.get(value as object, key)), `${name}.${key}`);
    }
  };
  const lenient = Object.entries(shapes).filter(([, shape]) => shape.normalize);
  function normalize(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    const isLoose = lenient.some(([key, shape]) => isLooseFor(shape, Reflect.get(value, key)));
    return isLoose ? normalView(value, (key, it) => normalized(shapes[key as string], it)) : value;
  }
  return Object.assign(check, { normalize: lenient.length > 0 ? normalize : undefined });
}

function isLooseFor(shape: Shape, value: unknown): boolean {
  return !Object.is(normalized(shape, value), value);
}

/** For a flag, which counts by its truth, or a key that is only looked up. */
export const anything: Shape = () => {};

/** Cloud9's plugins often give a number in quotes. */
export const numeric = is(
  "a number",
  (value) => ["number", "string"].includes(typeof value) && !Number.isNaN(Number(value)),
);

/** One of tty9's own objects, known by a method that it has. */
export function withMethod(wanted: string, method: string): Shape {
  return is(wanted, (value) => typeof Reflect.get(Object(value) as object, method) === "function");
}

/** Text for the screen. In a field, a number becomes its digits. */
export const label: Shape = Object.assign((value: unknown, name: string) => text(value, name), {
  normalize: (value: unknown) => (typeof value === "number" ? String(value) : value),
});

/** For a field that plugins leave out by writing `condition && value`. */
export function ifTruthy(shape: Shape): Shape {
  const normalize = (given: unknown): unknown => {
    const value = normalized(shape, given);
    return value || (value !== undefined && fits(shape, value)) ? value : undefined;
  };
  const check: Shape = (value, name) => void (value && shape(value, name));
  return Object.assign(check, { normalize });
}

function fits(shape: Shape, value: unknown): boolean {
  try {
    shape(value, "");
    return true;
  } catch {
    return false;
  }
}

/** The same shape for each of these fields, whose names have spaces between. */
export function each(names: string, shape: Shape): Record<string, Shape> {
  return Object.fromEntries(names.split(" ").map((name) => [name, shape]));
}
