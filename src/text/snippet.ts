// Snippets in TextMate's syntax, which Ace and language servers share, and their tab stops.
import { EditorSelection, type ChangeDesc } from "@codemirror/state";
import type { Disposable } from "../base/disposable.ts";
import type { TextSpan } from "./folds.ts";
import type { EditSession } from "./session.ts";

const MAX_DEPTH = 32;

/** Text, or a tab stop or variable with its default. */
type Part = string | { readonly name: string; readonly inner: readonly Part[] };

/** An escape; `$1`; `${1|a,b|}`; `${1/a/b/}`; the start of `${1}` or `${1:…}`; any character. */
const TOKEN =
  /\\([$}\\`])|\$(\d+|[A-Z_]+)|\$\{(\w+)(?:\|([^,|]*)[^|]*\||(?:\/(?:\\.|[^/\\])*){2}\/\w*)\}|\$\{(\w+)(?::|(?=\}))|[^]/g;

function parse(template: string): Part[] {
  const root: Part[] = [];
  const open = [root];
  for (const [token, escaped, bare, closed, choice = "", opened] of template.matchAll(TOKEN)) {
    const parts = open.at(-1) ?? root;
    const name = bare ?? closed;
    if (name) parts.push({ name, inner: [...choice] });
    else if (opened && open.length < MAX_DEPTH) {
      const inner: Part[] = [];
      parts.push({ name: opened, inner });
      open.push(inner);
    } else if (token === "}" && open.length > 1) open.pop();
    else parts.push(escaped ?? token);
  }
  return root;
}

export interface SnippetSurroundings {
  /** Goes after each line end. */
  readonly indent?: string;
  /** Stands for each tab. */
  readonly indentUnit?: string;
  readonly variables?: Readonly<Record<string, string | undefined>>;
}

export interface Expansion {
  readonly text: string;
  /** In the order of their visits. A stop has a span for each place that repeats it. */
  readonly stops: readonly (readonly TextSpan[])[];
}

/** The last stop is `$0`, or else the end. A choice gives its first item, and transforms do nothing. */
export function expandSnippet(
  template: string,
  { indent = "", indentUnit = "\t", variables = {} }: SnippetSurroundings = {},
): Expansion {
  const parts = parse(template.replaceAll("\r\n", "\n"));
  const defaults = new Map<string, string>();
  function plain(part: Part): string {
    if (typeof part === "string") {
      return part === "\n" ? part + indent : part === "\t" ? indentUnit : part;
    }
    const value = Object.hasOwn(variables, part.name) && variables[part.name];
    const text = value || part.inner.map(plain).join("");
    if (text && !defaults.has(part.name)) defaults.set(part.name, text);
    return text;
  }
  parts.forEach(plain);

  let text = "";
  const spans = new Map<number, TextSpan[]>();
  function write(part: Part): void {
    if (typeof part === "string" || !/^\d+$/.test(part.name)) return void (text += plain(part));
    const from = text.length;
    if (part.inner.length > 0) part.inner.forEach(write);
    else text += defaults.get(part.name) ?? "";
    const order = Number(part.name) || Number.MAX_VALUE;
    spans.set(order, [...(spans.get(order) ?? []), { from, to: text.length }]);
  }
  parts.forEach(write);
  if (!spans.has(Number.MAX_VALUE)) {
    spans.set(Number.MAX_VALUE, [{ from: text.length, to: text.length }]);
  }
  return { text, stops: [...spans].sort(([a], [b]) => a - b).map(([, stop]) => stop) };
}

const active = new WeakMap<EditSession, TabStops>();

/** They last until the last is reached, or the cursor leaves the current one. */
class TabStops implements Disposable {
  #index = 0;
  readonly #edits: Disposable;

  constructor(
    private readonly session: EditSession,
    private stops: Expansion["stops"],
  ) {
    this.#edits = session.buffer.on("change", ({ changes }) => this.#map(changes));
  }

  get holdsCursor(): boolean {
    const { head } = this.session.state.selection.main;
    return this.stops[this.#index]?.some(({ from, to }) => from <= head && head <= to) ?? false;
  }

  move(step: number): void {
    this.#index = Math.max(0, this.#index + step);
    const ranges = this.stops[this.#index]?.map(({ from, to }) => EditorSelection.range(from, to));
    if (this.#index >= this.stops.length - 1) this.dispose();
    const selection = ranges && EditorSelection.create(ranges);
    this.session.dispatch(this.session.state.update({ selection, scrollIntoView: true }));
  }

  dispose(): void {
    this.#edits.dispose();
    active.delete(this.session);
  }

  /** Text typed at an edge belongs to the current stop, and not to its neighbours. */
  #map(changes: ChangeDesc): void {
    this.stops = this.stops.map((stop, index) =>
      stop.map((span) => {
        const grows = index === this.#index;
        const from = changes.mapPos(span.from, grows ? -1 : 1);
        return { from, to: Math.max(from, changes.mapPos(span.to, grows ? 1 : -1)) };
      }),
    );
  }
}

/** Replaces `range`, or else the selection, and selects the first tab stop. */
export function insertSnippet(
  session: EditSession,
  template: string,
  range: TextSpan = session.state.selection.main,
  variables?: SnippetSurroundings["variables"],
): void {
  const { from, to } = range;
  const line = session.state.doc.lineAt(from);
  const indent = /^[ \t]*/.exec(line.text.slice(0, from - line.from))?.[0];
  const { indentUnit } = session.options;
  const { text, stops } = expandSnippet(template, { indent, indentUnit, variables });
  active.get(session)?.dispose();
  session.dispatch(
    session.state.update({ changes: { from, to, insert: text }, userEvent: "input.snippet" }),
  );
  const placed = stops.map((stop) =>
    stop.map((it) => ({ from: from + it.from, to: from + it.to })),
  );
  const tabStops = new TabStops(session, placed);
  active.set(session, tabStops);
  tabStops.move(0);
}

export function isInSnippet(session: EditSession): boolean {
  return active.get(session)?.holdsCursor ?? false;
}

/** Tab and Shift-Tab go from stop to stop. Escape ends that, and keeps its usual meaning too. */
export function takeSnippetKey(session: EditSession, key: string): boolean {
  if (key === "Escape" || !isInSnippet(session)) active.get(session)?.dispose();
  const stops = key === "Tab" || key === "Shift-Tab" ? active.get(session) : undefined;
  stops?.move(key === "Tab" ? 1 : -1);
  return stops !== undefined;
}
