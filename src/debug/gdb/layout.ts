// Where values are in memory, for a diagram of it.
import type { ValueFacts } from "./extensions.ts";
import type { MiClient } from "./mi-client.ts";
import { operand, parsePointer } from "./value-text.ts";
import type { Value } from "./values.ts";

export async function layoutOf(gdb: MiClient, value: Value): Promise<ValueFacts> {
  const { expression, context, pointer } = value;
  const ask = async (question: (subject: string) => string): Promise<string | undefined> =>
    expression && gdb.evaluate(question(operand(expression)), context).catch(() => undefined);
  const target = pointer?.target === "0x0" ? undefined : pointer?.target;
  const [address, size, targetSize, bytes] = await Promise.all([
    ask((subject) => `(void *) &${subject}`),
    ask((subject) => `sizeof(${subject})`),
    target && ask((subject) => `sizeof(*${subject})`),
    target && gdb.attempt(`-data-read-memory-bytes ${target} 1`),
  ]);
  return {
    address: address && parsePointer(address)?.target,
    size: size ? Number(size) : undefined,
    targetSize: targetSize ? Number(targetSize) : undefined,
    unreadable: target && !bytes ? true : undefined,
  };
}
