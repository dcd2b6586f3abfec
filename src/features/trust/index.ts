import { Emitter } from "../../base/emitter.ts";
import { defineSessionPlugin } from "../../kernel/plugin.ts";
import type { StateStore } from "../../kernel/state.ts";
import type { Trust } from "./api.ts";

/** In the workspace's state, which is the user's own: a project cannot vouch for itself. */
const KEY = "pluginsTrusted";

class StoredTrust extends Emitter<{ change: void }> implements Trust {
  constructor(private readonly state: StateStore) {
    super();
  }

  get isTrusted(): boolean {
    return this.state.get(KEY) === true;
  }

  set(isTrusted: boolean): Promise<void> {
    this.state.set(KEY, isTrusted || undefined);
    this.emit("change");
    return this.state.save();
  }
}

export default defineSessionPlugin({
  name: "trust",
  consumes: ["state"],
  provides: ["trust"],
  setup: ({ state }) => ({ trust: new StoredTrust(state) }),
});
