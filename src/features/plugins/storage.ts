import { types } from "node:util";
import { valueAt, recordAt, type Json } from "../../base/values.ts";
import type { StateStore } from "../../kernel/state.ts";

const STATE_KEY = "pluginStorage";
/** Of one plugin's values together, as JSON. They are written with the rest of the state. */
const MAX_KB = 256;

/** What a plugin keeps between sessions, for this user and workspace. */
export interface Storage {
  /** A copy. Check its shape: an earlier version of the plugin may have stored it. */
  get(key: string): Json | undefined;
  /** `undefined` removes it. It is written within a second. */
  set(key: string, value: Json | undefined): void;
}

/** JSON would store these as `{}`. */
function refuseLoss(_key: string, value: unknown): unknown {
  const isLost = types.isMap(value) || types.isSet(value) || types.isPromise(value);
  if (isLost) throw new TypeError(`storage.set: a ${value.constructor.name} is not JSON`);
  return value;
}

export function storageFor(state: StateStore, plugin: string): Storage {
  const all = (): Record<string, unknown> => recordAt(state.get(STATE_KEY));
  return {
    get: (key) => structuredClone(valueAt(all(), [plugin, key])) as Json | undefined,
    set(key, value) {
      const json = JSON.stringify({ ...recordAt(all(), plugin), [key]: value }, refuseLoss);
      if (json.length > MAX_KB * 1024) {
        throw new RangeError(`storage.set: a plugin may store ${MAX_KB} KB in all`);
      }
      state.set(STATE_KEY, { ...all(), [plugin]: JSON.parse(json) as unknown });
    },
  };
}
