// Where values are in memory, for a diagram of it.
import { cached } from "../../base/async.ts";
import type { ValueFacts } from "./extensions.ts";
import type { HeapBlock, Insight } from "./insight.ts";
import type { MiClient } from "./mi-client.ts";
import { operand, parsePointer } from "./value-text.ts";
import type { Value } from "./values.ts";

type Destination = HeapBlock & { unreadable?: true };

/** Keeps gdb's answers, since the nodes of a structure repeat the same few types and addresses. */
export class Layouts {
  readonly #answers = new Map<string, Promise<unknown>>();

  constructor(
    private readonly gdb: MiClient,
    private readonly insight: Insight,
  ) {}

  async of(value: Value): Promise<ValueFacts> {
    const { pointer } = value;
    const target = pointer?.target === "0x0" ? undefined : pointer?.target;
    const [address, size, each, destination] = await Promise.all([
      this.#addressOf(value),
      this.#sizeOf(value, ""),
      target ? this.#sizeOf(value, "*") : undefined,
      target ? this.#once(target, () => this.#probe(target)) : undefined,
    ]);
    const { least = 0, most = 0, freed, unreadable } = destination ?? {};
    const targetCount = (each && Math.floor(most / each)) || undefined;
    return {
      address: address === undefined ? undefined : `0x${address.toString(16)}`,
      size,
      targetSize: each || undefined,
      targetCount,
      targetCountAtLeast:
        each && targetCount ? Math.min(Math.ceil(least / each), targetCount) : undefined,
      freed: freed || undefined,
      unreadable,
    };
  }

  #addressOf(value: Value): Promise<bigint | undefined> {
    const { name, expression, context, holder } = value;
    if (expression === undefined) return Promise.resolve(undefined);
    return this.#once(`address ${context} ${expression}`, async () => {
      const index = /^\[(\d+)\]$/.exec(name)?.[1];
      if (index !== undefined && index !== "0" && expression.endsWith(name)) {
        const first = `${expression.slice(0, -name.length)}[0]`;
        const start = await this.#addressOf({ ...value, name: "[0]", expression: first });
        const size = await this.#sizeOf(value, "");
        return start === undefined || !size ? undefined : start + BigInt(index) * BigInt(size);
      }
      const ask = async (): Promise<bigint | undefined> =>
        targetOf(await this.#ask(`(void *) &${operand(expression)}`, context));
      if (!holder || !isNamed(holder.type)) return ask();
      const start = holder.pointer ? BigInt(holder.pointer.target) : await this.#addressOf(holder);
      if (start === undefined) return ask();
      // A field is as far into every struct of its type as into the first.
      const offset = await this.#once(`offset ${context} ${holder.type} ${name}`, async () => {
        const address = await ask();
        return address === undefined ? undefined : address - start;
      });
      return offset === undefined ? undefined : start + offset;
    });
  }

  /** With `*`, of what the value points at. */
  async #sizeOf(
    { expression, context, type }: Value,
    prefix: "" | "*",
  ): Promise<number | undefined> {
    const thing = expression ? operand(expression) : prefix ? `(${type}) 0` : (type ?? "");
    const size = await this.#once(`size ${context} ${prefix}${isNamed(type) ? type : thing}`, () =>
      this.#ask(`sizeof(${prefix}${thing})`, context),
    );
    return size ? Number(size) : undefined;
  }

  async #probe(address: string): Promise<Destination> {
    const block = await this.insight.blockAt(address);
    const isReadable =
      block.most ?? (await this.gdb.attempt(`-data-read-memory-bytes ${address} 1`));
    return isReadable ? block : { ...block, unreadable: true };
  }

  #ask(question: string, context: string): Promise<string | undefined> {
    return this.gdb.evaluate(question, context).catch(() => undefined);
  }

  #once<T>(question: string, ask: () => Promise<T>): Promise<T> {
    return cached(this.#answers, question, ask) as Promise<T>;
  }
}

function targetOf(pointer = ""): bigint | undefined {
  const target = parsePointer(pointer)?.target;
  return target === undefined ? undefined : BigInt(target);
}

/** Types without a name all print alike. */
function isNamed(type: string | undefined): boolean {
  return Boolean(type && !type.includes("{"));
}
