// Tabs, panes, documents and editors. Plugins compare them by identity, so no view can stand in
// front of one. Once there is a plugin from outside, each gets checks of its own.
import { Owner, Registration } from "../../base/disposable.ts";
import { serviceOf } from "../../kernel/plugin.ts";
import type { Window } from "../../kernel/window.ts";
import { guardInPlace, guardSetters } from "./boundary.ts";
import { anything, callback, each, fields, ifTruthy, is, numeric } from "./shapes.ts";
import { optional, text, withMethod, type Shape } from "./shapes.ts";
import { takes, takesAsync, type Signatures } from "./signature.ts";
import { pane, place, widget } from "./signatures-workbench.ts";

const split = takes({ far: anything, share: optional(numeric) });
const popup: Shape = (value, name) => void (typeof value === "string" || widget(value, name));
const count = optional(is("a number from 1", (it) => Number(it) >= 1));

/** By the names that `tty9` exports their types under. */
export const OBJECTS = {
  Tab: {
    close: takesAsync({ options: anything }),
    attachTo: takes({ pane, index: optional(numeric) }),
    switchEditor: takesAsync({ type: text }),
    setPath: takes({ path: text }),
  },
  Pane: { hsplit: split, vsplit: split },
  Document: { setBookmarkedValue: takes({ value: text }), progress: takes({ fraction: anything }) },
  TextEditor: {
    // CodeMirror checks the parts of a transaction.
    dispatch: takes({ specs: optional(fields({})) }),
    reveal: takes({ position: place }),
    overrideOptions: takes({ options: fields({ tabSize: count, indentUnit: optional(text) }) }),
    showBar: takes({ bar: withMethod("a widget from ui", "arrange") }),
    showPopup: takes({ content: popup }),
    addHighlights: {
      takes: { source: callback },
      lists: { source: fields({ from: numeric, to: numeric }) },
    },
  },
} satisfies Record<string, Signatures>;

const TAB_FIELDS = each("title restingTitle backgroundColor", ifTruthy(text));

export function guardSharedObjects(window: Window): Registration {
  const [tabManager, textEditors] = [
    serviceOf(window, "tabManager"),
    serviceOf(window, "textEditors"),
  ];
  const owner = new Owner();
  function guardEditor(editor: object): void {
    guardInPlace("editor", editor, OBJECTS.TextEditor);
    guardSetters("editor", editor, { mode: ifTruthy(text) });
  }
  // A late listener also hears of the tabs and panes that are there already.
  const tabs = tabManager.on("tabCreate", ({ tab }) => {
    guardInPlace("tab", tab, OBJECTS.Tab);
    guardSetters("tab", tab, TAB_FIELDS);
    guardInPlace("document", tab.document, OBJECTS.Document);
    guardSetters("document", tab.document, { value: text });
  });
  owner.own(tabs);
  owner.own(tabManager.on("paneCreate", (event) => guardInPlace("pane", event.pane, OBJECTS.Pane)));
  owner.own(textEditors.on("create", ({ editor }) => guardEditor(editor)));
  textEditors.all.forEach(guardEditor);
  return new Registration(() => owner.dispose());
}
