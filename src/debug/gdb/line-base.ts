import { isRecord } from "../../base/values.ts";

/** Converts a message to or from a client that counts lines from 0. gdb counts from 1. */
export function countLinesFromZero<T>(message: T, direction: "in" | "out"): T {
  const shift = direction === "in" ? 1 : -1;
  const convert = (value: unknown, key: string): unknown => {
    if (typeof value === "number") return /^lines?$/.test(key) ? Math.max(value + shift, 0) : value;
    if (Array.isArray(value)) return value.map((item) => convert(item, key));
    if (!isRecord(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [name, convert(item, name)]),
    );
  };
  return convert(message, "") as T;
}
