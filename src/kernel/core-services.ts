import type { Screen } from "../../widgets/screen.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Commands } from "./commands.ts";
import type { InputRouter } from "./input-router.ts";
import type { Keymaps } from "./keymaps.ts";
import type { PluginLoader } from "./loader.ts";
import type { Notify } from "./notify.ts";
import type { Session } from "./session.ts";
import type { Settings } from "./settings.ts";
import type { StateStore } from "./state.ts";

/** The services that are there before any plugin. */
export interface CoreServices {
  /** Where the user's files and programs are. */
  workspace: Workspace;
  /** The machine that the session runs on. The same as `workspace`, unless that is across ssh. */
  machine: Workspace;
  session: Session;
  screen: Screen;
  input: InputRouter;
  commands: Commands;
  keymaps: Keymaps;
  settings: Settings;
  state: StateStore;
  notify: Notify;
  loader: PluginLoader;
}
