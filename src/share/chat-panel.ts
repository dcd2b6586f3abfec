// The chat in a whole window: the host's, or an editing guest's.
import type { Canvas } from "../../widgets/canvas.ts";
import { Widget, type Hint } from "../../widgets/widget.ts";
import { Owner } from "../base/disposable.ts";
import { reportFailure } from "../base/errors.ts";
import { count } from "../base/values.ts";
import type { Panel } from "../features/layout/api.ts";
import type { Services } from "../kernel/plugin.ts";
import type { KeyEvent } from "../protocol/input.ts";
import { ChatBox, describeMessage } from "./chat-box.ts";
import type { Chat, Place } from "./chat.ts";

const NOTICE_MS = 8000;

type Needs = Pick<Services, "layout" | "notify" | "screen" | "tabManager" | "textEditors">;

class ChatView extends Widget {
  override focusable = true;
  override keyContexts = ["chat"];

  constructor(
    private readonly box: ChatBox,
    private readonly close: () => void,
  ) {
    super();
  }

  override paint(canvas: Canvas): void {
    canvas.text(1, 0, "Chat", "strong");
    const area = { x: 0, y: 1, width: this.width, height: this.height - 1 };
    this.box.paint(canvas.part(area), this.focused);
  }

  override onKey(key: KeyEvent): boolean {
    this.invalidate();
    if (key.name === "Escape") this.close();
    return key.name === "Escape" || this.box.onKey(key);
  }

  override onPaste(text: string): boolean {
    this.invalidate();
    this.box.onPaste(text);
    return true;
  }

  override hints(): Hint[] {
    return [...this.box.hints, { key: "Esc", label: "Close" }];
  }
}

export class ChatPanel extends Owner {
  readonly #panel: Panel;
  #unread = 0;

  constructor(
    { layout, notify, screen, tabManager, textEditors }: Needs,
    chat: Chat,
    name: string,
    report: (error: unknown) => void = reportFailure,
  ) {
    super();
    const here = (): Place | undefined => {
      const { tab, cursor } = textEditors.current ?? {};
      return tab?.path && cursor ? { path: tab.path, line: cursor.line } : undefined;
    };
    const goTo = ({ path, line }: Place): void =>
      void tabManager.open({ path, position: { line }, focus: true }).catch(report);
    const box = new ChatBox(chat, { name, here, goTo });
    const create = (): Widget => new ChatView(box, () => this.#panel.hide());
    this.#panel = this.own(
      layout.addPanel({ name: "chat", side: "right", share: 0.36, showAtStart: "never", create }),
    );
    const text = (): string | undefined =>
      this.#unread > 0 ? count(this.#unread, "message") : undefined;
    this.own(layout.addStatusItem({ order: 2, look: "accent", command: "chat", text }));
    this.own(
      chat.on("message", (message) => {
        screen.invalidate();
        if (this.#panel.isOpen) return;
        this.#unread++;
        notify.info(describeMessage(message), NOTICE_MS);
      }),
    );
  }

  toggle(): Promise<void> {
    this.#unread = 0;
    return this.#panel.toggle();
  }
}
