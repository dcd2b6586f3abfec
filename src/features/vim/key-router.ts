import type { InputRouter } from "../../kernel/input-router.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import { isInSnippet } from "../../text/snippet.ts";
import type { VimEngine } from "../../text/vim/engine.ts";
import { afterEscape, belongsToIde, ESCAPE, toVimKeys } from "./keys.ts";

/** An Alt key this soon after Escape is a second Escape and a key, bunched by the link. */
const REPEATED_ESCAPE_MS = 250;

/** Decides which keys Vim gets, and which are left to the editor and the keymap. */
export class KeyRouter {
  /** The burst of keys under way began a command, so it is typing that a slow link bunched up. */
  #burstIsTyping = false;
  #escapeAt = -Infinity;

  constructor(
    private readonly engine: VimEngine,
    private readonly input: Pick<InputRouter, "isBound" | "substitute">,
  ) {}

  takes(key: KeyEvent): boolean {
    const { engine, input } = this;
    engine.followFocus();
    const { isIdle } = engine;
    if (this.#isPasted(key)) return false;
    if (this.#clearsPlaceholder(key) && key.text === undefined) return true;
    const next = afterEscape(key);
    const followsEscape = performance.now() - this.#escapeAt < REPEATED_ESCAPE_MS;
    this.#escapeAt = key.name === "Escape" ? performance.now() : -Infinity;
    if (next) {
      if (isIdle && !followsEscape && input.isBound(key)) return false;
      input.substitute([ESCAPE, next]);
      return true;
    }
    const keys = toVimKeys(key);
    if (keys === undefined) return engine.vim.pending !== "" && !belongsToIde(key);
    const isMapped = engine.isMapped(keys);
    const completes = key.name === "Ctrl-P" && engine.vim.insertion?.isTyping;
    // The chords of Ctrl-W are in the keymap, so that they work from the tree as well.
    if (!isMapped && !completes && (belongsToIde(key) || (isIdle && key.name === "Ctrl-W"))) {
      return false;
    }
    if (key.text === undefined && !engine.hasUseFor(keys)) return false;
    engine.press(keys);
    return isMapped || !isIdle || key.name !== "Escape";
  }

  /** Insert mode has no selection, but typing must replace a snippet's placeholder. */
  #clearsPlaceholder({ text, name }: KeyEvent): boolean {
    const { vim } = this.engine;
    if (!vim.insertion?.isTyping || (text === undefined && name !== "Backspace")) return false;
    const { session } = vim.document;
    if (session.state.selection.main.empty || !isInSnippet(session)) return false;
    session.dispatch(session.state.update(session.state.replaceSelection("")));
    return true;
  }

  #isPasted({ burst, text = "" }: KeyEvent): boolean {
    const { insertion, prompt, pending } = this.engine.vim;
    if (!burst) return (this.#burstIsTyping = false);
    if (insertion?.isTyping && !prompt) return true;
    this.#burstIsTyping ||= prompt !== undefined || pending !== "" || /^[:/?]/.test(text);
    return !this.#burstIsTyping;
  }
}
