// The widget behind each type of element, and how its value is read and written.
import { UserError } from "../../src/base/errors.ts";
import type { KeyEvent } from "../../src/protocol/input.ts";
import { Button } from "../button.ts";
import type { Canvas, Look } from "../canvas.ts";
import { styleOnColour } from "../css-colour.ts";
import { Label } from "../label.ts";
import { Filler, Flow, Stack } from "../stack.ts";
import { TextField } from "../text-field.ts";
import type { Widget } from "../widget.ts";
import { Checkbox, Dropdown, Rule, Spinner } from "./controls.ts";
import type { ElementSpec } from "./spec.ts";
import { TextArea } from "./text-area.ts";

export interface Field {
  readonly widget: Widget;
  /** The box, where the element is or has a checkbox. */
  readonly box?: Checkbox;
  configure?(spec: ElementSpec): void;
  /** An element without these has no value. */
  read?(): unknown;
  write?(value: unknown): void;
}

export interface FieldEvents {
  /** The user has changed the value; `done` is false while they are still typing. */
  change(this: void, done: boolean): void;
  press(this: void): void;
}

const COLOURS: Record<string, Look> = {
  green: "success",
  red: "error",
  orange: "warning",
  blue: "accent",
};

export function createField(spec: ElementSpec, inBar: boolean, events: FieldEvents): Field {
  const changed = (): void => events.change(true);
  switch (spec.type) {
    case "textbox":
    case "password":
    case "colorbox":
      return textField(events);
    case "textarea":
    case "textarea-row":
      return textArea(new TextArea(changed));
    case "checkbox":
    case "checkbox-single":
      return checkbox(new Checkbox("", changed));
    case "dropdown":
      return dropdown(new Dropdown(changed));
    case "spinner":
      return spinner(new Spinner(changed));
    case "checked-spinner": {
      const [box, number] = [new Checkbox("", changed), spinner(new Spinner(changed))];
      return { ...number, box, widget: new Flow([box, number.widget]) };
    }
    case "button":
    case "submit":
      return button(new Button("", events.press));
    case "label":
    case "image":
      return label(new Label());
    case "divider":
      return { widget: new Rule(inBar) };
    case "filler":
      return { widget: new Filler() };
    case "custom": {
      const widget = new Stack();
      return { widget, configure: ({ node }) => widget.setChildren(node ? [node] : []) };
    }
    default:
      throw new UserError(`"${String(spec.type)}" is not a type of form element.`);
  }
}

function asText(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value ?? undefined) ?? "");
}

/** Reports an edit as done at Enter, or when the focus leaves. */
class FormTextField extends TextField {
  columns: number | undefined;
  showsColour = false;
  #edited = false;

  constructor(private readonly onChange: FieldEvents["change"]) {
    super();
    this.events.on("change", () => {
      this.#edited = true;
      onChange(false);
    });
  }

  override get naturalWidth(): number | undefined {
    return this.columns;
  }

  override paint(canvas: Canvas): void {
    super.paint(canvas);
    const swatch = this.showsColour ? styleOnColour(this.value) : undefined;
    if (swatch !== undefined) canvas.fill(this.width - 2, 0, 2, swatch);
  }

  override onKey(key: KeyEvent): boolean {
    if (key.name === "Enter") this.#finish();
    return super.onKey(key);
  }

  override onFocusChange(hasFocus: boolean): void {
    if (hasFocus) this.selectAll();
    else this.#finish();
  }

  #finish(): void {
    if (!this.#edited) return;
    this.#edited = false;
    this.onChange(true);
  }
}

function textField(events: FieldEvents): Field {
  const widget = new FormTextField(events.change);
  return {
    widget,
    configure({ type, message = "", width }) {
      widget.password = type === "password";
      widget.showsColour = type === "colorbox";
      widget.placeholder = message;
      widget.columns = width;
    },
    read: () => widget.value,
    write: (value) => (widget.value = asText(value)),
  };
}

function textArea(widget: TextArea): Field {
  return {
    widget,
    configure: ({ height = 4 }) => (widget.rows = Math.max(1, height)),
    read: () => widget.value,
    write: (value) => (widget.value = asText(value)),
  };
}

function checkbox(widget: Checkbox): Field {
  let values: readonly unknown[] = [true, false];
  return {
    widget,
    box: widget,
    configure(spec) {
      widget.caption = spec.caption ?? (spec.type === "checkbox-single" ? spec.title : "") ?? "";
      values = spec.values ?? values;
    },
    read: () => values[widget.checked ? 0 : 1],
    write: (value) => (widget.checked = value === true || asText(value) === asText(values[0])),
  };
}

function dropdown(widget: Dropdown): Field {
  const write = (value: unknown): void => {
    const item = widget.items.find((each) => asText(each.value) === asText(value));
    widget.value = (item ?? widget.items[0])?.value;
  };
  return {
    widget,
    configure({ items = [] }) {
      widget.items = items;
      write(widget.value);
    },
    read: () => widget.value,
    write,
  };
}

function spinner(widget: Spinner): Field {
  return {
    widget,
    configure: ({ min = -Infinity, max = Infinity }) =>
      Object.assign(widget, { min: +min, max: +max }),
    read: () => widget.value,
    write: (value) =>
      (widget.value = value === undefined ? Math.max(0, widget.min) : Number(value) || 0),
  };
}

function button(widget: Button): Field {
  return {
    widget,
    configure(spec) {
      widget.caption = spec.caption ?? spec.title ?? "OK";
      widget.isDefault = spec.default ?? spec.type === "submit";
      widget.hotkey = spec.hotkey;
      widget.look = COLOURS[spec.color ?? ""];
    },
  };
}

function label(widget: Label): Field {
  return {
    widget,
    configure({ type, caption, color = "" }) {
      widget.text = type === "image" ? `[${caption ?? "image"}]` : (caption ?? "");
      widget.look = type === "image" ? "muted" : (COLOURS[color] ?? "text");
    },
  };
}
