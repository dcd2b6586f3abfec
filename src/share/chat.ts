import { Emitter } from "../base/emitter.ts";
import { UserError } from "../base/errors.ts";
import type { Documents, LineMark } from "../features/documents/api.ts";

export const MAX_MESSAGE_LENGTH = 500;
const KEPT_MESSAGES = 200;
const RATE = { most: 5, withinMs: 10_000 };

export interface Place {
  readonly path: string;
  readonly line: number;
}

export interface ChatMessage {
  /** An account's name, as the system vouches for it. */
  readonly from: string;
  readonly text: string;
  /** It follows its line through edits. */
  readonly place: LineMark | undefined;
  readonly sentAt: number;
}

/** The messages of one share. They are stored nowhere, and end with it. */
export class Chat extends Emitter<{ message: ChatMessage }> {
  /** The oldest first. */
  readonly messages: ChatMessage[] = [];

  constructor(private readonly documents: Pick<Documents, "markLine">) {
    super();
  }

  post(from: string, text: string, at?: Place): void {
    const sentAt = performance.now();
    const recent = this.messages.filter(
      (it) => it.from === from && sentAt - it.sentAt < RATE.withinMs,
    );
    if (recent.length >= RATE.most) throw new UserError("Too many messages. Wait a moment.");
    const place = at && this.documents.markLine(at.path, at.line, {});
    const message = { from, text: text.slice(0, MAX_MESSAGE_LENGTH), place, sentAt };
    if (this.messages.push(message) > KEPT_MESSAGES) this.messages.shift()?.place?.dispose();
    this.emit("message", message);
  }

  dispose(): void {
    for (const { place } of this.messages.splice(0)) place?.dispose();
  }
}
