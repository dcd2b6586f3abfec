// The elements of a form, of Preferences, and of a dialog's button bar.
import path from "node:path/posix";
import type { FormElement } from "../../widgets/form/element.ts";
import type { ElementSpec } from "../../widgets/form/spec.ts";
import type { HtmlElement } from "../../widgets/html/dom.ts";
import type { Widget } from "../../widgets/widget.ts";
import { isRecord } from "../base/values.ts";
import { normalizeKeys } from "../kernel/key-syntax.ts";
import type { Context } from "./context.ts";
import { extend, notSupported, wrapping } from "./objects.ts";
import { createEvents, only, relayOf, type Cloud9Listener } from "./plugin.ts";
import { isTrue, settings } from "./settings.ts";
import { cells, plainText } from "./ui.ts";

/** Sizes are in pixels, captions are HTML, and `node` is a DOM node. */
export interface Cloud9Element extends Partial<Omit<ElementSpec, "node" | "onclick">> {
  /** The setting that holds its value. */
  readonly path?: string;
  readonly setting?: string;
  readonly checkboxPath?: string;
  readonly src?: string;
  readonly node?: HtmlElement;
  readonly onclick?: Cloud9Listener;
}

/** Has only the keys that are given, since it also serves for updates. */
export function elementSpec(context: Context, given: Cloud9Element): ElementSpec {
  const { node, src, hotkey, onclick, caption, values, ...rest } = given;
  const spec: { -readonly [Key in keyof ElementSpec]?: ElementSpec[Key] } = rest;
  if ("width" in given) spec.width = cells(given.width, "width");
  if ("height" in given) spec.height = cells(given.height, "height");
  if (caption !== undefined || src) spec.caption = plainText(caption ?? path.basename(src ?? ""));
  if (values) {
    spec.values = typeof values === "string" ? (String(values).split("|") as never) : values;
  }
  if (hotkey) spec.hotkey = keyOrNothing(context, hotkey);
  if (onclick) spec.onclick = () => onclick({});
  if (node) spec.node = widgetAround(context, node);
  return { ...spec, ...binding(context, given) } as ElementSpec;
}

function keyOrNothing(context: Context, written: string): string | undefined {
  // To Cloud9, `N` is the key and not the capital.
  if (written.length === 1) return written.toLowerCase();
  try {
    return normalizeKeys(written);
  } catch {
    context.note(`The hotkey ${written} is not a key that tty9 knows.`);
    return undefined;
  }
}

function widgetAround(context: Context, node: HtmlElement): Widget {
  if (node.nodeType === undefined) throw notSupported("A custom element whose node is no DOM node");
  const view = context.services.ui.createHtml();
  view.html.appendChild(node);
  view.refresh();
  return view;
}

export function binding(context: Context, element: Cloud9Element): Partial<ElementSpec> {
  const { setting, path = setting, type, values, defaultValue, onchange, checkboxPath } = element;
  if (!path) return {};
  const store = context.get(settings);
  const stored = store.get(path);
  const value = stored === "" ? defaultValue : stored;
  return {
    defaultValue: type?.startsWith("checkbox") && !values ? isTrue(value) : value,
    ...(checkboxPath && { defaultCheckboxValue: store.getBool(checkboxPath) }),
    onchange(event) {
      store.set(path, event.value);
      onchange?.(event);
    },
  };
}

/** What `getElement` gives: the properties and methods of Cloud9's widgets. */
export function elementWrapper(context: Context): (element: FormElement) => object {
  return wrapping((element: FormElement) => {
    const setAttribute = (name: string, value: unknown): void =>
      element.update(elementSpec(context, { [name]: value }));
    const relay = relayOf(element, (event) => event ?? {}, { afterchange: "change" });
    const names = "change afterchange click input";
    const wrapper = extend(
      createEvents(context, only(context, "a form's element", names, relay)).api,
      {
        setAttribute,
        setCaption: (caption: string) => setAttribute("caption", caption),
        getValue: () => element.value,
        setValue: (value: unknown) => setAttribute("value", value),
        show: () => setAttribute("visible", true),
        hide: () => setAttribute("visible", false),
        enable: () => setAttribute("disabled", false),
        disable: () => setAttribute("disabled", true),
        focus: () => element.widget.focus(),
      },
    );
    for (const name of ["value", "checked", "visible", "caption", "disabled"] as const) {
      Object.defineProperty(wrapper, name, {
        get: () => (name === "caption" || name === "disabled" ? element.spec[name] : element[name]),
        set: (value) => setAttribute(name, value),
      });
    }
    return wrapper;
  });
}

interface ElementHolder {
  getElement(id: string): FormElement | undefined;
  update(changes: readonly Partial<ElementSpec>[]): void;
}

export function elementMethods(context: Context, holder: ElementHolder): object {
  return {
    update(changes: readonly Cloud9Element[]) {
      for (const { name, id = name ?? "" } of changes) {
        if (!holder.getElement(id)) context.note(`update found no element called ${id}.`);
      }
      holder.update(changes.map((change) => elementSpec(context, change)));
    },
    getElement(id: string, callback?: Cloud9Listener) {
      const element = holder.getElement(id);
      const wrapper = element && context.get(elementWrapper)(element);
      if (wrapper) callback?.(wrapper);
      else context.note(`getElement found no element called ${id}.`);
      return wrapper;
    },
  };
}

/** Sections hold headings, which hold elements by their titles. Each may have a `position`. */
export function branches(tree: unknown): [string, Record<string, unknown>][] {
  const entries = Object.entries(isRecord(tree) ? tree : {});
  return entries
    .filter((entry): entry is [string, Record<string, unknown>] => isRecord(entry[1]))
    .sort(([, a], [, b]) => Number(a.position ?? 0) - Number(b.position ?? 0));
}
