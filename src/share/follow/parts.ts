// The smaller parts of a follower's window.
import { spansWidth, type Canvas, type Span } from "../../../widgets/canvas.ts";
import { wrap } from "../../base/graphemes.ts";
import { clamp } from "../../base/values.ts";
import type { DebugSummary } from "../../features/debugger/api.ts";
import type { Tab } from "../../features/tabs/api.ts";
import type { Point } from "../../protocol/frame.ts";
import type { Scene } from "../scene.ts";
import { paintPicture } from "./picture.ts";

/** The host's open texts, with `current` in view. `other` stands for a tab that is no text. */
export function paintTitles(canvas: Canvas, scene: Scene, current?: Tab, other?: string): void {
  const titles = scene.texts.map(({ tab }): Span => {
    const text = ` ${scene.mask.hide(tab.title)}${tab.document.changed ? " ●" : ""} `;
    return { text, look: tab === current ? "focused" : "muted" };
  });
  if (other !== undefined) titles.unshift({ text: ` ${other} `, look: "focused" });
  const upToCurrent = titles.slice(0, titles.findIndex(({ look }) => look === "focused") + 1);
  canvas.spans(Math.min(0, canvas.width - spansWidth(upToCurrent)), 0, titles);
}

/** A rule with a title in it. */
export function paintHeading(canvas: Canvas, title: string): void {
  canvas.fill(0, 0, canvas.width, "divider", "─");
  if (title) canvas.spans(1, 0, [{ text: ` ${title} `, look: "strong" }]);
}

export function paintLocals(canvas: Canvas, { mask }: Scene, summary: DebugSummary): void {
  const { heading, crash, rows } = summary;
  const prose = (text: string, look: Span["look"]): Span[][] =>
    text ? wrap(mask.hide(text), canvas.width - 1).map((line) => [{ text: line, look }]) : [];
  const all = [...prose(heading, "strong"), ...prose(crash ?? "", "error"), ...rows];
  const more = all.length - canvas.height + 1;
  const shown = all.slice(0, more > 1 ? canvas.height - 1 : undefined);
  shown.forEach((spans, y) => canvas.spans(1, y, mask.hideSpans(spans)));
  if (more > 1) canvas.text(1, canvas.height - 1, `… ${more} more`, "muted");
}

/** Shows the diagram from `origin`, or else where it last changed. Gives the origin that it used. */
export function paintDiagram(canvas: Canvas, scene: Scene, origin?: Point): Point {
  const { width, height } = canvas;
  const { lines = [], spot } = scene.diagram?.(width - 1) ?? {};
  const widest = Math.max(0, ...lines.map(spansWidth));
  const wanted = origin ?? {
    x: spot && spot.x + spot.width >= width ? spot.x : 0,
    y: spot && spot.y >= height - 1 ? spot.y - (height >> 1) : 0,
  };
  const [x, y] = [
    clamp(wanted.x, 0, widest - width + 1),
    clamp(wanted.y, 0, lines.length - height),
  ];
  lines.slice(y, y + height).forEach((spans, row) => {
    canvas.spans(1 - x, row, scene.mask.hideSpans(spans), Infinity);
  });
  return { x, y };
}

/** The host's menus and dialogs. Each keeps its share of the room around it. */
export function paintOverlays(whole: Canvas, scene: Scene): void {
  for (const { rect, picture } of scene.overlays) {
    const { cols, rows } = scene.frame();
    const [width, height] = [
      Math.min(rect.width, whole.width),
      Math.min(rect.height, whole.height),
    ];
    const isCentred = Math.abs(cols - rect.width - 2 * rect.x) <= 1;
    const x = isCentred ? (whole.width - width) >> 1 : Math.min(rect.x, whole.width - width);
    const y = Math.round((rect.y * (whole.height - height)) / Math.max(1, rows - rect.height));
    paintPicture(whole.part({ x, y, width, height }), picture());
  }
}
