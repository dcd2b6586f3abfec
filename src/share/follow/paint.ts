// Puts a follower's window together from the host's scene.
import { Canvas, type Rect } from "../../../widgets/canvas.ts";
import { blankFrame, type Point, type ScreenFrame, type Size } from "../../protocol/frame.ts";
import type { ChatBox } from "../chat-box.ts";
import type { ChatMessage } from "../chat.ts";
import type { OpenText, Scene } from "../scene.ts";
import { layOut } from "./layout.ts";
import { paintDiagram, paintHeading, paintLocals, paintOverlays, paintTitles } from "./parts.ts";
import { paintPicture, rewrap } from "./picture.ts";
import type { SourceView } from "./source.ts";

const CHAT_ROWS = { open: 8, unread: 2 };

/** A follower who looks around the diagram, or a picture that is too large. */
export interface Looking {
  readonly at: "diagram" | "picture";
  origin: Point | undefined;
}

/** What the follower has chosen to look at. */
export interface Choice {
  readonly text: OpenText | undefined;
  readonly source: SourceView | undefined;
  readonly looking: Looking | undefined;
  readonly chatBox: ChatBox;
  readonly isChatting: boolean;
  readonly unread: readonly ChatMessage[];
}

/** `main` is where the text or picture went. */
export function paintWindow(
  scene: Scene,
  size: Size,
  { text, source, looking, chatBox, isChatting, unread: messages }: Choice,
): { frame: ScreenFrame; main: Rect } {
  const frame = blankFrame(size);
  const whole = new Canvas(frame, scene.theme, { x: 0, y: 0, width: size.cols, height: size.rows });
  if (scene.theme.text) whole.clear();
  const picture = !text && scene.main && "picture" in scene.main ? scene.main : undefined;
  // One who reads alone gets the room of what the host is doing.
  const followed = looking || source?.reading ? undefined : scene;
  const console = followed?.console;
  const output = console && rewrap(console.picture(), size.cols);
  const bar = followed?.bar && rewrap(followed.bar.picture(), size.cols);
  const panel = followed?.panel?.picture();
  const debugging = looking ? undefined : scene.debugging();
  const unread = chatBox.rowsOf(messages, size.cols - 1, CHAT_ROWS.unread);
  const places = layOut(size, {
    chatRows: isChatting ? CHAT_ROWS.open : unread.length,
    consoleRows: output?.rows,
    consoleHasFocus: console?.hasFocus ?? false,
    barRows: bar?.rows ?? 0,
    diagramRows: followed?.diagram?.(size.cols - 1).lines.length,
    side: panel?.cols ?? debugging !== undefined,
  });
  const below = (rect: Rect, title: string): Canvas => {
    paintHeading(whole.part(rect), title);
    return whole.part({ ...rect, y: rect.y + 1, height: rect.height - 1 });
  };
  const beside = (rect: Rect): Canvas => {
    for (let y = 0; y < rect.height; y++) whole.text(rect.x, rect.y + y, "│", "divider");
    return whole.part({ ...rect, x: rect.x + 1, width: rect.width - 1 });
  };

  const main = whole.part(places.main);
  if (looking?.at === "diagram") {
    paintTitles(whole.part(places.titles), scene, undefined, "Diagram");
    looking.origin = paintDiagram(main, scene, looking.origin);
  } else {
    paintTitles(whole.part(places.titles), scene, text?.tab, picture?.title);
    if (text) source?.paint(main, scene, text);
    else if (picture) paintPicture(main, picture.picture(), looking?.origin);
    else main.text(1, 1, "No file is open.", "muted");
  }
  if (places.side && panel) paintPicture(beside(places.side), panel);
  else if (places.side && debugging) paintLocals(beside(places.side), scene, debugging);
  if (places.diagram) {
    const { diagram } = places;
    paintDiagram(diagram.x > 0 ? beside(diagram) : below(diagram, "Diagram"), scene);
  }
  if (places.bar && bar) paintPicture(whole.part(places.bar), bar);
  if (places.console && console && output) {
    const canvas = below(places.console, console.title);
    const end = Math.min(output.cursor?.y ?? Infinity, output.rows - canvas.height);
    const chosen = output.lines.findLastIndex(({ styles }) => styles.includes(scene.theme.focused));
    const middle = (output.cursor?.y ?? chosen) - (canvas.height >> 1);
    paintPicture(canvas, output, { x: 0, y: console.isList ? middle : end });
  }
  if (followed && !isChatting) paintOverlays(whole, scene);
  const chat = places.chat && below(places.chat, "Chat");
  if (chat && isChatting) chatBox.paint(chat, true);
  else unread.forEach((row, y) => chat?.text(1, y, row.text));
  return { frame, main: places.main };
}
