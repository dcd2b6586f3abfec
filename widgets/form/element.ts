import { Emitter } from "../../src/base/emitter.ts";
import { styleOnColour } from "../css-colour.ts";
import { WIDGETS, type Widget } from "../widget.ts";
import { createField, type Field } from "./fields.ts";
import type { ElementSpec } from "./spec.ts";

interface ElementEvents {
  /** By the user. */
  change: { value: unknown };
  click: void;
  /** The user has touched the value, whether or not they are done. */
  input: void;
}

/** A live element of a form or a button bar. */
export class FormElement extends Emitter<ElementEvents> {
  #spec: ElementSpec;
  readonly #field: Field;
  /** What takes the focus while the element is enabled. */
  #targets: Widget[] = [];

  constructor(spec: ElementSpec, inBar = false) {
    super();
    this.#spec = spec;
    this.#field = createField(spec, inBar, {
      press: () => this.emit("click"),
      change: (done) => {
        this.emit("input");
        const live = this.#spec.realtime && this.#spec.type === "textbox";
        if (live ? !done : done) this.emit("change", { value: this.value });
      },
    });
    this.on("change", (event) => this.#spec.onchange?.(event));
    this.on("click", () => this.#spec.onclick?.());
    this.#field.configure?.(spec);
    this.reset();
    this.update(spec);
  }

  get spec(): ElementSpec {
    return this.#spec;
  }

  get name(): string | undefined {
    return this.#spec.name ?? this.#spec.id;
  }

  get widget(): Widget {
    return this.#field.widget;
  }

  get hasValue(): boolean {
    return this.#field.read !== undefined;
  }

  get value(): unknown {
    return this.#field.read?.();
  }

  set value(value: unknown) {
    this.#field.write?.(value);
    this.widget.invalidate();
  }

  get checked(): boolean {
    return this.#field.box?.checked ?? false;
  }

  set checked(checked: boolean) {
    if (this.#field.box) this.#field.box.checked = checked;
    this.widget.invalidate();
  }

  get visible(): boolean {
    return this.widget.visible;
  }

  set visible(visible: boolean) {
    this.widget.visible = visible;
  }

  /** Changes what is given, and leaves the rest. */
  update(changes: Partial<ElementSpec>): void {
    this.#spec = { ...this.#spec, ...changes };
    this.#field.configure?.(this.#spec);
    if ("value" in changes) this.value = changes.value;
    if ("checked" in changes) this.checked = Boolean(changes.checked);
    if ("disabled" in changes) this.#disable(Boolean(changes.disabled));
    if ("visible" in changes) this.visible = Boolean(changes.visible);
    this.widget.invalidate();
  }

  reset(): void {
    const { type, defaultValue, defaultCheckboxValue = false } = this.#spec;
    this.value = defaultValue;
    if (type === "checked-spinner") this.checked = defaultCheckboxValue;
  }

  /** What is wrong with the value, as a sentence. */
  complaint(): string | undefined {
    const { type, title = this.name ?? "This", required, pattern, validate, min, max } = this.#spec;
    const { value } = this;
    const empty = type.startsWith("checkbox") ? !this.checked : (value ?? "") === "";
    if (required && (empty || (typeof value === "string" && value.trim() === ""))) {
      return `${title} is required.`;
    }
    if (typeof value === "number" && value < (min ?? value)) {
      return `${title} must be at least ${min}.`;
    }
    if (typeof value === "number" && value > (max ?? value)) {
      return `${title} must be at most ${max}.`;
    }
    if (typeof value === "string" && !empty) {
      const { source, flags } = new RegExp(pattern ?? "[^]*");
      if (!new RegExp(`^(?:${source})$`, flags).test(value)) {
        return `${title} is not in the right form.`;
      }
      if (type === "colorbox" && !styleOnColour(value)) {
        return `${title} must be a colour, such as #c00.`;
      }
    }
    return validate?.(value);
  }

  #disable(disabled: boolean): void {
    const { widget } = this;
    if (widget.hasFocus && disabled) widget.lineage.at(-2)?.cycleFocus(1);
    if (disabled) {
      this.#targets.push(...[widget, ...widget[WIDGETS]].filter((each) => each.focusable));
    }
    for (const target of this.#targets) target.focusable = !disabled;
    if (!disabled) this.#targets = [];
  }
}

/** Elements that are found, and changed, by `id` or `name`. */
export class ElementSet {
  readonly all: FormElement[] = [];

  find(id: string | undefined): FormElement | undefined {
    return this.all.find(({ spec }) => id !== undefined && (spec.id === id || spec.name === id));
  }

  update(changes: readonly Partial<ElementSpec>[]): void {
    for (const change of changes) this.find(change.id ?? change.name)?.update(change);
  }
}
