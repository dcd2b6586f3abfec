import { Control } from "./button.ts";
import type { Span } from "./canvas.ts";

export class Checkbox extends Control {
  checked = false;

  constructor(
    public caption: string,
    public onChange?: (checked: boolean) => void,
  ) {
    super();
  }

  protected get face(): Span {
    return { text: `[${this.checked ? "x" : " "}] ${this.caption}` };
  }

  protected operate(): void {
    this.checked = !this.checked;
    this.onChange?.(this.checked);
  }
}
