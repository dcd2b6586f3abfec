import { addTo, type Registration } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { messageOf, UserError } from "../base/errors.ts";
import { isRecord } from "../base/values.ts";
import type { Commands } from "./commands.ts";
import { normalizeKeys } from "./key-syntax.ts";

export const KEYMAP_VERSION = 1;

const SECTIONS =
  "global editor terminal tree debugger find field hex tests panel pane dialog".split(" ");

export interface Binding {
  /** `global`, or one of a widget's `keyContexts`. */
  readonly context: string;
  /** Key names with a space between them. */
  readonly keys: string;
  /** Tried in order. None unbinds the keys. */
  readonly commands: readonly string[];
}

/** A binding in a higher layer wins, whatever its context. */
export const LAYERS = { default: 0, plugin: 1, preset: 2, user: 3 } as const;

interface Layer {
  readonly rank: number;
  readonly bindings: readonly Binding[];
}

interface Ranked extends Binding {
  readonly rank: number;
}

interface Index {
  readonly byFirstKey: Map<string, Ranked[]>;
  readonly byCommand: Map<string, Ranked[]>;
}

export type KeyResolution = { command: string } | "prefix" | undefined;

/** Says which command some keys mean, and the reverse. */
export class Keymaps extends Emitter<{ change: void }> {
  readonly #added: Layer[] = [];
  /** The status line asks on every frame. */
  readonly #reaching = new Map<string, readonly Binding[]>();
  #index: Index | undefined;

  constructor(private readonly commands: Commands) {
    super();
    commands.on("change", this.#changed);
  }

  add(layer: keyof typeof LAYERS, bindings: readonly Binding[]): Registration {
    return addTo(this.#added, { rank: LAYERS[layer], bindings }, this.#changed);
  }

  /** `contexts` go from the innermost out; `global` is understood. */
  resolve(keys: string, contexts: readonly string[]): KeyResolution {
    for (const binding of this.#candidates(keys, contexts)) {
      const [first] = binding.commands;
      if (binding.keys !== keys) {
        if (first !== undefined) return "prefix";
        continue;
      }
      if (first === undefined) return undefined;
      const command = binding.commands.find((name) => this.commands.isAvailable(name));
      if (command) return { command };
      // Running it tells the user of their misspelling. Only now is it sure that no plugin has it.
      const isMisspelt =
        binding.rank === LAYERS.user && !binding.commands.some((name) => this.commands.find(name));
      if (isMisspelt) return { command: first };
    }
    return undefined;
  }

  /** The bindings that reach a command, best first, without those that a higher layer has taken. */
  bindingsFor(command: string): readonly Binding[] {
    const known = this.#reaching.get(command);
    if (known) return known;
    const bindings = (this.#indexed.byCommand.get(command) ?? []).filter((binding) => {
      const [first] = this.#candidates(binding.keys, [binding.context]);
      return first === undefined || first.rank === binding.rank;
    });
    this.#reaching.set(command, bindings);
    return bindings;
  }

  /** Whether the keys have a command in `contexts`, available or not. */
  isReserved(keys: string, contexts: readonly string[]): boolean {
    return Boolean(this.#candidates(keys, contexts)[0]?.commands.length);
  }

  /** The other commands that have the keys which a command asks for in its own `key`. */
  clashesOf(command: string): { keys: string; rival: string; wins: boolean }[] {
    const asked = this.#indexed.byCommand.get(command)?.filter((it) => it.rank === LAYERS.plugin);
    return (asked ?? []).flatMap((own) => {
      const candidates = this.#candidates(own.keys, [own.context, "editor"]);
      const other = candidates.find(
        ({ commands }) => commands.length > 0 && !commands.includes(command),
      );
      const wins = candidates[0] === own;
      return other ? [{ keys: own.keys, rival: other.commands[0]!, wins }] : [];
    });
  }

  /** Whether that very section binds the keys. */
  hasBinding(keys: string, context: string): boolean {
    return this.#candidates(keys, [context]).some((binding) => binding.context === context);
  }

  /** The key to show beside a command: one that works in `contexts`, or else in the editor. */
  keyFor(command: string, contexts: readonly string[] = []): string | undefined {
    const usable = ["global", "editor", ...contexts];
    return this.bindingsFor(command).find(({ context }) => usable.includes(context))?.keys;
  }

  #candidates(keys: string, contexts: readonly string[]): Ranked[] {
    const order = [...contexts, "global"];
    return (this.#indexed.byFirstKey.get(firstKey(keys)) ?? [])
      .filter((binding) => order.includes(binding.context))
      .filter((binding) => binding.keys === keys || binding.keys.startsWith(`${keys} `))
      .sort((a, b) => b.rank - a.rank || order.indexOf(a.context) - order.indexOf(b.context));
  }

  get #indexed(): Index {
    if (this.#index) return this.#index;
    const index: Index = { byFirstKey: new Map(), byCommand: new Map() };
    const layers = [...this.#added, { rank: LAYERS.plugin, bindings: this.#commandKeys() }];
    for (const { rank, bindings } of layers.reverse().sort((a, b) => b.rank - a.rank)) {
      for (const binding of bindings) {
        const ranked = { ...binding, rank };
        fileUnder(index.byFirstKey, firstKey(binding.keys), ranked);
        for (const command of binding.commands) fileUnder(index.byCommand, command, ranked);
      }
    }
    return (this.#index = index);
  }

  /** Keys that no terminal can send, such as Cmd-S, are passed over: the palette still has them. */
  #commandKeys(): Binding[] {
    return this.commands.all.reverse().flatMap(({ name, key, keyContext = "global" }) =>
      (key?.split(/(?<![-+])\|/) ?? []).flatMap((written) => {
        try {
          return [{ context: keyContext, keys: normalizeKeys(written), commands: [name] }];
        } catch {
          return [];
        }
      }),
    );
  }

  readonly #changed = (): void => {
    this.#index = undefined;
    this.#reaching.clear();
    this.emit("change");
  };
}

function firstKey(keys: string): string {
  return keys.split(" ", 1)[0] ?? keys;
}

function fileUnder<T>(index: Map<string, T[]>, key: string, value: T): void {
  const values = index.get(key);
  if (values) values.push(value);
  else index.set(key, [value]);
}

/** Reads a keymap file's value. A faulty binding goes to `onFault`, and the others still count. */
export function parseKeymap(
  value: unknown,
  file: string,
  onFault: (error: UserError) => void,
): Binding[] {
  const fault = (reason: string): [] => {
    onFault(new UserError(`${file}: ${reason}`));
    return [];
  };
  if (!isRecord(value)) return value === undefined ? [] : fault("a keymap must be an object.");
  return Object.entries(value).flatMap(([context, section]) => {
    if (context === "version") return [];
    if (!isRecord(section)) return fault(`put "${context}" inside a section, such as "global".`);
    if (!SECTIONS.includes(context.toLowerCase())) {
      return fault(`there is no section "${context}". Use one of ${SECTIONS.join(", ")}.`);
    }
    return Object.entries(section).flatMap(([written, target]) => {
      const commands: unknown[] = target === null ? [] : [target].flat();
      if (!commands.every((name) => typeof name === "string")) {
        return fault(`"${written}" needs a command's name, or null.`);
      }
      try {
        return [{ context: context.toLowerCase(), keys: normalizeKeys(written), commands }];
      } catch (error) {
        return fault(messageOf(error));
      }
    });
  });
}
