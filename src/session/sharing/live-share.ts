import type { Screen } from "../../../widgets/screen.ts";
import { Owner, removeFrom } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import type { Guest, Share, ShareEvents } from "../../features/share/api.ts";
import type { InputRouter } from "../../kernel/input-router.ts";
import type { Frame } from "../../protocol/frame.ts";
import { accountOf, checkNames, isAllowed, type Account } from "./accounts.ts";
import { Door, type Doorkeeper, type GuestChannel } from "./door.ts";
import { checkedSize } from "./guest-messages.ts";
import { Invitation, newCode } from "./invitation.ts";
import { Seat } from "./seat.ts";

const MAX_GUESTS = 300;
/** Guests are served one at a time, this far apart, so a class never stands before the host's echo. */
const TURN_MS = 3;
const NOT_ALLOWED = "The host shares only with certain accounts, and yours is not among them.";
const REMOVED = "The host has removed you from this session.";

interface Stage {
  readonly screen: Screen;
  readonly input: InputRouter;
}

export class LiveShare extends Emitter<ShareEvents> implements Share, Doorkeeper {
  readonly guests: Seat[] = [];
  allowed: readonly string[] = [];
  readonly #owner = new Owner();
  readonly #removed = new Set<number>();
  /** Those who have not seen the newest frame, longest waiting first. */
  readonly #behind = new Set<Seat>();
  #frame: Frame | undefined;
  #turn: NodeJS.Timeout | undefined;

  static async open(stage: Stage, allowed: readonly string[]): Promise<LiveShare> {
    const [invitation, host] = await Promise.all([
      Invitation.of(newCode()),
      accountOf(process.getuid?.() ?? 0),
    ]);
    const share = new LiveShare(stage, invitation.code, host.name);
    await share.allow(allowed);
    await share.#owner.own(new Door(invitation, share)).open();
    share.#owner.own(stage.screen.events.on("frame", (frame) => share.#broadcast(frame)));
    stage.screen.requestFrame();
    return share;
  }

  private constructor(
    private readonly stage: Stage,
    readonly code: string,
    private readonly hostName: string,
  ) {
    super();
  }

  get typist(): Seat | undefined {
    return this.guests.find((seat) => seat.hasKeyboard);
  }

  async allow(names: readonly string[]): Promise<void> {
    await checkNames(names);
    this.allowed = names;
    this.#removed.clear();
    this.#dismiss((seat) => !isAllowed(seat.account, names), 1, NOT_ALLOWED);
  }

  lendKeyboard(guest: Guest | undefined): void {
    for (const seat of this.guests) {
      seat.hasKeyboard = seat === guest;
      seat.handRaised &&= seat !== guest;
    }
    this.#changed(this.guests);
  }

  lowerHand(guest: Guest): void {
    const seats = this.guests.filter((seat) => seat === guest);
    for (const seat of seats) seat.handRaised = false;
    this.#changed(seats);
  }

  remove(guest: Guest): void {
    if (!(guest instanceof Seat)) return;
    const { uid } = guest.account;
    this.#removed.add(uid);
    this.#dismiss((seat) => seat.account.uid === uid, 1, REMOVED);
  }

  dispose(): void {
    this.#owner.dispose();
    this.#dismiss(() => true, 0, "The host has stopped sharing.");
    clearTimeout(this.#turn);
  }

  objectionTo(account: Account): string | undefined {
    if (this.#removed.has(account.uid)) return REMOVED;
    if (!isAllowed(account, this.allowed)) return NOT_ALLOWED;
    const isFull = this.guests.length >= MAX_GUESTS;
    return isFull ? `The session is full, at ${MAX_GUESTS} guests. Try again later.` : undefined;
  }

  admit(channel: GuestChannel, account: Account, hello: Record<string, unknown>): void {
    const size = checkedSize(hello.size);
    if (!size) return channel.destroy();
    const seat = new Seat(channel, account, size, this.hostName);
    this.guests.push(seat);
    this.#changed([seat]);
    seat.on("input", (events) => this.stage.input.push(events));
    seat.on("stale", () => this.#enqueue([seat]));
    seat.on("hand", () => {
      this.#changed([seat]);
      if (seat.handRaised) this.emit("hand", seat);
    });
    seat.on("leave", () => {
      removeFrom(this.guests, seat);
      this.#behind.delete(seat);
      this.emit("change");
    });
  }

  #dismiss(isMeant: (seat: Seat) => boolean, code: number, message: string): void {
    for (const seat of this.guests.filter(isMeant)) seat.dismiss(code, message);
  }

  #changed(seats: Seat[]): void {
    this.#enqueue(seats);
    this.emit("change");
  }

  #broadcast(frame: Frame): void {
    this.#frame = frame;
    this.#enqueue(this.guests);
  }

  #enqueue(seats: Seat[]): void {
    for (const seat of seats) this.#behind.add(seat);
    if (this.#behind.size > 0) this.#turn ??= setTimeout(() => this.#takeTurn(), TURN_MS);
  }

  #takeTurn(): void {
    this.#turn = undefined;
    const [next] = this.#behind;
    if (!next || !this.#frame) return;
    this.#behind.delete(next);
    next.show(this.#frame);
    // Whoever is typing does not wait for the class.
    this.typist?.show(this.#frame);
    this.#enqueue([]);
  }
}
