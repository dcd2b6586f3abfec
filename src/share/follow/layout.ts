// Where the parts of a follower's window go, by what the host is doing.
import type { Rect } from "../../../widgets/canvas.ts";
import { clamp } from "../../base/values.ts";
import type { Size } from "../../protocol/frame.ts";

/** From this width the diagram stands beside the source, and from the next so do the locals. */
const COLUMNS = { beside: 110, all: 160 };
const SIDE = { share: 0.32, least: 14, most: 40 };
const SOURCE_ROWS_ABOVE_DIAGRAM = 5;

export interface Wants {
  readonly chatRows: number;
  /** The rows that the console has filled. */
  readonly consoleRows: number | undefined;
  readonly consoleHasFocus: boolean;
  /** Those of Find, or of what else is under the host's text. */
  readonly barRows: number;
  /** The rows that it would fill at the window's width. */
  readonly diagramRows: number | undefined;
  /** The width of the host's panel, or `true` for the locals. */
  readonly side: number | boolean;
}

/** Those after `main` include the rule that sets them apart: their first row, or first column. */
export interface Places {
  readonly titles: Rect;
  readonly main: Rect;
  readonly side?: Rect;
  readonly diagram?: Rect;
  readonly bar?: Rect;
  readonly console?: Rect;
  readonly chat?: Rect;
}

export function layOut({ cols, rows }: Size, wants: Wants): Places {
  let main: Rect = { x: 0, y: 1, width: cols, height: rows - 1 };
  const takeRows = (wanted: number, least = 2): Rect | undefined => {
    const height = Math.min(wanted, main.height - 2);
    if (height < least) return undefined;
    main = { ...main, height: main.height - height };
    return { ...main, y: main.y + main.height, height };
  };
  const takeColumns = (width: number): Rect => {
    main = { ...main, width: main.width - width };
    return { ...main, x: main.x + main.width, width };
  };

  const chat = takeRows(wants.chatRows && wants.chatRows + 1);
  const { consoleRows, consoleHasFocus, diagramRows } = wants;
  const hasDiagram = diagramRows !== undefined;
  const share = hasDiagram ? 0.15 : !consoleHasFocus ? 0.3 : wants.side ? 0.45 : 0.6;
  const most = Math.floor(main.height * share);
  const console = takeRows(
    consoleRows === undefined ? 0 : Math.min(Math.max(consoleRows, 2) + 1, most),
  );
  const bar = takeRows(Math.min(wants.barRows, main.height >> 1), 1);
  const sideWidth = wants.side === true ? Math.round(cols * SIDE.share) : Number(wants.side) + 1;
  const side =
    wants.side && (!hasDiagram || cols >= COLUMNS.all)
      ? takeColumns(clamp(sideWidth, SIDE.least, Math.min(SIDE.most, cols >> 1)))
      : undefined;
  let diagram: Rect | undefined;
  if (hasDiagram && cols >= COLUMNS.beside) diagram = takeColumns(Math.round(main.width * 0.58));
  else if (hasDiagram) {
    const room = main.height - Math.max(SOURCE_ROWS_ABOVE_DIAGRAM, main.height >> 2);
    diagram = takeRows(Math.min(room, diagramRows + 1));
  }
  const titles = { x: 0, y: 0, width: cols, height: 1 };
  return { titles, main, side, diagram, bar, console, chat };
}
