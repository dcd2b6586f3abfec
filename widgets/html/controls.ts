// The widget for each element that the user can operate. It writes to the element, and reads it.
import type { KeyEvent } from "../../src/protocol/input.ts";
import { Button } from "../button.ts";
import type { Span } from "../canvas.ts";
import { Checkbox, Dropdown, Rule } from "../form/controls.ts";
import { TextArea } from "../form/text-area.ts";
import { TextField } from "../text-field.ts";
import type { Widget } from "../widget.ts";
import { fire, optionValue, page, type HtmlElement } from "./dom.ts";

export interface HtmlControl {
  readonly widget: Widget;
  /** Brings the widget in step with its element. */
  read?(): void;
}

const BUTTON_INPUTS = ["button", "submit", "reset"];
const FIELD_COLUMNS = 24;

const controls = new WeakMap<HtmlElement, HtmlControl>();

/** Shows a widget at the end of `parent`, until the result is removed. */
export function embed(parent: HtmlElement, widget: Widget): HtmlElement {
  const slot = page().document.createElement("tty9-widget");
  controls.set(slot, { widget });
  return parent.appendChild(slot);
}

export function isControl(element: HtmlElement): boolean {
  const name = element.localName;
  if (["input", "textarea", "select", "button", "a", "hr", "tty9-widget"].includes(name)) {
    return true;
  }
  return Boolean(element.onclick) && !element.querySelector("div, p, li, input, button, a");
}

export function labelOf(input: HtmlElement): HtmlElement | null {
  const labels = input.id ? input.closest("body > *")?.querySelectorAll("label") : undefined;
  return labels?.find((label) => label.getAttribute("for") === input.id) ?? input.closest("label");
}

/** The same widget each time, so that it keeps the focus and the cursor. */
export function widgetFor(element: HtmlElement): Widget {
  const control = controls.get(element) ?? createControl(element);
  controls.set(element, control);
  if (control.read) {
    control.read();
    control.widget.focusable = !element.hasAttribute("disabled");
    element.focus = () => control.widget.focus();
  }
  return control.widget;
}

function createControl(element: HtmlElement): HtmlControl {
  const name = element.localName;
  const type = element.getAttribute("type") ?? "";
  if (name === "hr") return { widget: new Rule() };
  if (name === "select") return dropdown(element);
  if (name === "textarea") return textArea(element);
  if (name !== "input" || BUTTON_INPUTS.includes(type)) return button(element);
  return type === "checkbox" || type === "radio" ? checkbox(element) : textField(element);
}

function textOf(element: HtmlElement | null): string {
  return element?.textContent.replace(/\s+/g, " ").trim() ?? "";
}

function announce(element: HtmlElement): void {
  fire(element, "input");
  fire(element, "change");
}

class Link extends Button {
  override autofocus = false;

  protected override get face(): Span {
    return { text: this.caption, look: "link" };
  }
}

function button(element: HtmlElement): HtmlControl {
  const isInput = element.localName === "input";
  const isButton = isInput || element.localName === "button";
  const widget = new (isButton ? Button : Link)("", () => {
    const submits = isButton && (element.getAttribute("type") ?? "submit") === "submit";
    const form = element.closest("form");
    if (fire(element, "click") && submits && form) fire(form, "submit");
  });
  const read = (): void => {
    const caption = isInput ? element.value : textOf(element);
    widget.caption = caption || (element.getAttribute("title") ?? "…");
  };
  return { widget, read };
}

function checkbox(element: HtmlElement): HtmlControl {
  const widget: Checkbox = new Checkbox("", () => {
    element.checked = widget.checked;
    fire(element, "click");
    announce(element);
  });
  const read = (): void => {
    widget.radio = element.getAttribute("type") === "radio";
    widget.caption = textOf(labelOf(element));
    widget.checked = element.checked;
  };
  return { widget, read };
}

function dropdown(element: HtmlElement): HtmlControl {
  const widget: Dropdown = new Dropdown(() => {
    element.value = String(widget.value);
    announce(element);
  });
  const read = (): void => {
    const options = element.querySelectorAll("option");
    widget.items = options.map((option) => ({
      caption: textOf(option),
      value: optionValue(option),
    }));
    widget.value = element.value;
  };
  return { widget, read };
}

function textArea(element: HtmlElement): HtmlControl {
  const widget: TextArea = new TextArea(() => {
    element.value = widget.value;
    announce(element);
  });
  const read = (): void => {
    widget.rows = Number(element.getAttribute("rows")) || 4;
    if (widget.value !== element.value) widget.value = element.value;
  };
  return { widget, read };
}

/** As in a browser, `change` waits for Enter, or for the focus to leave. */
class Input extends TextField {
  #edited = false;

  constructor(private readonly element: HtmlElement) {
    super();
    this.events.on("change", (value) => {
      this.#edited = true;
      element.value = value;
      fire(element, "input");
    });
  }

  override get naturalWidth(): number {
    return Number(this.element.getAttribute("size")) || FIELD_COLUMNS;
  }

  override onKey(key: KeyEvent): boolean {
    const isEnter = key.name === "Enter";
    const fields = { key: key.text ?? key.name, keyCode: isEnter ? 13 : 0 };
    if (!fire(this.element, "keydown", fields)) return true;
    const taken = super.onKey(key);
    if (isEnter) this.#finish();
    fire(this.element, "keyup", fields);
    const form = isEnter && this.element.closest("form");
    return form ? !fire(form, "submit") : taken;
  }

  override onFocusChange(hasFocus: boolean): void {
    if (!hasFocus) this.#finish();
  }

  #finish(): void {
    if (!this.#edited) return;
    this.#edited = false;
    fire(this.element, "change");
  }
}

function textField(element: HtmlElement): HtmlControl {
  const widget = new Input(element);
  const read = (): void => {
    widget.password = element.getAttribute("type") === "password";
    widget.placeholder = element.getAttribute("placeholder") ?? "";
    if (widget.value !== element.value) widget.value = element.value;
  };
  return { widget, read };
}
