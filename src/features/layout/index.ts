import { addTo } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import { valueAt } from "../../base/values.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import type { Layout, PanelDefinition } from "./api.ts";
import { Banners } from "./banners.ts";
import { SidePanel, type Side } from "./side.ts";
import { StatusLine } from "./status-line.ts";
import { Workbench } from "./workbench.ts";

export default definePlugin({
  name: "layout",
  consumes: ["screen", "commands", "keymaps", "input", "notify", "window"],
  provides: ["layout"],
  setup(imports, plugin) {
    const { screen, commands, input, notify, window } = imports;
    const { state } = window;
    const repaint = (): void => screen.invalidate();
    const statusLine = new StatusLine(imports);
    const workbench = screen.add(
      new Workbench(statusLine, () => {
        repaint();
        state.changed();
      }),
    );
    const banners = screen.add(new Banners());
    plugin.onDispose(() => [workbench, banners].forEach((widget) => widget.remove()));

    for (const notice of notify.history) banners.show(notice);
    notify.on("show", (notice) => banners.show(notice));
    notify.on("hide", (notice) => banners.hide(notice));
    input.on("input", (event) => banners.noteInput(event));

    const stored = state.get("layout");
    for (const name of ["left", "right"] as const) {
      workbench[name].columns = Number(valueAt(stored, [name, "columns"])) || undefined;
    }
    const stateOf = ({ panels, front, columns }: Side): object => {
      const lasting = [front, ...panels].find((it) => it && it.definition.showAtStart !== "never");
      return { panel: lasting?.definition.name, columns };
    };
    state.track("layout", () => ({
      left: stateOf(workbench.left),
      right: stateOf(workbench.right),
    }));

    function wasOpen({ name, side, showAtStart }: PanelDefinition): boolean {
      if (stored === undefined) return showAtStart === "always" && !window.temporary;
      return showAtStart !== "never" && valueAt(stored, [side, "panel"]) === name;
    }

    const focusedSide = (): Side | undefined =>
      [workbench.left, workbench.right].find((side) => side.hasFocus);
    const isAvailable = (): boolean => focusedSide() !== undefined;
    commands.addCommands("Panes and panels", [
      {
        name: "nextpanel",
        title: "Next Panel on This Side",
        isAvailable: () => (focusedSide()?.panels.length ?? 0) > 1,
        exec: () => focusedSide()?.focusNext(),
      },
      {
        name: "widenpanel",
        title: "Widen Panel",
        isAvailable,
        exec: () => focusedSide()?.widen(2),
      },
      {
        name: "narrowpanel",
        title: "Narrow Panel",
        isAvailable,
        exec: () => focusedSide()?.widen(-2),
      },
    ]);

    const layout: Layout = {
      top: workbench.top,
      centre: workbench.centre,
      get centreOnly() {
        return workbench.centreOnly;
      },
      set centreOnly(centreOnly) {
        workbench.centreOnly = centreOnly;
        repaint();
      },
      get hintedCommands() {
        return statusLine.currentHints.flatMap((hint) => ("command" in hint ? hint.command : []));
      },
      get noticeRows() {
        // They are laid out after the centre, which is what asks.
        banners.arrange();
        return banners.height;
      },
      addPanel(definition) {
        const panel = new SidePanel(definition, workbench[definition.side], input);
        if (wasOpen(definition)) panel.show().catch(reportFailure);
        return panel;
      },
      addStatusItem: (item) => addTo(statusLine.items, item, repaint),
      keepClear: (widget) => addTo(banners.keptClear, widget),
      watchInput: (listener) => input.on("input", (event) => void listener(event)),
      addHints: (hints) => addTo(statusLine.hintSources, hints, repaint),
    };
    return { layout };
  },
});
