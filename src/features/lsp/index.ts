import { Emitter } from "../../base/emitter.ts";
import { defineSessionPlugin } from "../../kernel/plugin.ts";
import type { LanguageServers } from "./api.ts";

class ServedFiles extends Emitter<{ change: { path: string } }> implements LanguageServers {
  readonly paths = new Set<string>();

  serves(path: string): boolean {
    return this.paths.has(path);
  }
}

export const languageServers = defineSessionPlugin({
  name: "languageservers",
  provides: ["languageServers"],
  setup: () => ({ languageServers: new ServedFiles() }),
});
