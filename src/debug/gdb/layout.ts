// Where values are in memory, for a diagram of it.
import type { ValueFacts } from "./extensions.ts";
import type { Insight } from "./insight.ts";
import type { MiClient } from "./mi-client.ts";
import { operand, parsePointer } from "./value-text.ts";
import type { Value } from "./values.ts";

/** Sizes that gdb has been asked for: the nodes of a structure repeat the same few types. */
export type Sizes = Map<string, Promise<string | undefined>>;

export async function layoutOf(
  { gdb, insight }: { readonly gdb: MiClient; readonly insight: Insight },
  value: Value,
  sizes: Sizes,
): Promise<ValueFacts> {
  const { expression, context, pointer, type } = value;
  const ask = (question: string): Promise<string | undefined> =>
    gdb.evaluate(question, context).catch(() => undefined);
  const sizeOf = (prefix: "" | "*", thing: string): Promise<string | undefined> => {
    // Types without a name all print alike.
    const key = `${context} ${prefix}${type && !type.includes("{") ? type : thing}`;
    const size = sizes.get(key) ?? ask(`sizeof(${prefix}${thing})`);
    sizes.set(key, size);
    return size;
  };
  const subject = expression && operand(expression);
  const target = pointer?.target === "0x0" ? undefined : pointer?.target;
  const [address, size, targetSize, bytes, block] = await Promise.all([
    subject && ask(`(void *) &${subject}`),
    sizeOf("", subject ?? type ?? ""),
    target && sizeOf("*", subject ?? `(${type}) 0`),
    target && gdb.attempt(`-data-read-memory-bytes ${target} 1`),
    target ? insight.blockAt(target) : undefined,
  ]);
  const each = Number(targetSize);
  const { least = 0, most = 0, freed } = block ?? {};
  const targetCount = Math.floor(most / each) || undefined;
  return {
    address: address && parsePointer(address)?.target,
    size: size ? Number(size) : undefined,
    targetSize: each || undefined,
    targetCount: each ? targetCount : undefined,
    targetCountAtLeast:
      each && targetCount ? Math.min(Math.ceil(least / each), targetCount) : undefined,
    freed: freed || undefined,
    unreadable: target && !bytes ? true : undefined,
  };
}
