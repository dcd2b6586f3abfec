// The bottom line of a guest's terminal.
import { truncate } from "../base/graphemes.ts";
import type { Follower } from "./follow/follower.ts";
import type { Guest } from "./api.ts";
import type { Room } from "./pair/context.ts";

/** Their own window, a picture of the host's whole screen, or their editor. */
export type GuestView = "following" | "screen" | "editing";

interface Seat extends Guest {
  readonly hasKeyboard: boolean;
  readonly view: GuestView;
  readonly follower: Follower;
}

/** As many of the keys as fit. */
export function footerOf(guest: Seat, { hostName, broadcast }: Room, cols: number): string {
  const { view, follower } = guest;
  const { scene } = broadcast;
  if (guest.hasKeyboard) return ` You have the keyboard, as ${hostName}.  Ctrl-Q Leave`;
  if (view === "editing" || (!scene && follower.isChatting)) return " Ctrl-Q Leave";
  const always = ["Q Leave", `H ${guest.handRaisedAt ? "Lower" : "Raise"} hand`];
  const edit = guest.mayEdit ? ["E Edit"] : [];
  const diagram = scene?.diagram ? ["D Diagram"] : [];
  const own = scene && view === "following" ? follower.hints : undefined;
  const further =
    view === "screen"
      ? ["S Follow", "Arrows Look around"]
      : [...edit, "PgUp/PgDn Read", ...diagram, "M Chat", "S Screen"];
  const watching = [`Watching ${hostName}`, ...always, ...(scene ? further : [])];
  const parts = [follower.notice, ...(own ?? watching)].filter(Boolean);
  while (parts.length > 1 && ` ${parts.join("  ")}`.length > cols) parts.pop();
  return truncate(` ${parts.join("  ")}`, cols);
}
