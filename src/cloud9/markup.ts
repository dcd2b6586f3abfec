// The XML of an older extension: each `a:window` becomes a dialog, and each `id` a global.
import vm from "node:vm";
import type { ElementType } from "../../widgets/form/spec.ts";
import { parseXml, type HtmlElement } from "../../widgets/html/dom.ts";
import type { Context } from "./context.ts";
import { elementSpec, elementWrapper } from "./form-elements.ts";
import { notSupported } from "./objects.ts";
import { isTrue } from "./settings.ts";

const ELEMENTS: Record<string, ElementType> = {
  label: "label",
  text: "label",
  textbox: "textbox",
  textarea: "textarea",
  spinner: "spinner",
  checkbox: "checkbox",
  dropdown: "dropdown",
  button: "button",
  divider: "divider",
};
/** Only their content matters. */
const CONTAINERS = ["application", "vbox", "hbox", "bar", "frame", "table", "filler"];

type Scope = Record<string, unknown>;

function kindOf(node: HtmlElement): string {
  return node.localName.replace(/^.*:/, "").toLowerCase();
}

function contentOf(parent: HtmlElement): HtmlElement[] {
  return [...parent.children].flatMap((node) =>
    CONTAINERS.includes(kindOf(node)) ? contentOf(node) : [node],
  );
}

export function insertMarkup(context: Context, markup: string, scope: Scope): void {
  for (const node of contentOf(parseXml(markup))) {
    if (kindOf(node) !== "window") throw notSupported(`<${node.localName}> outside a window`);
    addWindow(context, node, scope);
  }
}

function addWindow(context: Context, window: HtmlElement, scope: Scope): void {
  const { dialogs } = context.services;
  const title = window.getAttribute("title") ?? "";
  const modal = isTrue(window.getAttribute("modal"));
  const dialog = dialogs.createDialog({ title, modal, allowClose: true });
  const form = dialog.content.add(dialogs.createForm([]));

  for (const node of contentOf(window)) {
    const type = ELEMENTS[kindOf(node)];
    if (!type) throw notSupported(`<${node.localName}> in markup`);
    const attribute = (name: string): string | undefined => node.getAttribute(name) ?? undefined;
    const [id, handler] = [attribute("id"), attribute("onclick")];
    const spec = elementSpec(context, {
      type,
      id,
      defaultValue: attribute("value") ?? attribute("checked"),
      caption: attribute("caption") ?? attribute("label") ?? node.textContent.trim(),
      default: attribute("default") !== undefined,
      ...(type === "spinner" && {
        min: Number(attribute("min") ?? 0),
        max: Number(attribute("max") ?? Infinity),
      }),
      items: [...node.children].map((item) => ({
        caption: item.textContent,
        value: item.getAttribute("value"),
      })),
      onclick: handler
        ? (vm.compileFunction(handler, [], { contextExtensions: [scope] }) as () => unknown)
        : undefined,
    });
    if (type === "button") dialog.configure({ elements: [spec] });
    else form.addElements([spec]);
    const element = id && (dialog.getElement(id) ?? form.getElement(id));
    if (id && element) scope[id] = context.get(elementWrapper)(element);
  }

  const [show, hide] = [(): void => dialog.show(), (): void => dialog.hide()];
  if (window.id) scope[window.id] = { show, hide, close: hide, destroy: () => dialog.dispose() };
  if (isTrue(window.getAttribute("visible"))) show();
}
