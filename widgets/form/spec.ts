import type { Widget } from "../widget.ts";
import type { DropdownItem } from "./controls.ts";

export type ElementType =
  | "textbox"
  | "password"
  | "colorbox"
  | "textarea"
  | "textarea-row"
  | "checkbox"
  | "checkbox-single"
  | "dropdown"
  | "spinner"
  | "checked-spinner"
  | "button"
  | "submit"
  | "label"
  | "image"
  | "divider"
  | "filler"
  | "custom";

/** One element of a form, or of a dialog's button bar. The names are Cloud9's. */
export interface ElementSpec {
  readonly type: ElementType;
  /** Either one finds the element, and is its key in `toJson`. */
  readonly id?: string;
  readonly name?: string;
  /** Beside it, in a form. */
  readonly title?: string;
  /** On it: a button's, a label's or a checkbox's text, or what an image shows. */
  readonly caption?: string;
  /** What `reset` goes back to. */
  readonly defaultValue?: unknown;
  readonly value?: unknown;
  /** For a checkbox, and the box of a `checked-spinner`. */
  readonly checked?: boolean;
  readonly defaultCheckboxValue?: boolean;
  readonly visible?: boolean;
  readonly disabled?: boolean;
  /** Orders a form's rows. Those without one come last. */
  readonly position?: number;
  /** In cells and rows. */
  readonly width?: number;
  readonly height?: number;

  readonly items?: readonly DropdownItem[];
  /** A checkbox's value when it is on, and when it is off. */
  readonly values?: readonly [on: unknown, off: unknown];
  readonly min?: number;
  readonly max?: number;
  /** Shown in an empty textbox. */
  readonly message?: string;
  /** A textbox reports each key, and not only when the user is done. */
  readonly realtime?: boolean;
  /** Enter presses this button. */
  readonly default?: boolean;
  /** A key's name, such as `Alt-Y`. */
  readonly hotkey?: string;
  /** `green`, `red`, `orange` or `blue`. */
  readonly color?: string;
  /** For `custom`. */
  readonly node?: Widget;

  readonly required?: boolean;
  /** The whole text must match, unless it is empty. */
  readonly pattern?: RegExp | string;
  /** What is wrong with the value, if anything. */
  validate?(this: void, value: unknown): string | undefined;

  onchange?(this: void, event: { value: unknown }): unknown;
  onclick?(this: void): unknown;
}
