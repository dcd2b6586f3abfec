import { StringStream } from "@codemirror/streamparser";
import { initVim, type CodeMirrorConstructor, type Vim } from "@replit/codemirror-vim-core";
import { stepGrapheme } from "../../../text/cells.ts";
import type { Command } from "../../../text/commands/command.ts";
import { fold, foldAll, unfold, unfoldAll } from "../../../text/commands/folding.ts";
import { insertNewline } from "../../../text/commands/typing.ts";
import { adapterOf, type Adapter, type PromptRequest } from "./adapter.ts";
import { defineGlobal } from "./global.ts";
import { insertCommand } from "./insert-keys.ts";
import { defineLineCommands } from "./line-commands.ts";
import { Pos } from "./positions.ts";
import { enclosingElement } from "./tags.ts";

type Handler = Parameters<Adapter["on"]>[1];

const FOLD_KEYS: Record<string, Command> = {
  zc: fold,
  zo: unfold,
  za: (target) => unfold(target) || fold(target),
  zM: foldAll,
  zR: unfoldAll,
};

/** What CodeMirror 5 has on its constructor. */
const statics = {
  Pos,
  StringStream,
  commands: {
    undo: (cm: Adapter) => cm.travel("undo"),
    redo: (cm: Adapter) => cm.travel("redo"),
    newlineAndIndent: (cm: Adapter) => cm.run(insertNewline),
  },
  // Half of a surrogate pair counts as a letter, so that no motion stops between the two.
  isWordChar: (character: string) => /[\p{L}\p{N}\p{M}\p{Cs}_]/u.test(character),
  on: (cm: Adapter | undefined, type: string, handler: Handler) => cm?.on(type, handler),
  off: (cm: Adapter | undefined, type: string, handler: Handler) => cm?.off(type, handler),
  signal: (cm: Adapter, type: string, ...args: unknown[]) => cm.signal(type, ...args),
  findMatchingTag: () => undefined,
  findEnclosingTag: (cm: Adapter, pos: Pos) => enclosingElement(cm.doc, pos),
  e_stop: (event: { stopped?: boolean }) => (event.stopped = true),
  lookupKey(key: string, _map: string, handle: (binding: (cm: Adapter) => void) => void): void {
    const command = insertCommand(key);
    if (command) handle((cm) => cm.run(command));
  },
};

/** One for the session: registers, macros, mappings and history are shared by all its editors. */
export function createEngine(): Vim {
  const vim = initVim(statics as unknown as CodeMirrorConstructor);
  vim.suppressErrorLogging = true;
  defineGlobal(vim);
  defineLineCommands(vim);
  vim.defineMotion("moveByCharacters", (editor, head, { forward = false, repeat }) => {
    const cm = adapterOf(editor);
    const { doc } = cm;
    let offset = cm.indexFromPos(head);
    const line = doc.lineAt(offset);
    for (; repeat > 0 && offset !== (forward ? line.to : line.from); repeat--) {
      offset = stepGrapheme(doc, offset, forward);
    }
    return new Pos(head.line, offset - line.from + (forward ? repeat : -repeat));
  });
  for (const [keys, command] of Object.entries(FOLD_KEYS)) {
    vim.defineAction(keys, (editor) =>
      adapterOf(editor).onSession((session) => session.run(command)),
    );
    vim.mapCommand(keys, "action", keys, {}, { context: "normal" });
  }
  return vim;
}

/** Adds what the engine leaves out of Vim's own syntax for a replacement: `&`, and `\r` as a break. */
export function amendReplacement(vim: Vim, text: string, groups: RegExpExecArray): string {
  if (vim.getOption("pcre")) return text;
  const template = String(vim.getVimGlobalState_().lastSubstituteReplacePart);
  return template.replace(/\\&|&|\r|\$[$\d]/g, (part) => {
    const fixed = { "\\&": "&", "&": groups[0], "\r": "\n", $$: "$" }[part];
    return fixed ?? groups[Number(part[1])] ?? "";
  });
}

/**
 * When a search is abandoned, the engine restores the last one by reading its JavaScript form as
 * if it were Vim's. This keeps the pattern itself.
 */
export function keepingLastSearch(vim: Vim, request: PromptRequest): PromptRequest {
  const state = vim.getVimGlobalState_();
  const query: unknown = state.query;
  return {
    ...request,
    onKeyDown(...args) {
      const pcre: unknown = vim.getOption("pcre");
      vim.setOption("pcre", true);
      request.onKeyDown(...args);
      vim.setOption("pcre", pcre);
      state.query = query;
    },
  };
}
