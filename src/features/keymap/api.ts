import type { Setting } from "../../kernel/settings.ts";

export type KeymapName = "default" | "vim" | "emacs";

declare module "../../kernel/plugin.ts" {
  interface Services {
    /** Which of the files in `keymaps/` lies over the default one. */
    keymapChoice: Setting<KeymapName>;
  }
}
