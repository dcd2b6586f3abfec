// The engine's own suite, run on our adapter. It expects CodeMirror 5 in a browser, so this file
// stands in for that page. The suite's keys take the same path as a user's.
import { vimTests } from "@replit/codemirror-vim-core/test/vim_test.js";
import test from "ava";
import { createEngine } from "../../src/features/vim/adapter/engine.ts";
import { Pos } from "../../src/features/vim/adapter/positions.ts";
import { keyName } from "../../src/protocol/input.ts";
import { fold } from "../../src/text/commands/folding.ts";
import { sessionOn } from "../text/marked.ts";
import { KNOWN_FAILURES } from "./vim-known-failures.ts";
import { keyOf, Rig } from "./vim-rig.ts";

const Vim = createEngine();
let rig;

const input = {
  get value() {
    return rig.bar?.field.value;
  },
  dispatchEvent(event) {
    event.defaultPrevented = true;
    const { type, ctrlKey: ctrl, altKey: alt, shiftKey } = event;
    const key = event.key.replace(/^Arrow/, "").replace("Return", "Enter");
    if (type !== "keydown") return;
    const isText = key.length === 1 && !ctrl && !alt;
    const shift = Boolean(shiftKey) && /^[a-z]/i.test(key);
    rig.press(
      keyOf(isText ? key : keyName({ key: key === " " ? "Space" : key, ctrl, alt, shift })),
    );
  },
};

Object.assign(globalThis, {
  window: {},
  document: { activeElement: input, getElementById: () => ({ style: {} }) },
  KeyboardEvent: class {
    constructor(type, data) {
      Object.assign(this, data, { type });
    }
  },
});

function CodeMirror(_place, { value, mode, indentUnit = 2, tabSize = 4, ...options }) {
  const session = sessionOn(value, {
    language: mode === "xml" ? "XML" : "JavaScript",
    indentUnit: options.indentWithTabs ? "\t" : " ".repeat(indentUnit),
    tabSize,
    closeBrackets: false,
    wrap: options.lineWrapping ?? false,
  });
  rig = new Rig(session, Vim);
  const { cm } = rig.vim;
  const message = () => rig.messages.at(-1);
  Object.defineProperty(cm.state, "currentNotificationClose", { get: message });
  return Object.assign(cm, {
    getValue: () => cm.doc.toString(),
    setValue(text) {
      cm.replaceRange(text, new Pos(0, 0), new Pos(Infinity, 0));
      cm.setCursor(0, 0);
    },
    refresh() {},
    setSize: (width, height = 480) =>
      session.resize(Math.floor(width / 8), Math.floor(height / 20)),
    foldCode(pos) {
      cm.setCursor(pos);
      session.run(fold);
    },
    getWrapperElement: () => ({
      remove: () => rig.vim.dispose(),
      querySelector: (selector) =>
        selector === "input" ? input : message() && { textContent: message() },
    }),
  });
}

Object.assign(CodeMirror, {
  Vim,
  Pos,
  commands: {},
  on: (cm, type, handler) => cm.on(type, handler),
});
Vim.defineEx("write", "w", (cm) => CodeMirror.commands.save(cm));

test("the engine's own suite passes, but for the known failures", async (t) => {
  const cases = [];
  vimTests(CodeMirror, (name, run) => cases.push({ name: name.replace(/^vim_/, ""), run }));
  const failures = new Map();
  for (const { name, run } of cases) {
    await run().catch((error) => failures.set(name, error.message));
  }
  const known = Object.values(KNOWN_FAILURES).flat();
  t.log(`${cases.length - failures.size} of ${cases.length} pass`);
  t.deepEqual(
    [...failures].filter(([name]) => !known.includes(name)).map((each) => each.join(": ")),
    [],
  );
  t.deepEqual(
    known.filter((name) => !failures.has(name)),
    [],
    "these now pass",
  );
});
