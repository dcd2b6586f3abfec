import { Transaction } from "@codemirror/state";
import type { Vim, vimState } from "@replit/codemirror-vim-core";
import { matchHighlights } from "../../../widgets/editor/match-highlights.ts";
import { Owner } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import { keyParts, type KeyEvent } from "../../protocol/input.ts";
import type { TextEditor } from "../editor/api.ts";
import { Adapter, forEngine, type PromptRequest } from "./adapter/adapter.ts";
import { inBrowser, type SystemClipboard } from "./adapter/browser.ts";
import { amendReplacement, keepingLastSearch } from "./adapter/engine.ts";
import { insertCommand, overwrite } from "./adapter/insert-keys.ts";
import { separateAddress } from "./adapter/line-commands.ts";
import { offsetOf, snap } from "./adapter/positions.ts";
import { CommandLine } from "./command-line.ts";
import { InsertRecorder } from "./insert-recorder.ts";
import { afterEscape, belongsToIde, browserKey, ESCAPE } from "./keys.ts";

const MAX_COUNT_DIGITS = 7;

export interface VimHost {
  readonly clipboard: SystemClipboard;
  say(message: string): void;
  /** Takes down what was last said, which would cover the command line. */
  hush(): void;
  complain(error: unknown): void;
  /** Whether the keymap has a use for the key. */
  isBound(key: KeyEvent): boolean;
  /** Has these keys come next. */
  substitute(keys: readonly KeyEvent[]): void;
}

/** Vim in one tab: which keys the engine gets, and what the editor shows of its state. */
export class VimEditor extends Owner {
  readonly cm: Adapter;
  readonly #recorder: InsertRecorder;
  #commandLine: CommandLine | undefined;
  #message: string | undefined;
  #movedFromOutside = false;
  /** The burst of keys under way began a command, so it is typing that a slow link bunched up. */
  #burstIsTyping = false;

  constructor(
    private readonly vim: Vim,
    private readonly editor: TextEditor,
    private readonly host: VimHost,
  ) {
    super();
    const { session } = editor;
    const cm = (this.cm = new Adapter(session, {
      prompt: (request) => this.#prompt(request),
      say: (message) => (this.#message = message),
      amendReplacement: (text, groups) => amendReplacement(vim, text, groups),
    }));
    this.#recorder = new InsertRecorder(vim);
    vim.enterVimMode(forEngine(this.own(cm)));
    cm.events.on("outside", (transaction) => this.#follow(transaction));
    session.placeCaret = () => this.#visualHead();
    this.own(editor.addHighlights(matchHighlights(session, () => cm.highlighted)));
    this.onDispose(() => {
      this.#commandLine?.cancel();
      vim.leaveVimMode(forEngine(cm));
      editor.mode = session.group = session.placeCaret = undefined;
    });
    this.showMode();
  }

  /** Whether Vim has dealt with the key. If not, the editor types it or the keymap has it. */
  takes(key: KeyEvent): boolean {
    if (belongsToIde(key) || this.#isPasted(key)) return false;
    const { insertMode, visualMode } = this.#state;
    const idle = !insertMode && !this.#pendingKeys;
    const next = afterEscape(key);
    if (next) {
      if (idle && !visualMode && this.host.isBound(key)) return false;
      this.host.substitute([ESCAPE, next]);
      return true;
    }
    if (insertMode) return this.#insert(key);
    // Its chords are in the keymap, so that they work from the tree as well.
    if (idle && key.name === "Ctrl-W") return false;
    if (this.#movedFromOutside && !visualMode) this.perform(() => this.cm.stepOffLineEnd());
    this.#movedFromOutside = false;
    if (this.#send(key.name === "Tab" ? { type: "key", name: "Ctrl-I" } : key)) return true;
    const { ctrl, shift } = keyParts(key.name);
    return !idle || !(ctrl || key.name === "Escape" || (shift && !/Enter|Tab|Back/.test(key.name)));
  }

  /** Runs a call into the engine as one command: one undo step, or none if it fails. */
  perform<T>(work: () => T): T | undefined {
    const { cm, editor, host } = this;
    if (cm.curOp) return work();
    editor.session.group ??= {};
    try {
      return inBrowser(host.clipboard, () =>
        cm.operation(() => {
          cm.curOp!.isVimOp = true;
          return work();
        }),
      );
    } catch (error) {
      this.#recover(error);
      return undefined;
    } finally {
      this.#settle();
    }
  }

  showMode(): void {
    const { insertMode, visualMode, visualLine, visualBlock } = this.#state;
    const { isRecording, latestRegister } = this.#macros;
    const visual = visualBlock ? "VISUAL BLOCK" : visualLine ? "VISUAL LINE" : "VISUAL";
    const inserting = this.cm.state.overwrite ? "REPLACE" : "INSERT";
    const mode = insertMode ? inserting : visualMode ? visual : "NORMAL";
    const parts = [this.#pendingKeys, isRecording && `recording @${latestRegister}`, mode];
    this.editor.mode = parts.filter(Boolean).join("  ");
  }

  get #state(): vimState {
    return this.vim.maybeInitVimState_(forEngine(this.cm));
  }

  get #macros(): ReturnType<Vim["getVimGlobalState_"]>["macroModeState"] {
    return this.vim.getVimGlobalState_().macroModeState;
  }

  /** The unfinished command, as far as the engine remembers it. */
  get #pendingKeys(): string {
    const { registerName, prefixRepeat, operator, keyBuffer } = this.#state.inputState;
    const register = registerName ? `"${registerName}` : "";
    return [register + prefixRepeat.join(""), operator, keyBuffer.join("")]
      .filter(Boolean)
      .join(" ");
  }

  #isPasted({ burst, text = "" }: KeyEvent): boolean {
    if (!burst) return (this.#burstIsTyping = false);
    if (this.#state.insertMode) return true;
    this.#burstIsTyping ||= this.#pendingKeys !== "" || /^[:/?]/.test(text);
    return !this.#burstIsTyping && !(this.#state.visualMode && text === ":");
  }

  #insert(key: KeyEvent): boolean {
    const { session } = this.editor;
    this.#recorder.key = key;
    // The engine would make these two the last change, and put what they delete in a register.
    const erase = /^Ctrl-[WU]$/.test(key.name) ? insertCommand(key.name) : undefined;
    if (erase) return session.run(erase) || true;
    if (this.#send(key)) return true;
    if (!this.cm.state.overwrite) return false;
    const command = key.text
      ? overwrite(key.text)
      : key.name === "Backspace" && insertCommand("Left");
    return command ? session.run(command) : false;
  }

  #send(key: KeyEvent): boolean {
    const { vim } = this;
    const state = this.#state;
    const name = vim.vimKeyFromEvent(browserKey(key), state.insertMode ? undefined : state);
    if (!name) return false;
    const typed = state.inputState.keyBuffer.join("");
    if (/^\d+$/.test(typed + name) && typed.length >= MAX_COUNT_DIGITS) return true;
    const handle = (): boolean => {
      const macros = this.#macros;
      // To the engine any `q` ends a recording, even that of `fq`.
      const isArgument = name === "q" && macros.isRecording && /\D/.test(typed);
      if (isArgument) this.#recording?.pushText(name);
      if (isArgument) macros.isRecording = false;
      const handled = vim.handleKey(forEngine(this.cm), name, "user");
      if (isArgument) macros.isRecording = true;
      return handled === true;
    };
    return this.perform(handle) ?? true;
  }

  get #recording():
    ReturnType<ReturnType<Vim["getRegisterController"]>["getRegister"]> | undefined {
    const { isRecording, latestRegister } = this.#macros;
    return isRecording ? this.vim.getRegisterController().getRegister(latestRegister) : undefined;
  }

  /** The engine records a macro's searches but not its `:` commands, so they travel as searches. */
  #prompt(request: PromptRequest): void {
    const { isPlaying, replaySearchQueries } = this.#macros;
    const recorded = isPlaying && request.label === ":" ? replaySearchQueries.shift() : undefined;
    if (recorded !== undefined) return request.onSubmit?.(recorded);
    this.cm.afterwards(() => {
      this.host.hush();
      const isSearch = request.label === "/" || request.label === "?";
      const guarded = isSearch ? keepingLastSearch(this.vim, request) : request;
      this.#commandLine = new CommandLine(this.editor, guarded, {
        perform: (work) => this.perform(work),
        submit: (asked, text) => this.#submit(asked, text),
        substitute: (keys) => this.host.substitute(keys),
        closed: () => (this.#commandLine = undefined),
      });
    });
  }

  #submit({ label, onSubmit }: PromptRequest, typed: string): void {
    const text = label === ":" ? separateAddress(typed) : typed;
    if (label === ":") this.#recording?.pushSearchQuery(text);
    this.perform(() => {
      onSubmit?.(text);
      const { insertMode, visualMode, exMode } = this.#state;
      if (label === ":" && !insertMode && !visualMode && !exMode) this.cm.stepOffLineEnd();
    });
  }

  #recover(error: unknown): void {
    this.#macros.isPlaying = false;
    this.#message = undefined;
    this.cm.state.vim = undefined;
    this.cm.toggleOverwrite(false);
    this.host.complain(
      error instanceof RangeError
        ? new UserError("That command repeats without end, or makes too much text.")
        : error,
    );
    this.#movedFromOutside = true;
  }

  #settle(): void {
    const { cm, editor } = this;
    const [message, previewed] = [this.#message, cm.previewed];
    this.#message = cm.previewed = undefined;
    if (message) this.host.say(message);
    if (previewed && this.#commandLine) cm.preview(previewed);
    const { insertMode, insertModeReturn } = this.#state;
    if (!insertMode && !insertModeReturn && !this.#commandLine) editor.session.group = undefined;
    const before = editor.mode;
    this.showMode();
    if (editor.mode !== before) editor.session.emit("update", undefined);
  }

  #follow(transaction: Transaction): void {
    const { docChanged, selection } = transaction;
    if (!docChanged && !selection) return;
    if (!this.#state.insertMode) this.#movedFromOutside = true;
    else if (transaction.annotation(Transaction.remote)) return;
    else if (docChanged) this.#recorder.note(transaction);
    else this.editor.session.group = {};
    this.cm.signal("cursorActivity", this.cm);
    this.showMode();
  }

  /** The selection ends after the character that the cursor is on. */
  #visualHead(): number | undefined {
    const { visualMode, sel } = this.#state;
    if (!visualMode) return undefined;
    const { doc } = this.editor.state;
    return snap(doc, offsetOf(doc, sel.head), false);
  }
}
