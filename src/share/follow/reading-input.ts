// The keys and the mouse of a follower who reads by themselves. Each gives whether it had a use.
import { contains, type Rect } from "../../../widgets/canvas.ts";
import type { MouseEvent } from "../../protocol/input.ts";
import type { SourceView } from "./source.ts";

const WHEEL_ROWS = 3;

export function readByKey(source: SourceView, name: string): boolean {
  const key = name.replace(/^(Ctrl-|Shift-)+(?=Up|Down|Page|Home|End)/, "");
  const way = /Up|Home/.test(key) ? -1 : 1;
  const select = (): unknown => (source.read().anchor ??= source.read().cursor);
  if (name.includes("Shift-") && key !== name) select();
  if (key === "Up" || key === "Down") source.move(way, false);
  else if (key.startsWith("Page")) source.move(way * Math.max(1, source.height - 1), true);
  else if (key === "Home" || key === "End") source.moveToEnd(way);
  else if (key === "Left" || key === "Right") source.read();
  else if (key === "Space" && source.reading?.anchor === undefined) select();
  else if (key === "Space") source.read().anchor = undefined;
  else if (key === "Ctrl-A") source.reading = { anchor: 0, cursor: Infinity };
  else return false;
  return true;
}

/** `place` is where the text is in the window. */
export function readByMouse(source: SourceView, place: Rect, event: MouseEvent): boolean {
  const { action } = event;
  if (action.startsWith("wheel")) {
    source.move(action === "wheelUp" ? -WHEEL_ROWS : WHEEL_ROWS, true);
    return true;
  }
  if (action === "drag" && source.reading) source.reading.anchor ??= source.reading.cursor;
  else if (action === "down" && contains(place, event)) source.read().anchor = undefined;
  else return false;
  source.moveToRow(event.y - place.y);
  return true;
}
