import type { Disposable, Registration } from "../../base/disposable.ts";
import type { Setting } from "../../kernel/settings.ts";

export type KeymapName = "default" | "vim" | "emacs";

export interface KeymapCode {
  /** Runs `start` each time that keymap is chosen, with keys waiting, and undoes it when another is. */
  whileChosen(name: KeymapName, start: () => Promise<Disposable>): Registration;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    /** Which of the files in `keymaps/` lies over the default one. */
    keymapChoice: Setting<KeymapName>;
    /** For a keymap that needs more than bindings. */
    keymapCode: KeymapCode;
  }
}
