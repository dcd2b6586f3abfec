// `Form`.
import type { FormElement } from "../../widgets/form/element.ts";
import { embed } from "../../widgets/html/controls.ts";
import type { HtmlElement } from "../../widgets/html/dom.ts";
import { isRecord, recordAt } from "../base/values.ts";
import type { Context, Keeper } from "./context.ts";
import { binding, branches, elementMethods, elementSpec } from "./form-elements.ts";
import type { Cloud9Element } from "./form-elements.ts";
import { extend, unsupported } from "./objects.ts";
import { createPlugin } from "./plugin.ts";
import { settings } from "./settings.ts";
import { cells } from "./ui.ts";

/** The place of a heading, or of a row under one, that asks for none. */
const LAST = 100_000;

/** A form orders all its rows by one number, so the rows of a heading get fractions of its own. */
class Headings {
  readonly #places = new Map<string, number>();

  /** A form's elements come as a list, or under headings: each has a list, or elements by title. */
  elementsOf(given: unknown, owner: Keeper): readonly Cloud9Element[] {
    if (Array.isArray(given)) return given as Cloud9Element[];
    const groups = Object.entries(recordAt(given)).filter(([key]) => key !== "position");
    return groups.flatMap(([caption, group]) => {
      const known = this.#places.get(caption);
      const asked = Number(isRecord(group) && group.position) || LAST;
      const start = known ?? asked + this.#places.size / 1000;
      if (known === undefined) owner.addOther?.(() => this.#places.delete(caption));
      this.#places.set(caption, start);
      const rows: Cloud9Element[] = Array.isArray(group)
        ? (group as Cloud9Element[])
        : branches(group).map(([title, row]) => ({ title, ...row }));
      const placed = rows.map((row) => {
        const within = Math.min(Math.max(0, Number(row.position ?? LAST)), LAST) + 1;
        return { ...row, position: start + within / (LAST * 2000) };
      });
      return known === undefined
        ? [{ type: "label", caption, position: start }, ...placed]
        : placed;
    });
  }
}

const LAYOUT_OPTIONS = ["edge", "rowheight", "maxwidth", "widths", "skins", "className", "style"];

interface FormOptions {
  readonly form?: unknown;
  readonly colwidth?: number;
  readonly html?: HtmlElement;
  readonly container?: HtmlElement;
}

export function createForm(context: Context, options: FormOptions = {}, keeper?: Keeper): object {
  const { plugin, emit } = createPlugin(context);
  const form = context.services.dialogs.createForm([]);
  form.titleColumns = cells(options.colwidth, "width");
  for (const key of LAYOUT_OPTIONS) if (key in options) context.noteIgnored(`A Form's ${key}`);
  const headings = new Headings();
  let slot: HtmlElement | undefined;

  /** The element and its settings follow each other. */
  function follow(element: FormElement, given: Cloud9Element, owner: Keeper): void {
    const { setting, path = setting, checkboxPath } = given;
    const store = context.get(settings);
    const show = (): void => {
      const { defaultValue } = binding(context, given);
      // Writing the same value would move the cursor of a user who is typing it.
      if (element.value !== defaultValue) element.value = defaultValue;
    };
    if (path) store.on(path, show, owner);
    if (!checkboxPath) return;
    element.on("change", () => store.set(checkboxPath, element.checked));
    store.on(checkboxPath, () => (element.checked = store.getBool(checkboxPath)), owner);
  }
  function add(given: unknown, owner: Keeper = plugin): void {
    const rows = headings
      .elementsOf(given, owner)
      .map((row) => ({ row, spec: elementSpec(context, row) }));
    for (const { row, spec } of rows) {
      const before = new Set(form.elements);
      context.own(form.addElements([spec]), owner);
      const element = form.elements.find((each) => !before.has(each));
      if (element) follow(element, row, owner);
    }
  }
  function setVisible(visible: boolean): void {
    form.visible = visible;
    emit(visible ? "show" : "hide");
  }
  function detach(): void {
    slot?.remove();
    emit("hide");
  }
  function attachTo(
    parent: HtmlElement,
    before?: { before(node: HtmlElement): void } | null,
  ): void {
    slot?.remove();
    slot = embed(parent, form);
    before?.before(slot);
    emit.sticky("draw", { html: slot });
    setVisible(true);
  }
  function toJson(): unknown {
    const json = form.toJson();
    return emit("serialize", { json }) || json;
  }

  plugin.load();
  plugin.on("unload", () => slot?.remove());
  add(options.form ?? []);
  const parent = options.html ?? options.container;
  if (parent) attachTo(parent);
  keeper?.addOther?.(() => plugin.unload());
  return extend(plugin, {
    ...elementMethods(context, form),
    add,
    attachTo,
    detach,
    reset: () => form.reset(),
    toJson,
    draw: (html?: HtmlElement) => void (html && !slot && attachTo(html)),
    show: () => setVisible(true),
    hide: () => setVisible(false),
    ...unsupported("Form", "getRect"),
    get container() {
      return slot;
    },
    validate: () => form.validate(),
  });
}
