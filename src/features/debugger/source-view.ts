// Shows a pause in the editor: the line, and the values beside the lines.
import type { Span } from "../../../widgets/canvas.ts";
import { Owner } from "../../base/disposable.ts";
import type { Frame } from "../../debug/data.ts";
import { factsOf, isCheap } from "../../debug/pause.ts";
import type { LineDecoration } from "../editor/api.ts";
import type { Tab } from "../tabs/api.ts";
import type { Context } from "./context.ts";
import type { CrashReport } from "./crash.ts";
import type { Inspection, VariableNode } from "./inspector.ts";
import { abbreviate, placeNames } from "./line-values.ts";

const MAX_VALUE_WIDTH = 24;
/** Above a problem's mark on the same line. */
const PRIORITY = 100;

export class SourceView {
  #marks = new Owner();

  constructor(private readonly context: Context) {}

  /** The frame's file, in a tab that is not yet shown. Nothing where it cannot be read. */
  async load(frame: Frame | undefined): Promise<Tab | undefined> {
    const { tabManager } = this.context;
    const path = frame?.path;
    if (path === undefined) return undefined;
    const existing = tabManager.findTab(path);
    if (existing?.document.ready) return existing;
    const pane = tabManager.currentFileTab?.pane;
    return tabManager.open({ path, pane, active: false }).catch(() => undefined);
  }

  /** Brings the frame's line into view, unless that would hide another view of the pause. */
  async reveal(tab: Tab, { line }: Frame): Promise<void> {
    const inFront = tab.pane.activeTab?.editorType;
    if (this.context.views.some(({ editorType }) => editorType === inFront)) return;
    const column = Math.max(0, lineOf(tab, line).search(/\S/));
    await this.context.tabManager.open({
      path: tab.path,
      position: { line, column },
      active: true,
    });
  }

  mark(inspection: Inspection, tab: Tab | undefined, crash: CrashReport | undefined): void {
    this.clear();
    const { frame, pause, scopes } = inspection;
    const path = frame?.path;
    if (!frame || path === undefined || !tab) return;
    const add = (line: number, decoration: LineDecoration): void => {
      const mark = this.context.textEditors.markLine(path, line, {
        ...decoration,
        priority: PRIORITY,
      });
      this.#marks.own(mark);
    };
    const isPlace = frame === pause.place;
    if (crash && isPlace) {
      const values = crash.values.map((variable) => ({ key: "", variable, changed: false }));
      add(frame.line, {
        sign: { text: "▶", look: "error", column: 1 },
        look: "errorBanner",
        note: noteOf(values),
      });
      return;
    }
    const locals = scopes.flatMap(({ scope, variables = [] }) => (isCheap(scope) ? variables : []));
    const known = locals.filter(({ variable }) => {
      const { uninitialized, shadowed } = factsOf(variable);
      return this.context.showsValues() && !uninitialized && !shadowed;
    });
    const byName = new Map(known.map((node) => [node.variable.name, node]));
    const placed = placeNames(new Set(byName.keys()), frame, (line) => lineOf(tab, line));
    const noteAt = (line: number): Span[] =>
      noteOf((placed.get(line) ?? []).flatMap((name) => byName.get(name) ?? []));
    for (const line of placed.keys()) if (line !== frame.line) add(line, { note: noteAt(line) });
    add(frame.line, {
      sign: { text: isPlace ? "▶" : "▷", look: "success", column: 1 },
      look: isPlace ? "pausedLine" : "current",
      note: noteAt(frame.line),
    });
  }

  clear(): void {
    this.#marks.dispose();
    this.#marks = new Owner();
  }
}

export function lineOf({ document }: Tab, line: number): string {
  const { text } = document.buffer;
  return line < text.lines ? text.line(line + 1).text : "";
}

function noteOf(nodes: readonly VariableNode[]): Span[] {
  const pairs = nodes.map(
    ({ variable: { name, value } }) => `${name}: ${abbreviate(value, value.startsWith("0x") ? 0 : MAX_VALUE_WIDTH)}`,
  );
  return pairs.length > 0 ? [{ text: pairs.join(", "), look: "muted" }] : [];
}
