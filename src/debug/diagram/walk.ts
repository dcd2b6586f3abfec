// Reads the frames of a paused program and what their pointers lead to, within fixed bounds.
import { memoized } from "../../base/async.ts";
import { count } from "../../base/values.ts";
import type { Frame } from "../data.ts";
import type { GdbVariable } from "../gdb/extensions.ts";
import { isCheap, isLabel, isUserCode, type Pause } from "../pause.ts";
import { describe } from "./describe.ts";
import type { Block, Picture } from "./picture.ts";
import { addressOf, contains, destinationOf, isZero, type Item, type Region } from "./region.ts";

const OUTERMOST_FRAMES = 2;
const INNERMOST_FRAMES = 6;
const MAX_BLOCKS = 64;
/** Of one array, struct or frame. */
const MAX_ELEMENTS = 32;
/** Structs and arrays within each other. */
const MAX_NESTING = 3;
/** Structs and arrays opened in all. */
const MAX_READS = 300;
/** Over a slow link, a smaller picture is better than a late one. */
const MAX_WALK_MS = 5000;
/** The library's own business, which would fill the picture. */
const OPAQUE_TYPE = /\b(_IO_)?FILE\b|\bDIR\b|^module$|\)\(/;

/** Blocks of the picture `before` stay, once nothing leads to them, until they are freed. */
export async function readPicture(pause: Pause, before?: Picture): Promise<Picture> {
  const all = pause.frames.filter(isUserCode).reverse();
  const hidden = Math.max(0, all.length - OUTERMOST_FRAMES - INNERMOST_FRAMES);
  const shown = all.toSpliced(OUTERMOST_FRAMES, hidden);
  const walk = new Walk(pause);
  const [globals, ...calls] = await Promise.all([
    walk.globals(all.at(-1)),
    ...shown.map((frame) => walk.frame(frame, all.indexOf(frame))),
  ]);
  // A function's static variable is one thing, however many calls of it there are.
  const isOwn = ({ address }: Item): boolean =>
    !globals.items.some((global) => contains(global, address));
  const frames = calls.map((call) => ({ ...call, items: call.items.filter(isOwn) }));
  const stack = globals.items.length > 0 ? [globals, ...frames] : frames;
  await walk.spread(stack, stack);
  const hidesCalls = hidden > 0 || pause.hasMoreFrames || pause.frames.some(isLabel);
  const reached = new Set(walk.heap);
  if (before && !hidesCalls && walk.isComplete && pause.place) {
    await walk.spread([await walk.strays(before.heap, pause.place)], stack);
  }
  const heap = walk.heap.map((region) =>
    reached.has(region) ? region : { ...region, isLost: true },
  );
  const notes = [
    hidesCalls && "Some calls in the middle are not drawn.",
    !walk.isComplete && `Only ${count(heap.length, "block")} are drawn: … marks the rest.`,
    heap.some(({ isLost }) => isLost) && "lost: not freed, but no variable drawn here leads to it.",
  ].filter((note) => note !== false);
  return { ...describe(stack, heap), notes };
}

class Walk {
  readonly #deadline = Date.now() + MAX_WALK_MS;
  readonly #tried = new Set<string>();
  #regions: Region[] = [];
  #reads = 0;
  isComplete = true;

  constructor(private readonly pause: Pause) {}

  async frame(frame: Frame, depth: number): Promise<Region> {
    const scopes = (await this.pause.scopes(frame)).filter(isCheap);
    const lists = await Promise.all(scopes.map(({ id }) => this.#read(id ?? 0)));
    const items = await this.#open(lists.flat(), frame);
    return { id: `${depth} ${frame.name}`, title: frame.name, items };
  }

  /** A language without addresses already has them in its outermost frame. */
  async globals(frame: Frame | undefined): Promise<Region> {
    const scope = frame && (await this.pause.scopes(frame)).find(({ type }) => type === "Globals");
    const variables = (await this.#read(scope?.id ?? 0)).filter(({ kind }) => kind);
    const items = frame ? await this.#open(variables, frame) : [];
    return { id: "globals", title: "globals", items };
  }

  /** A pointer into the middle of a block may have been followed before one to its start. */
  get heap(): Region[] {
    return this.#regions.filter(
      (inner) => !this.#regions.some((outer) => outer !== inner && contains(outer, inner.address)),
    );
  }

  /** Breadth first, so that what is left out is what is farthest from a variable. */
  async spread(from: readonly Region[], stack: readonly Region[]): Promise<void> {
    const tried = this.#tried;
    for (let edge = from; edge.length > 0;) {
      const known = [...stack.flatMap(({ items }) => items), ...this.#regions];
      const reads: Promise<Region | undefined>[] = [];
      const pointers = edge.flatMap(({ items }) => pointersIn(items));
      for (const pointer of pointers) {
        const id = destinationOf(pointer.facts);
        const address = addressOf(pointer.facts.memoryReference);
        if (!id || tried.has(id) || known.some((each) => contains(each, address))) continue;
        if (tried.size >= MAX_BLOCKS || Date.now() > this.#deadline) {
          this.isComplete = false;
          continue;
        }
        tried.add(id);
        const { type: pointerType, kind } = pointer.facts;
        reads.push(
          this.#follow(pointer, id, pointers).then(
            (region) => region && { ...region, pointerType: kind && pointerType },
          ),
        );
      }
      edge = (await Promise.all(reads)).filter((region) => region !== undefined);
      this.#regions = [...this.#regions, ...edge];
    }
  }

  /** Pointers to those of `blocks` that were not found again, and are still `malloc`'s. */
  async strays(blocks: readonly Block[], frame: Frame): Promise<Region> {
    const missing = blocks.filter(({ id, pointerType }) => pointerType && !this.#tried.has(id));
    // Another thread's variables, which are not drawn, may well lead to them.
    if (missing.length > 0 && (await this.pause.threads()).length > 1) missing.length = 0;
    const answers = await Promise.allSettled(
      missing.map(({ id, pointerType }) => this.pause.locate(`(${pointerType}) 0x${id}`, frame)),
    );
    const items = answers.flatMap((answer) =>
      answer.status === "fulfilled" && answer.value.targetCount
        ? { facts: answer.value, frame }
        : [],
    );
    return { id: "", title: "", items };
  }

  async #follow(
    pointer: Item,
    id: string,
    neighbours: readonly Item[],
  ): Promise<Region | undefined> {
    const { facts, frame } = pointer;
    const type = (facts.type ?? "").replace(/\b(struct|const|class) |\s*[*&]\s*(const)?$/g, "");
    const address = addressOf(facts.memoryReference);
    if (facts.text !== undefined) {
      const string = { name: "", value: facts.text, variablesReference: 0 };
      const items: Item[] = [{ facts: { ...string, kind: "string" }, frame }];
      return { id, title: "char[]", address, size: lengthOfQuoted(facts.text) + 1, items };
    }
    const array = await this.#arrayAt(pointer, neighbours);
    if (array) {
      const { targetCount = 0, targetCountAtLeast = targetCount, targetSize = 0 } = facts;
      const title = `${type}[${targetCountAtLeast === targetCount ? targetCount : ""}]`;
      const hidden = targetCount - (array.facts.indexedVariables ?? targetCount);
      const note = hidden > 0 ? `up to ${hidden} more` : undefined;
      return { id, title, note, address, size: targetCount * targetSize, items: [array] };
    }
    const variables = await this.#read(facts.variablesReference);
    if (variables.length === 0 && facts.kind) return undefined;
    const items = await this.#open(variables.map(unstarred), frame);
    const mayHaveMore = (facts.targetCount ?? 1) > 1 && variables[0]?.name.startsWith("*");
    const title = mayHaveMore ? `${type} or ${type}[]` : type;
    return { id, title, address, size: facts.targetSize, items };
  }

  /**
   * The elements of the block that a pointer starts, if it has several. `malloc` rounds a block
   * up, so elements that may be no part of it are drawn only once they hold something, here or in
   * another row of the same matrix.
   */
  async #arrayAt(pointer: Item, neighbours: readonly Item[]): Promise<Item | undefined> {
    const { facts, frame } = pointer;
    const all = await this.#elementsAt(pointer);
    const others =
      all[0]?.facts.kind === "scalar" ? neighbours.filter((each) => areRows(pointer, each)) : [];
    const rows = [all, ...(await Promise.all(others.map((row) => this.#elementsAt(row))))];
    const used = rows.map((row) => row.findLastIndex((item) => !isZero(item)) + 1);
    const length = Math.max(facts.targetCountAtLeast ?? facts.targetCount ?? 1, ...used);
    if (length < 2 || all.length === 0) return undefined;
    const whole = { name: "", value: "", variablesReference: 0, indexedVariables: length };
    return { facts: { ...whole, kind: "array" }, frame, children: all.slice(0, length) };
  }

  readonly #elementsAt = memoized(async (pointer: Item): Promise<Item[]> => {
    const { facts, frame } = pointer;
    const { evaluateName, targetCount = 1 } = facts;
    if (targetCount < 2 || !evaluateName) return [];
    const expression = `*(${evaluateName})@${targetCount}`;
    const array = await this.pause.evaluate(expression, frame, "watch").catch(() => undefined);
    return this.#open(await this.#read(array?.ref ?? 0), frame, 1);
  });

  /** Reads what lies inside each variable, but follows no pointer. */
  async #open(all: readonly GdbVariable[], frame: Frame, depth = 0): Promise<Item[]> {
    const variables = all.filter(({ name, type }) => name !== "len()" && type !== "module");
    const argc = Number(variables.find(({ name }) => name === "argc")?.value);
    const open = async (given: GdbVariable): Promise<Item> => {
      const facts = given.name === "argv" ? asArguments(given, argc) : given;
      if (isReference(facts)) return { facts: asPointer(facts), frame };
      const item = { facts, frame, address: addressOf(facts.address), size: facts.size };
      const isCompound = facts.kind === "struct" || facts.kind === "array";
      if (!isCompound || depth >= MAX_NESTING || ++this.#reads > MAX_READS) return item;
      const inner = await this.#read(facts.variablesReference);
      const inherited = inner.map((each) => ({ ...each, uninitialized: facts.uninitialized }));
      return { ...item, children: await this.#open(inherited, frame, depth + 1) };
    };
    const items = await Promise.all(variables.slice(0, MAX_ELEMENTS).map(open));
    const more = { name: "…", value: "", variablesReference: 0 };
    return variables.length > MAX_ELEMENTS ? [...items, { facts: more, frame }] : items;
  }

  /** One more than is drawn, to know that there are more. Memory that cannot be read has none. */
  #read(variablesReference: number): Promise<GdbVariable[]> {
    const args = { variablesReference, layout: true, start: 0, count: MAX_ELEMENTS + 1 };
    return this.pause.read(args).catch(() => []);
  }
}

function pointersIn(items: readonly Item[]): Item[] {
  return items.flatMap((item) => {
    if (item.children) return pointersIn(item.children);
    const { type = "", variablesReference, text } = item.facts;
    return (variablesReference || text !== undefined) && !OPAQUE_TYPE.test(type) ? [item] : [];
  });
}

/** Two elements of one array of pointers, to blocks of one size. */
function areRows({ facts: a }: Item, { facts: b }: Item): boolean {
  const [first, second] = [a, b].map(
    ({ evaluateName = "" }) => /^(.*)\[\d+\]$/.exec(evaluateName)?.[1],
  );
  return a !== b && first !== undefined && first === second && a.targetCount === b.targetCount;
}

/** Where `argv` holds only the program's path, that would take the best place in the picture. */
function asArguments(argv: GdbVariable, argc: number): GdbVariable {
  if (argc === 1 && argv.kind === "pointer") {
    return { name: argv.name, kind: "scalar", value: "(no arguments)", variablesReference: 0 };
  }
  return argc > 0 ? { ...argv, targetCount: argc + 1 } : argv;
}

function isReference({ type, address, kind }: GdbVariable): boolean {
  return Boolean(type?.endsWith("&") && address) && kind !== "pointer";
}

/** gdb shows a C++ reference as the thing that it names, which would be drawn as a copy. */
function asPointer({ address, size, ...facts }: GdbVariable): GdbVariable {
  return { ...facts, kind: "pointer", memoryReference: address, targetSize: size };
}

/** The one child of a pointer to a single value is that value, and needs no name in its box. */
function unstarred(variable: GdbVariable): GdbVariable {
  return variable.name.startsWith("*") ? { ...variable, name: "" } : variable;
}

/** The bytes in the first quoted piece of a string as C would write it. */
function lengthOfQuoted(text: string): number {
  const inside = /^"((?:\\.|[^"\\])*)/s.exec(text)?.[1] ?? "";
  return Buffer.byteLength(inside.replace(/\\(\d{1,3}|.)/gs, "?"));
}
