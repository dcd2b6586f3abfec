import type { AnyPlugin, Services } from "../../kernel/plugin.ts";
import type { Broadcast } from "../broadcast.ts";
import type { Chat } from "../chat.ts";
import type { FileAccess } from "./access.ts";

export type HostServices = Pick<
  Services,
  "documents" | "machine" | "screen" | "settings" | "tabManager" | "workspace"
>;

/** What all the guests of one share have in common. */
export interface Room {
  readonly host: HostServices;
  /** Their account's. */
  readonly hostName: string;
  readonly machineName: string | undefined;
  readonly broadcast: Broadcast;
  readonly chat: Chat;
  /** The built-in plugins that an editing guest's window loads. */
  readonly guestPlugins: readonly AnyPlugin[];
}

/** What an editing guest's window may ask of their connection. */
export interface EditingGuest {
  readonly name: string;
  copy(text: string): void;
  follow(): void;
  leave(): void;
}

export interface PairContext extends Room {
  readonly guest: EditingGuest;
  readonly access: FileAccess;
  showConsole(): Promise<void>;
}
