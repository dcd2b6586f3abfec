import type { Vim } from "@replit/codemirror-vim-core";
import { Owner } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import type { Notice } from "../../kernel/notify.ts";
import type { TextEditor } from "../editor/api.ts";
import { createEngine } from "./adapter/engine.ts";
import { defineExCommands } from "./ex-commands.ts";
import type { VimServices } from "./index.ts";
import { VimEditor, type VimHost } from "./vim-editor.ts";

/** Vim's `timeoutlen`: how long the second key of an insert mapping such as `jk` may take. */
const MAPPING_MS = 1000;
const NOTICE_MS = 3000;
/** The engine reports every yank, even of one word, and miscounts what `:s` did. */
const CHATTER = /^[12] lines yanked|^Found \d+ matches/;
const LISTING = /^-+(Registers|Marks)-+\n/;

/** Gives every text editor Vim's keys, until it is disposed. */
export function startVim(services: VimServices): Owner {
  const { textEditors, tabManager } = services;
  const owner = new Owner();
  const vim = createEngine();
  vim.setOption("pcre", false);
  vim.setOption("insertModeEscKeysTimeout", MAPPING_MS);
  defineExCommands(vim, services);
  const host = hostFor(vim, services);
  const editors = new Map<TextEditor, VimEditor>();

  function adopt(editor: TextEditor): void {
    editors.set(editor, new VimEditor(vim, editor, host));
  }

  textEditors.all.forEach(adopt);
  owner.own(textEditors.on("create", ({ editor }) => adopt(editor)));
  owner.own(textEditors.interceptKeys((key, editor) => editors.get(editor)?.takes(key) ?? false));
  owner.own(tabManager.on("focus", () => editors.forEach((each) => each.showMode())));
  owner.own(
    tabManager.on("tabDestroy", ({ tab }) => {
      for (const [editor, each] of editors) {
        if (editor.tab === tab && editors.delete(editor)) each.dispose();
      }
    }),
  );
  owner.onDispose(() => editors.forEach((each) => each.dispose()));
  return owner;
}

function hostFor(vim: Vim, { clipboard, notify, input, prompts }: VimServices): VimHost {
  const plus = vim.getRegisterController().getRegister("+");
  let notice: Notice | undefined;
  return {
    clipboard: {
      write: (text) => clipboard.write(text),
      get text() {
        // What was copied elsewhere is whole lines if it ends like them.
        const { text } = clipboard;
        if (text !== plus.toString()) plus.setText(text, text.endsWith("\n"));
        return text;
      },
    },
    say(message) {
      if (LISTING.test(message)) {
        const [title = "", ...rows] = message.replace(/Press ENTER.*$/, "").split(/\n+/, 200);
        const items = rows
          .filter(Boolean)
          .map((row) => ({ label: row.slice(0, 200).replaceAll("\t", "  ") }));
        void prompts.choose(title.replaceAll("-", ""), items);
      } else if (!CHATTER.test(message)) {
        notice = notify.info(message.replace(/^Error: /, ""), NOTICE_MS);
      }
    },
    hush: () => notice && notify.hide(notice),
    complain(error) {
      // The engine refuses a faulty command by throwing, so only this kind is a bug.
      if (error instanceof TypeError) reportFailure(error);
      else notify.error(error);
    },
    isBound: (key) => input.isBound(key),
    substitute: (keys) => input.substitute(keys),
  };
}
