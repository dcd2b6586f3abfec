import { Button } from "./button.ts";
import { DialogBox } from "./dialog-box.ts";
import type { Screen } from "./screen.ts";
import { Filler } from "./stack.ts";
import type { Widget } from "./widget.ts";

/** A modal box that closes with an answer or without one. */
export class QuestionBox<Answer> extends DialogBox {
  override modal = true;
  #answer: Answer | undefined;

  /** `options` stand in the bar, across from the buttons. */
  constructor(title = "", body: readonly Widget[] = [], options: readonly Widget[] = []) {
    super();
    this.title = title;
    this.body.setChildren(body);
    this.bar.setChildren([...options, new Filler()]);
  }

  /** The first is the default. */
  addButton(caption: string, onPress: () => void): Button {
    const isDefault = !this.bar.children.some((child) => child instanceof Button);
    return this.bar.add(Object.assign(new Button(caption, onPress), { isDefault }));
  }

  /** A button that its initial presses too: with Alt, since a question may appear while the user types. */
  addAnswer(caption: string, answer: Answer, modifiers = "Alt"): void {
    const button = this.addButton(caption, () => this.finish(answer));
    button.hotkey = `${modifiers}-${caption.charAt(0).toUpperCase()}`;
  }

  finish(answer: Answer): void {
    this.#answer = answer;
    this.close();
  }

  put(screen: Screen, signal?: AbortSignal): Promise<Answer | undefined> {
    this.#answer = undefined;
    return new Promise((resolve) => {
      if (signal?.aborted) return resolve(undefined);
      signal?.addEventListener("abort", () => this.close());
      this.events.once("close", () => resolve(this.#answer));
      this.open(screen);
    });
  }
}
