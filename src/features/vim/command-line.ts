import { PromptLine } from "../../../widgets/editor/prompt-line.ts";
import type { Disposable } from "../../base/disposable.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { TextEditor } from "../editor/api.ts";
import type { PromptRequest } from "./adapter/adapter.ts";
import { afterEscape, belongsToIde, browserKey, ESCAPE } from "./keys.ts";

/** In a longer text a search waits for Enter: each key might have to read all of it. */
const MAX_PREVIEWED_LENGTH = 2_000_000;

export interface CommandLineOwner {
  /** Runs a call into the engine. */
  perform(work: () => unknown): void;
  submit(request: PromptRequest, text: string): void;
  substitute(keys: readonly KeyEvent[]): void;
  closed(): void;
}

/** The line for `:`, `/` and `?`, and for the question that `:s///c` asks. */
export class CommandLine {
  readonly #line: PromptLine;
  readonly #shown: Disposable;
  #open = true;

  constructor(
    private readonly editor: TextEditor,
    private readonly request: PromptRequest,
    private readonly owner: CommandLineOwner,
  ) {
    const line = (this.#line = new PromptLine(request.label));
    line.field.value = request.value ?? "";
    line.events.on("key", (key) => this.#takes(key));
    line.events.on("blur", () => this.cancel());
    line.field.events.on("change", () => this.#preview());
    this.#shown = editor.showBar(line);
    line.field.focus();
  }

  cancel(): void {
    if (this.#open) this.#takes(ESCAPE);
  }

  #takes(key: KeyEvent): boolean {
    const { request, owner } = this;
    const { field } = this.#line;
    if (belongsToIde(key)) return false;
    const next = afterEscape(key);
    if (next) {
      owner.substitute([ESCAPE, next]);
      return true;
    }
    const event = browserKey(key);
    owner.perform(() => request.onKeyDown(event, field.value, this.#close));
    if (key.name === "Escape") this.#close();
    if (!this.#open) return true;
    if (key.name === "Enter" && request.onSubmit) {
      this.#close();
      owner.submit(request, field.value);
      return true;
    }
    if (event.stopped) owner.perform(() => request.onKeyUp?.(event, field.value, this.#close));
    return event.stopped === true || key.name === "Tab";
  }

  #preview(): void {
    if (this.editor.state.doc.length > MAX_PREVIEWED_LENGTH) return;
    const { value } = this.#line.field;
    this.owner.perform(() => this.request.onKeyUp?.({ key: "Process" }, value, this.#close));
  }

  readonly #close = (text?: string): void => {
    if (text !== undefined) {
      this.#line.field.value = text;
    } else if (this.#open) {
      this.#open = false;
      if (this.#line.hasFocus) this.editor.focus();
      this.#shown.dispose();
      this.owner.closed();
    }
  };
}
