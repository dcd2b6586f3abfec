import type { Disposable } from "../base/disposable.ts";
import type { Listenable } from "../base/emitter.ts";

export interface Guest {
  /** Their Unix account, as the system vouches for it. */
  readonly name: string;
  /** When their hand went up, on the clock of `performance.now`. */
  readonly handRaisedAt: number | undefined;
  readonly mayEdit: boolean;
}

export interface ShareEvents {
  /** Anything about the guests or the keyboard. */
  change: void;
  hand: Guest;
  end: void;
}

/** The window, shown to guests until this is disposed. */
export interface Share extends Listenable<ShareEvents>, Disposable {
  readonly code: string;
  /** The name by which a pool's other hosts reach this one. */
  readonly host: string | undefined;
  /** In the order they came. */
  readonly guests: readonly Guest[];
  /** Account names and `@group` names. Empty, it admits anybody who has the code. */
  readonly allowed: readonly string[];
  /** The guest whose keys count as the host's. */
  readonly typist: Guest | undefined;
  /** Sends away those who are no longer allowed, and forgets who was removed. */
  allow(names: readonly string[]): Promise<void>;
  /**
   * Admits these accounts too, unless they were removed. Disposing the result sends them away and
   * keeps them out, though they have the code.
   */
  allowForNow(names: readonly string[]): Disposable;
  /** `undefined` takes the keyboard back. */
  lendKeyboard(guest: Guest | undefined): void;
  letEdit(guest: Guest, mayEdit: boolean): void;
  /** Takes the keyboard back, and ends all editing. */
  makeReadOnly(): void;
  lowerHand(guest: Guest): void;
  /** Their account cannot come back with this code. */
  remove(guest: Guest): void;
}

/** What `tty9 share` asks, and is answered with the code, or nothing once stopped. */
export interface ShareRequest {
  readonly allow?: readonly string[];
  readonly stop?: boolean;
}
