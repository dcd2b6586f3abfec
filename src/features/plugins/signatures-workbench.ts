// The signatures of the first release's services. Released plugins depend on what these let through,
// so a shape here refuses only what never worked.
import { asWidget, type AnyWidget } from "../../../widgets/widget.ts";
import { isRecord } from "../../base/values.ts";
import {
  anything,
  callback,
  each,
  fields,
  ifTruthy,
  is,
  label,
  listOf,
  numeric,
} from "./shapes.ts";
import { oneOf, optional, text, where, withMethod, type Shape } from "./shapes.ts";
import { takes, takesAsync, type Signature, type Signatures } from "./signature.ts";
import { languageName, languageNames } from "./unknown-names.ts";

const object = fields({});
const maybeText = ifTruthy(text);
const maybeLabel = ifTruthy(label);
const maybeNumber = ifTruthy(numeric);
const maybeCallback = ifTruthy(callback);
const signal = ifTruthy(withMethod("an AbortSignal", "addEventListener"));
const textOr = (shape: Shape): Shape => where((value) => typeof value !== "string", shape);

export const tab = withMethod("a tab", "attachTo");
export const pane = withMethod("a pane", "hsplit");
export const place = fields({ line: maybeNumber, column: maybeNumber });
export const widget = is("a widget from ui or from ui.blessed", (value) => {
  try {
    return Boolean(asWidget(value as AnyWidget));
  } catch {
    return false;
  }
});

const spans = listOf(fields({ text: label }));
export const menuEntry = textOr(
  fields({ label, key: maybeLabel, ...each("run submenu", maybeCallback) }),
);

const command = fields({
  name: text,
  exec: callback,
  ...each("title group", maybeLabel),
  ...each("key keyContext", maybeText),
  ...each("isAvailable isChecked", maybeCallback),
  menu: ifTruthy(is("[path, order]", (it) => Array.isArray(it) && typeof it[0] === "string")),
});

const elementFields = {
  ...each("title caption message hotkey", maybeLabel),
  ...each("position width height", maybeNumber),
  ...each("validate onchange onclick", maybeCallback),
  items: ifTruthy(listOf(fields({ caption: label }))),
  node: ifTruthy(widget),
};
const element = fields({ type: text, ...elementFields });
const dialogOptions = fields({
  ...each("title heading body", maybeLabel),
  ...each("left top width height zindex", maybeNumber),
  elements: ifTruthy(listOf(element)),
});
const ELEMENT_HOLDER: Signatures = {
  getElement: takes({ id: anything }),
  update: takes({ changes: listOf(fields(elementFields)) }),
};
const DIALOG: Signatures = {
  ...ELEMENT_HOLDER,
  configure: takes({ options: dialogOptions }),
  queue: takesAsync({ prepare: maybeCallback }),
};

const builtInDialog = (captions = ""): Signatures => ({
  show: takesAsync({
    options: fields({ ...each(`title heading message ${captions}`.trim(), maybeLabel), signal }),
  }),
});
const BANNER: Signatures = { show: takes({ message: anything, timeoutMs: maybeNumber }) };

const openOptions = fields({
  ...each("path editorType", maybeText),
  language: ifTruthy(languageName),
  title: maybeLabel,
  value: ifTruthy(textOr(is("a string or a function", (it) => typeof it === "function"))),
  pane: ifTruthy(fields({ name: text })),
  position: ifTruthy(place),
});
const tabOrName = textOr(tab);

/** An editor with `createEditor` may keep any value as a session. */
const session = where(isRecord, fields({ getState: maybeCallback, widget: ifTruthy(widget) }));

const level = oneOf("user", "project");
const breakpoint = fields({ path: text, line: numeric });
const definition: Signature = takes({ name: text, definition: object });
const onPath = (more: Record<string, Shape> = {}): Signature => takesAsync({ path: text, ...more });
const twoPaths = takesAsync({ from: text, to: text, options: anything });
const data = textOr(is("a string or bytes", (it) => ArrayBuffer.isView(it) || Array.isArray(it)));
const program = takesAsync({
  command: text,
  args: ifTruthy(listOf(anything)),
  options: ifTruthy(fields({ cwd: maybeText })),
});

export const WORKBENCH: Readonly<Record<string, Signatures>> = {
  clipboard: { write: takes({ text }) },
  commands: {
    addCommand: takes({ command }),
    addCommands: takes({ group: maybeText, commands: listOf(command) }),
    find: takes({ name: anything }),
    isAvailable: takes({ name: anything }),
    exec: takesAsync({ name: text, args: anything }),
    run: takes({ name: text, args: anything }),
  },
  debugger: {
    registerDebugger: takes({ type: text, implementation: fields({ prepare: callback }) }),
    registerSection: {
      takes: { section: fields({ caption: text, index: maybeNumber, rows: callback }) },
      lists: { rows: fields({ spans, aside: ifTruthy(spans), activate: maybeCallback }) },
    },
    activateFrame: takesAsync({ frame: object }),
    evaluate: takesAsync({ expression: text, frame: ifTruthy(object) }),
    getScope: takesAsync({ scope: object }),
    getProperties: takesAsync({ variable: object }),
    setVariable: takesAsync({ variable: object, value: textOr(numeric) }),
    setBreakpoint: takes({ fields: breakpoint }),
    clearBreakpoint: takes({ breakpoint: object }),
  },
  "dialog.alert": builtInDialog(),
  "dialog.confirm": builtInDialog("yes no"),
  "dialog.question": builtInDialog("yes no"),
  "dialog.fileoverwrite": builtInDialog("yes no"),
  "dialog.filechange": builtInDialog(),
  "dialog.file": builtInDialog("path chooseCaption"),
  "dialog.error": BANNER,
  "dialog.info": BANNER,
  dialogs: {
    createDialog: { takes: { options: dialogOptions }, gives: DIALOG },
    createWizard: {
      takes: { options: dialogOptions },
      gives: {
        ...DIALOG,
        addPage: takes({ name: anything }),
        isButtonShown: takes({ name: anything }),
        showButtons: takes({ shown: object }),
        show: takes({ reset: anything }),
        gotoPage: takes({ page: withMethod("a page from addPage", "draw") }),
      },
    },
    createForm: {
      takes: { elements: ifTruthy(listOf(element)) },
      gives: { ...ELEMENT_HOLDER, addElements: takes({ specs: listOf(element) }) },
    },
  },
  editors: {
    register: {
      takes: {
        type: fields({
          type: text,
          title: maybeLabel,
          extensions: ifTruthy(textOr(listOf(text))),
          createSession: callback,
          createEditor: maybeCallback,
        }),
      },
      answers: { createSession: session, createEditor: optional(fields({ show: callback })) },
    },
    findEditorByFilename: takes({ name: text }),
  },
  ext: {
    loadRemotePlugin: takesAsync({ id: text, source: fields(each("code file", maybeText)) }),
    fetchRemoteApi: takesAsync({ id: text }),
    unloadRemotePlugin: takesAsync({ id: text }),
  },
  format: {
    addFormatter: takes({
      formatter: fields({ title: maybeText, languages: languageNames, format: callback }),
    }),
    formatCode: takesAsync({ language: maybeText }),
  },
  layout: {
    addPanel: {
      takes: {
        definition: fields({
          ...each("name title", maybeLabel),
          side: oneOf("left", "right"),
          share: maybeNumber,
          create: callback,
        }),
      },
      answers: { create: widget },
    },
    addStatusItem: takes({ item: fields({ text: callback, command: maybeText }) }),
    addHints: {
      takes: { hints: callback },
      lists: { hints: fields({ label: text, ...each("key command", maybeText) }) },
    },
    keepClear: takes({ widget: withMethod("a widget from ui", "arrange") }),
    watchInput: takes({ listener: callback }),
  },
  menus: {
    addEntries: {
      takes: { path: text, order: maybeNumber, entries: callback },
      lists: { entries: menuEntry },
    },
    setRootMenu: takes({ name: text, order: maybeNumber }),
    entriesAt: takes({ path: text }),
    itemsFor: takes({ commands: anything }),
  },
  notify: {
    info: takes({ text, timeoutMs: maybeNumber }),
    error: takes({ error: anything, timeoutMs: maybeNumber }),
    hide: takes({ notice: anything }),
  },
  preferences: {
    add: { takes: { section: text, elements: callback }, lists: { elements: element } },
  },
  prompts: {
    ask: takesAsync({
      question: fields({ ...each("title message", maybeLabel), answers: listOf(text) }),
      signal,
    }),
    askText: takesAsync({
      question: fields({
        ...each("title message value action", maybeLabel),
        validate: maybeCallback,
      }),
      signal,
    }),
    pick: takesAsync({
      options: fields({
        ...each("title placeholder query", maybeLabel),
        ...each("search describe", callback),
        onSelect: maybeCallback,
      }),
    }),
    choose: takesAsync({
      title: maybeText,
      items: listOf(fields({ label, detail: maybeLabel })),
    }),
    menu: takes({ at: fields({ x: numeric, y: numeric }), entries: listOf(menuEntry) }),
    inTurn: takesAsync({ show: callback }),
  },
  run: {
    run: takesAsync({
      runner: textOr(object),
      options: ifTruthy(fields(each("path cwd title stdin", maybeText))),
      name: maybeText,
    }),
    runFocused: takesAsync({ options: anything }),
    addRunner: definition,
    addBuilder: definition,
    getRunner: takesAsync({ name: text }),
    detectRunner: takesAsync({ options: fields({ path: text }) }),
    registerDebugger: takes({
      name: text,
      launcher: is("a launcher", (it) => Object(it) === it),
    }),
  },
  save: {
    save: takesAsync({ tab }),
    saveAs: takesAsync({ tab, path: optional(text) }),
    saveAll: takesAsync({ options: anything }),
    revertToSaved: takesAsync({ tab }),
  },
  settings: {
    define: takes({
      definition: fields({
        key: text,
        ...each("title section", maybeLabel),
        ...each("min max", maybeNumber),
        choices: ifTruthy(listOf(anything)),
      }),
    }),
    read: takes({ level, keys: listOf(textOr(numeric)) }),
    write: takesAsync({ level, keys: listOf(textOr(numeric)), value: anything }),
  },
  tabManager: {
    open: takesAsync({ options: openOptions }),
    openFile: onPath({ focus: anything }),
    openEditor: takesAsync({ type: text, focus: anything }),
    showEditor: takesAsync({ type: text }),
    preview: takesAsync({ options: openOptions }),
    clone: takesAsync({ tab, pane: ifTruthy(pane) }),
    findTab: takes({ pathOrName: maybeText }),
    findPane: takes({ name: anything }),
    activateTab: takesAsync({ tab: tabOrName }),
    focusTab: takesAsync({ tab: tabOrName }),
    guardClose: takes({ guard: callback }),
  },
  ui: { createHtml: takes({ markup: anything }) },
  "workspace.fs": {
    stat: onPath(),
    realpath: onPath(),
    readlink: onPath(),
    readFile: onPath({ options: anything }),
    writeFile: onPath({ data, options: anything }),
    appendFile: onPath({ data, options: anything }),
    readdir: onPath(),
    mkdir: onPath({ options: anything }),
    rename: twoPaths,
    copy: twoPaths,
    remove: onPath({ options: anything }),
    chmod: onPath({ mode: numeric }),
    symlink: takesAsync({ target: text, path: text }),
    watch: onPath({ onChange: callback }),
  },
  "workspace.proc": {
    spawn: program,
    exec: program,
    pty: program,
    openTty: takesAsync({ size: fields(each("cols rows", maybeNumber)) }),
    which: takesAsync({ command: text }),
    suspend: takesAsync({ pid: optional(numeric) }),
    resume: takesAsync({ pid: optional(numeric) }),
  },
  "workspace.net": {
    connect: takesAsync({ address: textOr(numeric) }),
    listen: takesAsync({ onConnection: callback }),
  },
  "workspace.search": {
    files: takes({ folder: text, signal }),
    text: takes({ folder: text, query: fields({ pattern: text }), signal }),
  },
};
