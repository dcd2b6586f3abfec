// The session's services as an editing guest's plugins get them. Whatever is not listed here does
// not exist in that window, so a new feature gives guests nothing by accident.
import path from "node:path";
import { Registration } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import { configFolder, packageFolder } from "../../base/folders.ts";
import { isWithin } from "../../base/paths.ts";
import { ifString } from "../../base/values.ts";
import type { DocumentReference, Documents } from "../../features/documents/api.ts";
import { SettingsFile } from "../../kernel/settings-file.ts";
import { Settings } from "../../kernel/settings.ts";
import type { GuestKeys } from "../../protocol/messages.ts";
import type { FileSystem, Workspace } from "../../workspace/workspace.ts";
import type { FileAccess } from "./access.ts";

/** The one tab that is no file. */
export const CONSOLE_TAB = "hostconsole";

export function refuse(): Promise<never> {
  return Promise.reject(new UserError("Only the host can do that."));
}

/** `allowed`, with every other method refused. */
export function only<Service extends object>(allowed: Partial<Service>): Service {
  const get = (_: object, key: string | symbol): unknown =>
    key in allowed || key === "then" ? Reflect.get(allowed, key) : refuse;
  return new Proxy({}, { get }) as Service;
}

export function confinedWorkspace({ info }: Workspace, fs = only<FileSystem>({})): Workspace {
  const { root } = info;
  const blank = { env: {}, home: root, cacheFolder: "", stateFolder: "", selfCommand: [] };
  return only<Workspace>({ info: { ...info, ...blank }, fs, proc: only({}), search: only({}) });
}

/** Holds the guest's own keymap and settings in memory. Of the real disk it has the built-in keymaps. */
export function guestMachine(machine: Workspace, keys: GuestKeys): Workspace {
  const files = new Map<string, string | undefined>([
    [path.join(configFolder(), "settings.json"), JSON.stringify({ keymap: keys.preset })],
    [path.join(configFolder(), "keymap.json"), keys.keymap],
    [path.join(configFolder(), "vimrc"), keys.vimrc],
  ]);
  const stat = { kind: "file", size: 0, mode: 0, mtimeMs: 0, writable: true, version: "" } as const;
  const fs = only<FileSystem>({
    readFile: (file) =>
      isWithin(path.join(packageFolder, "keymaps"), file)
        ? machine.fs.readFile(file)
        : Promise.resolve(Buffer.from(files.get(file) ?? "")),
    writeFile: (file, data) => Promise.resolve(files.set(file, ifString(data)) && stat),
    mkdir: () => Promise.resolve(),
    watch: () => Promise.resolve(new Registration(() => {})),
  });
  return confinedWorkspace(machine, fs);
}

/** They start as the host's for the editor, so that all indent alike, and end with the window. */
export async function guestSettings({ fs }: Workspace, host: Settings): Promise<Settings> {
  const fileNamed = (name: string): SettingsFile =>
    new SettingsFile(fs, path.join(configFolder(), name));
  const [site, user, project] = [
    fileNamed("site"),
    fileNamed("settings.json"),
    fileNamed("project"),
  ];
  const inherited = host.declared.filter(({ definition }) => definition.key.startsWith("editor."));
  const values = inherited.map(({ definition, value }) => [definition.key, value]);
  await fs.writeFile(site.path, JSON.stringify(Object.fromEntries(values)));
  await Promise.all([site.reload(), user.reload()]);
  return new Settings({ site: [site], user, project });
}

export function confinedDocuments(
  documents: Documents,
  access: FileAccess,
  isOpeningConsole: () => boolean,
): Documents {
  // A guest's "don't save" must not throw away what others have typed.
  const keeping = (reference: DocumentReference): DocumentReference => ({
    ...reference,
    discard: () => reference.dispose(),
  });
  const deaf = (): Registration => new Registration(() => {});
  return only<Documents>({
    all: [],
    marks: documents.marks,
    cursors: documents.cursors,
    on: deaf,
    findUntitled: () => undefined,
    conventionsOf: (document) => documents.conventionsOf(document),
    acquire(file, { view } = {}) {
      access.require(file);
      return keeping(documents.acquire(file, { view }));
    },
    retain(document, view) {
      access.require(document.path);
      return keeping(documents.retain(document, view));
    },
    create({ view } = {}) {
      if (!isOpeningConsole()) access.require(undefined);
      return documents.create({ view });
    },
  });
}
