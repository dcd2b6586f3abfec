// The public members of Cloud9's objects that tty9 lacks. Each stays `undefined`, because a plugin
// may test for it, and reading it is noted in the log.
import type { Context } from "./context.ts";

const ABSENT: Readonly<Record<string, string | undefined>> = {
  tabManager: "containers container",
  editors: "defaultEditor fileExtensions findEditor editorSupportsFile createEditor",
  commands: "flushUpdateQueue commandKeyBinding commandManager",
  menus: "container minimized height minimizedHeight init decorate",
  settings: "model timeOffset paths saveToCloud",
  save: "YESTOALL NOTOALL YES NO CANCEL CAPTION_SAVED",
  proc: "installMode",
  c9: "loggedIn connection location totalLoadTime startLoadTime send setStatus ready beforequit quit",
  ext: "plugins named",
  ace: "contextMenu gutterContextMenu themes getSyntaxCaption draw",
  layout: "maxConsoleHeight hasTheme addTheme listThemes flagUpdate",
  panels: "areas showing",
  vfs: "connection connecting previewUrl serviceUrl id baseUrl region reconnect isIdle",
  tab: "aml relatedPath foregroundColor beforeClose",
  pane: "aml container group width height visible",
  document: "recentValue canUnload",
  editor:
    "aml meta fileExtensions unloadDocument loadDocument getState setState clear " +
    "isClipboardAvailable cut copy paste blur resize isValid attachTo drawOn",
  Form: "aml headings",
  Dialog: "aml createElement",
  Panel: "lastPanel autohide width minWidth area button attachTo detach",
};

export function notingAbsent<T extends object>(context: Context, owner: string, object: T): T {
  // A class has the name of its instances.
  const names = typeof object === "function" ? [] : ABSENT[owner]?.split(" ");
  for (const name of names ?? []) {
    if (name in object) continue;
    Object.defineProperty(object, name, {
      configurable: true,
      get: () => context.note(`tty9 has no ${owner}.${name}.`),
      set(this: object, value: unknown) {
        const field = { value, writable: true, enumerable: true, configurable: true };
        Object.defineProperty(this, name, field);
      },
    });
  }
  return object;
}
