// Where plugins are. This is all of the feature that runs when there are none.
import path from "node:path";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { configFolder, siteFolders } from "../../base/folders.ts";
import type { Services, SessionServices } from "../../kernel/plugin.ts";
import type { FileSystem } from "../../workspace/workspace.ts";

export const CONSUMES = [
  "workspace",
  "machine",
  "windows",
  "documents",
  "loader",
  "settings",
  "state",
  "trust",
  "notify",
] as const;

/** The manager reaches these as a plugin from outside does: see window-services.ts. */
export const WINDOW_CONSUMES = ["commands", "tabManager", "editors", "prompts", "input"] as const;

export type FinderServices = Pick<SessionServices, (typeof CONSUMES)[number]>;
export type ManagerServices = FinderServices & Pick<Services, (typeof WINDOW_CONSUMES)[number]>;

/** Of two plugins with one name, the earlier origin's is the one that loads. */
export const ORIGINS = ["--plugin", "workspace", "user", "site"] as const;
export type Origin = (typeof ORIGINS)[number];

/** A plugin's file or folder. */
export interface PluginSource {
  readonly name: string;
  readonly path: string;
  readonly origin: Origin;
}

const SCRIPT_ENDING = /(?<!\.d)\.[cm]?[jt]s$/;

export function sourceAt(file: string, origin: Origin): PluginSource {
  return { name: path.basename(file), path: file, origin };
}

export function userPluginFolder(): string {
  return path.join(configFolder(), "plugins");
}

export async function installedPlugins({
  machine,
  notify,
}: FinderServices): Promise<PluginSource[]> {
  const lists = [
    list(machine.fs, userPluginFolder(), "user"),
    ...siteFolders().map((folder) => list(machine.fs, path.join(folder, "plugins"), "site")),
  ];
  const forgiving = lists.map((each) => each.catch((error) => void notify.error(error)));
  return (await Promise.all(forgiving)).flatMap((sources) => sources ?? []);
}

/** Somebody else's folder may be unreadable, which is no concern of one who only looks at it. */
export function workspacePlugins({ workspace }: FinderServices): Promise<PluginSource[]> {
  const folder = path.join(workspace.info.root, ".c9/plugins");
  return list(workspace.fs, folder, "workspace").catch(() => []);
}

async function list(fs: FileSystem, folder: string, origin: Origin): Promise<PluginSource[]> {
  try {
    return ((await fs.readdir(folder).catch(ignoreMissing)) ?? [])
      .filter(({ name }) => !/^[._]|^node_modules$/.test(name))
      .filter(({ name, kind }) => kind === "folder" || SCRIPT_ENDING.test(name))
      .map(({ name }) => sourceAt(path.join(folder, name), origin))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (cause) {
    throw new UserError(`Could not list the plugins in ${folder}: ${reasonFor(cause)}.`);
  }
}
