// `Dialog`, `Wizard` and `WizardPage`.
import { Label } from "../../widgets/label.ts";
import type { Stack } from "../../widgets/stack.ts";
import type { Listenable } from "../base/emitter.ts";
import type { Dialog, DialogOptions, Wizard, WizardPage } from "../features/dialogs/api.ts";
import type { Context, Keeper } from "./context.ts";
import { elementMethods, elementSpec, type Cloud9Element } from "./form-elements.ts";
import { extend, natives, unwrap } from "./objects.ts";
import { createPlugin, type Emit, type Plugin, type Relay } from "./plugin.ts";
import { cells, hasMarkup, plainText, textOf } from "./ui.ts";

interface Options extends Omit<DialogOptions, "elements"> {
  readonly name?: string;
  readonly elements?: readonly Cloud9Element[];
}

/** The options that stay as properties, and how each is put into tty9's terms. */
const PROPERTIES: Record<string, (value: unknown) => unknown> = {
  title: textOf,
  heading: plainText,
  left: (value) => cells(value, "width"),
  width: (value) => cells(value, "width"),
  top: (value) => cells(value, "height"),
  height: (value) => cells(value, "height"),
  zindex: Number,
  modal: Boolean,
  allowClose: Boolean,
  resizable: Boolean,
};

/** A dialog or a wizard's page. */
interface Drawable extends Listenable<{ draw: { content: Stack }; show: void; hide: void }> {
  readonly content: Stack;
}

/** Passes on `draw`, `show` and `hide`. What a listener did to the DOM is there for the focus. */
function follow(context: Context, native: Drawable, emit: Emit): { readonly html: unknown } {
  const view = native.content.add(context.services.ui.createHtml());
  const event = {
    get html() {
      return view.html;
    },
  };
  native.on("draw", () => emit.sticky("draw", event));
  native.on("show", () => {
    emit("show", {});
    view.refresh();
  });
  native.on("hide", () => emit("hide", {}));
  return event;
}

function dress(
  context: Context,
  dialog: Drawable & Omit<Dialog, "on" | "once">,
  plugin: Plugin,
  emit: Emit,
  options: Options,
): Plugin {
  const plainBody = dialog.content.add(new Label());
  const richBody = dialog.content.add(context.services.ui.createHtml());
  follow(context, dialog, emit);

  function showBody(body: unknown): void {
    const text = textOf(body);
    richBody.visible = hasMarkup(text);
    plainBody.text = richBody.visible ? "" : text;
    if (richBody.visible) richBody.html.innerHTML = text;
    richBody.refresh();
  }
  const values: Record<string, unknown> = { ...options };
  for (const name of [...Object.keys(PROPERTIES), "body"]) {
    const set = (value: unknown): void => {
      values[name] = value;
      if (name === "body") showBody(value);
      else dialog.configure({ [name]: PROPERTIES[name]?.(value) });
    };
    Object.defineProperty(plugin, name, { get: () => values[name], set, configurable: true });
    if (values[name] !== undefined) set(values[name]);
  }
  dialog.configure({ elements: options.elements?.map((each) => elementSpec(context, each)) });
  plugin.name = options.name ?? "";
  plugin.on("unload", () => dialog.hide());
  return extend(plugin, {
    ...elementMethods(context, dialog),
    get visible() {
      return dialog.visible;
    },
    show: () => dialog.show(),
    hide: () => dialog.hide(),
    queue: (prepare?: () => void) => context.answer(undefined, () => dialog.queue(prepare)),
  });
}

export function createDialog(
  context: Context,
  developer?: string,
  deps?: unknown,
  options: Options = {},
): object {
  const { plugin, emit } = createPlugin(context, developer, deps);
  return dress(context, context.services.dialogs.createDialog({}), plugin, emit, options);
}

const WIZARD_EVENTS = ["next", "previous", "cancel", "finish"] as const;
/** So that a wizard keeps one width from page to page. */
const WIZARD_PIXELS = 512;
const pages = new WeakMap<WizardPage, object>();

export function createWizard(
  context: Context,
  developer?: string,
  deps?: unknown,
  options: Options = {},
): object {
  const wizard = context.services.dialogs.createWizard({});
  const relay: Relay = (name, listener) => {
    const event = WIZARD_EVENTS.find((each) => each === name);
    return (
      event &&
      wizard.on(event, ({ activePage }) => unwrap(listener({ activePage: pages.get(activePage) })))
    );
  };
  const { plugin, emit } = createPlugin(context, developer, deps, relay);
  natives.set(plugin, wizard);
  for (const button of WIZARD_EVENTS) {
    Object.defineProperty(plugin, `show${button.charAt(0).toUpperCase()}${button.slice(1)}`, {
      get: () => wizard.isButtonShown(button),
      set: (shown) => wizard.showButtons({ [button]: Boolean(shown) }),
    });
    extend(plugin, { [button]: () => wizard[button]() });
  }
  return extend(dress(context, wizard, plugin, emit, { width: WIZARD_PIXELS, ...options }), {
    get startPage() {
      return wizard.startPage && pages.get(wizard.startPage);
    },
    set startPage(page: object | undefined) {
      wizard.startPage = unwrap(page);
      if (wizard.visible && !wizard.activePage) wizard.show();
    },
    get activePage() {
      return wizard.activePage && pages.get(wizard.activePage);
    },
    show: (reset?: unknown) => wizard.show(reset === true),
    gotoPage: (page: object) => wizard.gotoPage(unwrap(page)),
  });
}

export function createWizardPage(context: Context, { name = "" } = {}, owner?: Keeper): object {
  const wizard = owner && (natives.get(owner) as Wizard | undefined);
  if (!wizard) throw new Error("A WizardPage needs its wizard as the second argument");
  const page = wizard.addPage(name);
  const { plugin, emit } = createPlugin(context);
  const drawn = follow(context, page, emit);
  plugin.name = name;
  pages.set(page, plugin);
  natives.set(plugin, page);
  return extend(plugin, {
    get container() {
      return drawn.html;
    },
  });
}
