// The common calls of Ace's editor and session, on a tab's text editor.
import type { Transaction } from "@codemirror/state";
import type { OptionOverrides, TextEditor } from "../../features/editor/api.ts";
import { diffTexts } from "../../text/files/diff.ts";
import { insertSnippet } from "../../text/snippet.ts";
import type { Context } from "../context.ts";
import { extend, natives, notSupported, refusing, unsupported, wrapping } from "../objects.ts";
import { createEvents, type Cloud9Listener, type Cloud9Listening } from "../plugin.ts";
import { decorationsOf } from "./decorations.ts";
import { deltasOf, documentOn, offsetAt, pointAt, rangeAt, toText, WHOLE } from "./document.ts";
import { modeOf } from "./modes.ts";
import type { Extent } from "./range.ts";
import { searchOf, selectionOf } from "./selection.ts";

/** Options that change what editing does. Of the rest, those that tty9 lacks only change the look. */
const REFUSED_OPTIONS = ["mode", "readOnly", "keyboardHandler", "newLineMode", "overwrite"];

function eventsOf(context: Context, editor: TextEditor): Cloud9Listening {
  const tellers: Record<string, (transaction: Transaction, listener: Cloud9Listener) => unknown> = {
    change: (transaction, listener) => deltasOf(transaction).forEach((delta) => listener(delta)),
    input: ({ docChanged }, listener) => docChanged && listener({}),
    changeSelection: ({ docChanged, selection }, listener) =>
      (docChanged || selection) && listener({}),
  };
  return createEvents(context, (name, listener) => {
    const tell = tellers[name === "changeCursor" ? "changeSelection" : name];
    if (!tell) context.noteEvent("Ace", name);
    return tell && editor.session.on("update", (change) => change && tell(change, listener));
  }).api;
}

interface AceOptions {
  getOption(this: void, name: string): unknown;
  setOption(this: void, name: string, value: unknown): void;
  getOptions(): Record<string, unknown>;
  setOptions(options: object): void;
}

function optionsOf(context: Context, editor: TextEditor): AceOptions {
  function getOptions(): Record<string, unknown> {
    const { indentUnit, tabSize, wrap, language, lineNumbers } = editor.session.options;
    const useSoftTabs = indentUnit !== "\t";
    return {
      mode: `ace/mode/${modeOf(language.name)}`,
      wrap,
      useSoftTabs,
      tabSize: useSoftTabs ? indentUnit.length : tabSize,
      showLineNumbers: lineNumbers,
      readOnly: false,
    };
  }
  const indentation = (soft: unknown, size: unknown): OptionOverrides => ({
    indentUnit: soft ? " ".repeat(Number(size)) : "\t",
    tabSize: Number(size),
  });
  const setters: Record<string, (value: unknown) => OptionOverrides> = {
    tabSize: (size) => indentation(getOptions().useSoftTabs, size),
    useSoftTabs: (soft) => indentation(soft, getOptions().tabSize),
    wrap: (value) => ({ wrap: Boolean(value) && value !== "off" }),
    showLineNumbers: (value) => ({ lineNumbers: Boolean(value) }),
    showInvisibles: (value) => ({ showWhitespace: Boolean(value) }),
    behavioursEnabled: (value) => ({ closeBrackets: Boolean(value) }),
  };
  function setOption(name: string, value: unknown): void {
    if (REFUSED_OPTIONS.includes(name)) throw notSupported(`Setting Ace's option ${name}`);
    const overrides = setters[name]?.(value);
    if (overrides) editor.overrideOptions(overrides);
    else context.noteIgnored(`Ace's option ${name}`);
  }
  return {
    getOptions,
    setOption,
    getOption: (name: string) => getOptions()[name],
    setOptions: (options: object) =>
      Object.entries(options).forEach(([name, value]) => setOption(name, value)),
  };
}

export function aceWrapper(context: Context): (editor: TextEditor) => { readonly session: object } {
  return wrapping((editor: TextEditor) => {
    const events = eventsOf(context, editor);
    const text = documentOn(
      () => editor.state.doc,
      (changes) => editor.dispatch({ changes }),
    );
    const doc = { ...text, ...events };
    const selection = { ...selectionOf(editor), ...events };
    const { getRange, getCursor, moveCursorTo, moveCursorToPosition, clearSelection, selectAll } =
      selection;
    const options = optionsOf(context, editor);
    const { getOption, setOption } = options;
    const shared = { ...options, selection, getSelection: () => selection };

    const session = extend(
      { ...doc, ...shared, ...decorationsOf(context, editor), doc },
      {
        ...unsupported("session", "setMode getTokens getTokenAt addFold addDynamicMarker"),
        get syntax() {
          return modeOf(editor.session.options.language.name);
        },
        getDocument: () => doc,
        /** Changes only what differs, so that the cursor and the marks stay. */
        diffAndReplace({ start, end }: Extent, replacement: string) {
          const before = editor.state.doc;
          const [from, insert] = [offsetAt(before, start), toText(replacement)];
          const after = before.replace(from, Math.max(from, offsetAt(before, end)), insert);
          editor.dispatch({ changes: diffTexts(before, after) });
          return pointAt(after, from + insert.length);
        },
        getMode: () => ({ $id: getOption("mode") }),
        getTabSize: () => getOption("tabSize"),
        setTabSize: (size: number) => setOption("tabSize", size),
        getUseSoftTabs: () => getOption("useSoftTabs"),
        setUseSoftTabs: (soft: boolean) => setOption("useSoftTabs", soft),
        getUseWrapMode: () => getOption("wrap"),
        setUseWrapMode: (wrap: boolean) => setOption("wrap", wrap),
        getTabString: () => editor.session.options.indentUnit,
        getUndoManager: () => editor.tab.document.undoManager,
        // Here an edit is in the history as soon as it is made.
        $syncInformUndoManager() {},
        getWordRange(row: number, column: number) {
          const { state } = editor;
          const at = offsetAt(state.doc, { row, column });
          return rangeAt(state.doc, state.wordAt(at) ?? { from: at, to: at });
        },
      },
    );
    natives.set(session, editor);
    const getSelectedText = (): string => doc.getTextRange(getRange());
    const scrollToLine = (row: number): void =>
      editor.session.scrollTo(offsetAt(editor.state.doc, { row, column: 0 }));
    const visibleRow = (index: number) => (): number =>
      pointAt(editor.state.doc, editor.session.visibleRows.at(index)?.from ?? 0).row;
    return {
      ...events,
      ...shared,
      ...searchOf(editor),
      session,
      moveCursorTo,
      moveCursorToPosition,
      clearSelection,
      selectAll,
      ...context.ignoring("ace", "resize setTheme setFontSize setShowPrintMargin setStyle"),
      ...unsupported("ace", "setReadOnly setKeyboardHandler setSession"),
      renderer: refusing("ace.renderer"),
      container: refusing("ace.container"),
      getSession: () => session,
      getValue: doc.getValue,
      setValue(value: string, cursor?: number) {
        doc.replace(WHOLE, value);
        if (cursor) moveCursorTo(cursor < 0 ? 0 : Infinity, 0);
        else selectAll();
        return value;
      },
      getSelectedText,
      getCopyText: getSelectedText,
      getSelectionRange: getRange,
      getCursorPosition: getCursor,
      navigateTo: moveCursorTo,
      insert: (text: string) => moveCursorToPosition(doc.replace(getRange(), text)),
      insertSnippet: (template: string) => insertSnippet(editor.session, template),
      gotoLine: (line: number, column = 0) => editor.reveal({ line: line - 1, column }),
      scrollToLine,
      scrollToRow: scrollToLine,
      getFirstVisibleRow: visibleRow(0),
      getLastVisibleRow: visibleRow(-1),
      // A plugin's own `undo` command may call this, which must then not call that command again.
      execCommand: (name: string, args?: unknown) =>
        name === "undo" || name === "redo"
          ? editor.session[name]()
          : context.services.commands.run(name, args),
      undo: () => editor.session.undo(),
      redo: () => editor.session.redo(),
      focus: () => editor.focus(),
    };
  });
}
