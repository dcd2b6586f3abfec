// `Panel` and `DebugPanel`.
import { Button, Control } from "../../widgets/button.ts";
import type { Span } from "../../widgets/canvas.ts";
import { Checkbox } from "../../widgets/form/controls.ts";
import { widgetFor } from "../../widgets/html/controls.ts";
import type { Line } from "../../widgets/html/lines.ts";
import { Label } from "../../widgets/label.ts";
import type { MenuEntry } from "../../widgets/menu.ts";
import { Page } from "../../widgets/page.ts";
import { Stack } from "../../widgets/stack.ts";
import type { Widget } from "../../widgets/widget.ts";
import { lazy } from "../base/async.ts";
import type { Registration } from "../base/disposable.ts";
import { reportFailure } from "../base/errors.ts";
import { clamp } from "../base/values.ts";
import type { DebugRow } from "../features/debugger/api.ts";
import { commands, type Cloud9Command } from "./commands.ts";
import type { Context } from "./context.ts";
import { NodeList } from "./list.ts";
import { VIEW_MENU_ORDER } from "./menus.ts";
import { extend } from "./objects.ts";
import { createPlugin } from "./plugin.ts";
import { cells } from "./ui.ts";

interface Options {
  readonly caption?: string;
  readonly index?: number;
  readonly where?: string;
  readonly width?: number;
}

/** A panel's pixels are a share of a screen this many cells wide. */
const USUAL_COLUMNS = 120;
const AFTER_BUILT_IN_SECTIONS = 500;

export function createPanel(
  context: Context,
  developer?: string,
  deps?: unknown,
  options: Options = {},
): object {
  const { layout, menus, ui } = context.services;
  const { caption = "Panel", where, width } = options;
  const { plugin, emit } = createPlugin(context, developer, deps);
  const view = ui.createHtml();
  const panel = layout.addPanel({
    name: `cloud9:${caption}`,
    side: where === "right" ? "right" : "left",
    share: clamp((cells(width, "width") ?? 30) / USUAL_COLUMNS, 0.15, 0.5),
    showAtStart: "never",
    create() {
      emit.sticky("draw", { html: view.html, aml: { $ext: view.html } });
      view.refresh();
      return new Page(new Stack([new Label(caption, "heading"), view]));
    },
  });

  function show(): void {
    const wasOpen = panel.isOpen;
    panel.focus().then(() => wasOpen || emit("show", {}), reportFailure);
  }
  function hide(): void {
    if (!panel.isOpen) return;
    panel.hide();
    emit("hide", {});
  }
  const toggle = (): void => (panel.isOpen ? hide() : show());

  context.own(panel, plugin);
  const entries = (): MenuEntry[] => [{ label: caption, checked: panel.isOpen, run: toggle }];
  context.own(menus.addEntries("View", VIEW_MENU_ORDER, entries), plugin);
  return extend(plugin, {
    caption,
    show,
    hide,
    get active() {
      return panel.isOpen;
    },
    setCommand: (command: Omit<Cloud9Command, "exec">) =>
      context.get(commands).addCommand({ ...command, exec: toggle }, plugin),
  });
}

export function createDebugPanel(
  context: Context,
  developer?: string,
  deps?: unknown,
  options: Options = {},
): object {
  const { debugger: debug, ui } = context.services;
  const { caption = "Plugin", index = AFTER_BUILT_IN_SECTIONS } = options;
  const { plugin, emit } = createPlugin(context, developer, deps);
  const view = ui.createHtml();
  const draw = lazy(() => {
    emit.sticky("draw", { html: view.html, aml: { $ext: view.html } });
    view.refresh();
    view.events.on("change", () => debug.redraw());
  });
  function rows(): DebugRow[] {
    draw();
    return view.lines.flatMap(rowsOf);
  }

  let section: Registration | undefined;
  function hide(): void {
    section?.dispose();
  }
  function show(): void {
    hide();
    section = context.own(debug.registerSection({ caption, index, rows }), plugin);
  }
  show();
  return extend(plugin, { caption, show, hide });
}

/** The debugger's panel is one list: a line is a row, and Enter operates its first control. */
function rowsOf({ indent, pieces }: Line, line: number): DebugRow[] {
  const parts = pieces.map((piece) => ("element" in piece ? widgetFor(piece.element) : piece));
  const list = parts.find((part) => part instanceof NodeList);
  if (list) {
    return list.items.map(({ text, depth, expanded }, index) => ({
      id: `${line}/${index}`,
      spans: [{ text }],
      depth,
      expanded,
      activate: () => list.choose(index),
    }));
  }
  const control = parts.find((part) => part instanceof Control);
  const spans = parts.map((part) => ("bounds" in part ? spanFor(part) : part));
  return [
    { id: String(line), depth: indent >> 1, spans, activate: control && (() => control.press()) },
  ];
}

function spanFor(widget: Widget): Span {
  if (widget instanceof Button) return { text: widget.caption, look: "link" };
  if (widget instanceof Checkbox) {
    return { text: `[${widget.checked ? "x" : " "}] ${widget.caption}` };
  }
  return widget.focusTargets.length > 0
    ? { text: "[input is not supported here]", look: "muted" }
    : { text: "" };
}
