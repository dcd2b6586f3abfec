// Vim on an editing session with no screen. Keys go where the router would send them.
import { createEngine } from "../../src/features/vim/adapter/engine.ts";
import { insertCommand } from "../../src/features/vim/adapter/insert-keys.ts";
import { VimEditor } from "../../src/features/vim/vim-editor.ts";
import { keyName } from "../../src/protocol/input.ts";

const NAMES = { Esc: "Escape", CR: "Enter", BS: "Backspace", Del: "Delete", lt: "<" };

export function keyOf(name) {
  const text = name === "Space" ? " " : [...name].length === 1 ? name : undefined;
  return { type: "key", name: name === " " ? "Space" : name, text };
}

/** From Vim's notation, such as `ciw<C-r>0<Esc>`. */
export function parseKeys(keys) {
  return Array.from(keys.matchAll(/<(C-)?(A-)?(\w\w+|(?<=-).)>|[^]/gu), ([all, ctrl, alt, key]) =>
    keyOf(key ? keyName({ key: NAMES[key] ?? key, ctrl, alt }) : all),
  );
}

export class Rig {
  messages = [];
  clipboard = { text: "", write: (text) => (this.clipboard.text = text) };

  constructor(session, vim = createEngine()) {
    this.session = session;
    this.editor = {
      session,
      get state() {
        return session.state;
      },
      focus() {},
      addHighlights: () => ({ dispose() {} }),
      showBar: (bar) => {
        this.bar = bar;
        return { dispose: () => this.bar === bar && (this.bar = undefined) };
      },
    };
    this.vim = new VimEditor(vim, this.editor, {
      clipboard: this.clipboard,
      say: (message) => this.messages.push(message),
      complain: (error) => this.messages.push(error.message),
      hush() {},
      isBound: () => false,
      substitute: (keys) => keys.forEach((key) => this.press(key)),
    });
  }

  press(key) {
    if (this.bar) this.bar.field.onKey(key);
    else if (!this.vim.takes(key)) insertCommand(key.text ?? key.name)?.(this.session);
  }
}
