import type { ElementSpec } from "../../../widgets/form/spec.ts";
import type { Registration } from "../../base/disposable.ts";

/** A setting from `settings.define` is on the preferences screen already. */
export interface Preferences {
  /** Rows of a plugin's own under that heading, asked for whenever the screen is built. */
  add(section: string, elements: () => readonly ElementSpec[]): Registration;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    preferences: Preferences;
  }
}
