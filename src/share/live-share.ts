import { Owner, Registration, removeFrom } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import { reportFailure, UserError } from "../base/errors.ts";
import type { InputEvent } from "../protocol/input.ts";
import { checkNames, isAllowed, type Account } from "./accounts.ts";
import type { Guest, Share, ShareEvents } from "./api.ts";
import { GuestConnection } from "./guest-connection.ts";
import { checkedSize } from "./guest-messages.ts";
import { GuestServer, type Admission, type GuestChannel } from "./guest-server.ts";
import { Invitation, newCode } from "./invitation.ts";
import type { Room } from "./pair/context.ts";

const MAX_GUESTS = 300;
/** Each has a whole window, which follows every key of the others. */
const MAX_EDITORS = 8;
/** Guests are served one at a time, this far apart, so a class never stands before the host's echo. */
const TURN_MS = 3;
const NOT_ALLOWED = "The host shares only with certain accounts, and yours is not among them.";
const REMOVED = "The host has removed you from this session.";

export class LiveShare extends Emitter<ShareEvents> implements Share, Admission {
  readonly guests: GuestConnection[] = [];
  allowed: readonly string[] = [];
  readonly #owner = new Owner();
  readonly #removed = new Set<number>();
  /** By name: `true` while `allowForNow` admits an account, and `false` after. */
  readonly #passes = new Map<string, boolean>();
  /** Those who have not seen the newest scene, longest waiting first. */
  readonly #behind = new Set<GuestConnection>();
  #turn: NodeJS.Timeout | undefined;

  /** `type` gets the keys of the guest who has the keyboard. */
  static async open(
    room: Room,
    allowed: readonly string[],
    type: (events: readonly InputEvent[]) => void,
  ): Promise<LiveShare> {
    const invitation = await Invitation.of(newCode());
    const { broadcast, chat } = room;
    broadcast.secrets.mask.addValue(invitation.code);
    const share = new LiveShare(room, invitation.code, type);
    await share.allow(allowed);
    await share.#owner.own(new GuestServer(invitation, share)).open();
    share.#owner.own(broadcast.events.on("change", () => share.#sceneChanged()));
    share.#owner.own(chat.on("message", () => share.#enqueue(share.guests)));
    return share;
  }

  private constructor(
    private readonly room: Room,
    readonly code: string,
    private readonly type: (events: readonly InputEvent[]) => void,
  ) {
    super();
  }

  get host(): string | undefined {
    return this.room.machineName;
  }

  get typist(): GuestConnection | undefined {
    return this.guests.find((each) => each.hasKeyboard);
  }

  async allow(names: readonly string[]): Promise<void> {
    await checkNames(names);
    this.allowed = names;
    this.#removed.clear();
    for (const [name, isValid] of this.#passes) if (!isValid) this.#passes.delete(name);
    this.#dismiss((each) => !this.#admits(each.account), 1, NOT_ALLOWED);
  }

  allowForNow(names: readonly string[]): Registration {
    const isOwnGuest = (name: string): boolean =>
      this.allowed.includes(name) || this.guests.some((each) => each.name === name);
    const added = names.filter((name) => !isOwnGuest(name));
    for (const name of added) this.#passes.set(name, true);
    return new Registration(() => {
      for (const name of added) this.#passes.set(name, false);
      this.#dismiss((each) => added.includes(each.name), 0, "The host has ended your visit.");
    });
  }

  lendKeyboard(guest: Guest | undefined): void {
    if (guest && this.room.broadcast.paused) throw new UserError("Resume sharing first.");
    for (const each of this.guests) {
      each.hasKeyboard = each === guest;
      if (each === guest) each.handRaisedAt = undefined;
    }
    this.#changed(this.guests);
  }

  letEdit(guest: Guest, mayEdit: boolean): void {
    if (mayEdit && this.guests.filter((each) => each.mayEdit).length >= MAX_EDITORS) {
      throw new UserError(`${MAX_EDITORS} guests may edit already, which is the limit.`);
    }
    this.#alter(guest, { mayEdit, handRaisedAt: undefined });
  }

  makeReadOnly(): void {
    for (const each of this.guests) each.mayEdit = false;
    this.lendKeyboard(undefined);
  }

  lowerHand(guest: Guest): void {
    this.#alter(guest, { handRaisedAt: undefined });
  }

  remove(guest: Guest): void {
    if (!(guest instanceof GuestConnection)) return;
    const { uid } = guest.account;
    this.#removed.add(uid);
    this.#dismiss((each) => each.account.uid === uid, 1, REMOVED);
  }

  dispose(): void {
    this.#owner.dispose();
    this.#dismiss(() => true, 0, "The host has stopped sharing.");
    clearTimeout(this.#turn);
    this.emit("end");
  }

  refusalFor(account: Account): string | undefined {
    if (this.#removed.has(account.uid)) return REMOVED;
    if (!this.#admits(account)) return NOT_ALLOWED;
    const isFull = this.guests.length >= MAX_GUESTS;
    return isFull ? `The session is full, at ${MAX_GUESTS} guests. Try again later.` : undefined;
  }

  admit(channel: GuestChannel, account: Account, hello: Record<string, unknown>): void {
    const size = checkedSize(hello.size);
    if (!size) return channel.destroy();
    const each = new GuestConnection(channel, account, size, this.room);
    this.guests.push(each);
    this.#changed([each]);
    each.on("input", this.type);
    each.on("stale", () => this.#enqueue([each]));
    each.on("hand", () => {
      this.#changed([each]);
      if (each.handRaisedAt) this.emit("hand", each);
    });
    each.on("leave", () => {
      removeFrom(this.guests, each);
      this.#behind.delete(each);
      this.emit("change");
    });
  }

  #admits(account: Account): boolean {
    return this.#passes.get(account.name) ?? isAllowed(account, this.allowed);
  }

  #alter(guest: Guest, changes: Partial<Omit<Guest, "name">>): void {
    const guests = this.guests.filter((each) => each === guest);
    for (const each of guests) Object.assign(each, changes);
    this.#changed(guests);
  }

  #dismiss(isMeant: (each: GuestConnection) => boolean, code: number, message: string): void {
    for (const each of this.guests.filter(isMeant)) each.dismiss(code, message);
  }

  #changed(guests: GuestConnection[]): void {
    this.#enqueue(guests);
    this.emit("change");
  }

  #sceneChanged(): void {
    const { typist } = this;
    if (typist && this.room.broadcast.paused) this.lendKeyboard(undefined);
    // Whoever is typing does not wait for the class.
    else typist?.show();
    this.#enqueue(this.guests);
  }

  #enqueue(guests: GuestConnection[]): void {
    for (const each of guests) this.#behind.add(each);
    if (this.#behind.size > 0) this.#turn ??= setTimeout(() => this.#takeTurn(), TURN_MS);
  }

  #takeTurn(): void {
    this.#turn = undefined;
    const [next] = this.#behind;
    if (!next) return;
    this.#behind.delete(next);
    try {
      next.show();
    } catch (error) {
      next.dismiss(1, "The host's session could not draw your window.");
      reportFailure(error);
    }
    this.#enqueue([]);
  }
}
