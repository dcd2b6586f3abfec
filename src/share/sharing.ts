// The host's side of sharing: the invitation, the list of guests, and who has the keyboard.
import { Queue } from "../base/async.ts";
import { addTo, Owner, Registration, type Disposable } from "../base/disposable.ts";
import { UserError } from "../base/errors.ts";
import { count } from "../base/values.ts";
import type { AnyPlugin, Services } from "../kernel/plugin.ts";
import type { Setting } from "../kernel/settings.ts";
import { accountOf } from "./accounts.ts";
import type { Guest, Share } from "./api.ts";
import type { Broadcasts } from "./broadcast.ts";
import { ChatPanel } from "./chat-panel.ts";
import { Chat } from "./chat.ts";
import { manageGuests, TAKE_BACK_KEY } from "./guest-list.ts";
import { formatAddress, hostToName } from "./hosts.ts";
import { LiveShare } from "./live-share.ts";
import type { HostServices } from "./pair/context.ts";
import type { SecretMask } from "./secrets/mask.ts";

/** A guest who keeps waving is announced this seldom. */
const HAND_NOTICE_GAP_MS = 30_000;
const NOTICE_MS = 5000;

type Needs = HostServices &
  Pick<
    Services,
    "clipboard" | "input" | "layout" | "notify" | "prompts" | "textEditors" | "window" | "windows"
  >;

export interface SharingOptions {
  readonly enabled: Setting<boolean>;
  readonly allowedByDefault: Setting<string>;
  readonly machineName: Setting<string>;
  readonly broadcasts: Broadcasts;
  readonly guestPlugins: readonly AnyPlugin[];
}

export class Sharing extends Owner {
  #share: Share | undefined;
  /** What lasts as long as the share. */
  #whileShared: Owner | undefined;
  #chatPanel: ChatPanel | undefined;
  #isolation: Registration | undefined;
  readonly #describers: (() => string)[] = [];
  readonly #starts = new Queue();
  readonly #announcedAt = new Map<string, number>();

  constructor(
    private readonly services: Needs,
    private readonly options: SharingOptions,
  ) {
    super();
    const { input, layout, window } = services;
    this.onDispose(() => this.stop());
    layout.addStatusItem({
      order: 0,
      look: "warning",
      command: "guests",
      text: () => this.#status(),
    });
    // Nobody is left to watch what the guest does.
    this.own(window.terminals.on("detach", () => this.#share?.makeReadOnly()));
    this.own(options.enabled.follow((enabled) => enabled || this.stop()));
    input.on("input", (event) => {
      if (!this.othersCanType || event.type !== "key" || event.name !== TAKE_BACK_KEY) {
        return undefined;
      }
      this.#share?.makeReadOnly();
      return true;
    });
  }

  get share(): Share | undefined {
    return this.#share;
  }

  get othersCanType(): boolean {
    return this.#share?.typist !== undefined || this.#editors.length > 0;
  }

  /** Sharing that is under way keeps its code, and its limit unless `allow` is given. */
  start(allow?: readonly string[]): Promise<Share> {
    const names = (allow ?? [this.options.allowedByDefault.value]).flatMap(
      (text) => text.match(/[^\s,]+/g) ?? [],
    );
    return this.#starts.run(async () => {
      this.#requireEnabled();
      if (!this.#share) return this.#open(names);
      if (allow) await this.#share.allow(names);
      return this.#share;
    });
  }

  /** Shares with these accounts until `visit` is disposed. Sharing that was under way goes on after. */
  startFor(names: readonly string[]): Promise<{ share: Share; visit: Disposable; isNew: boolean }> {
    return this.#starts.run(async () => {
      this.#requireEnabled();
      const former = this.#share;
      if (former) return { share: former, visit: former.allowForNow(names), isNew: false };
      const share = await this.#open(names);
      const visit = new Registration(() => this.#share === share && this.stop());
      return { share, visit, isNew: true };
    });
  }

  /** Says in the status line who is there, in place of the count of guests. */
  describeWith(describe: () => string): Registration {
    return addTo(this.#describers, describe, () => this.#changed());
  }

  /** Until the result is disposed. A pause of the user's own outlasts it. */
  pause(): Registration {
    const broadcast = this.options.broadcasts.current;
    if (!broadcast || broadcast.paused) return new Registration(() => {});
    broadcast.paused = true;
    return new Registration(() => (broadcast.paused = false));
  }

  /** Nothing once the share has ended. */
  async loadMask(): Promise<SecretMask | undefined> {
    return this.options.broadcasts.current?.secrets.loadMask();
  }

  stop(): void {
    const whileShared = this.#whileShared;
    this.#share = this.#whileShared = this.#chatPanel = undefined;
    whileShared?.dispose();
    this.#changed();
  }

  async invite(): Promise<void> {
    const { clipboard, prompts } = this.services;
    const share = await this.start();
    const { allowed } = share;
    const line = `tty9 join ${formatAddress(share)}`;
    const who = allowed.length > 0 ? `Only ${allowed.join(", ")}` : "Anybody on this machine";
    const answer = await prompts.ask({
      title: "Share",
      message: `${who} can follow you by running:\n\n${line}\n\nThey see all that you see, can read and copy the files that you have open, and cannot type unless you let them. Typing the code after tty9 join alone keeps it out of the process list.`,
      answers: ["OK", "Copy", "Stop Sharing"],
    });
    if (answer === "Copy") clipboard.write(line);
    if (answer === "Stop Sharing") this.stop();
  }

  async limit(): Promise<void> {
    const names = await this.services.prompts.askText({
      title: "Limit Who May Join",
      message: "Accounts and @groups. Leave it empty to admit anybody with the code.",
      value: this.#share?.allowed.join(" ") ?? this.options.allowedByDefault.value,
      action: "Share",
    });
    if (names === undefined) return;
    await this.start([names]);
    await this.invite();
  }

  manageGuests(): Promise<void> {
    const share = this.#share;
    return share?.guests.length ? manageGuests(this.services, share) : this.invite();
  }

  async toggleChat(): Promise<void> {
    await this.#chatPanel?.toggle();
  }

  get #editors(): Guest[] {
    return this.#share?.guests.filter(({ mayEdit }) => mayEdit) ?? [];
  }

  /** A user may not turn on what the site has turned off. */
  #requireEnabled(): void {
    const { enabled } = this.options;
    if (enabled.at("site") === false) {
      throw new UserError("Sharing is turned off on this machine, by its administrator.");
    }
    if (!enabled.value) {
      throw new UserError("Sharing is turned off, by your setting share.enabled.");
    }
  }

  async #open(allowed: readonly string[]): Promise<Share> {
    const { services: host } = this;
    const { broadcasts, guestPlugins } = this.options;
    const { name: hostName } = await accountOf(process.getuid?.() ?? 0);
    const owner = new Owner();
    const { broadcast } = owner.own(broadcasts.acquire());
    const chat = owner.own(new Chat(host.documents));
    const machineName = hostToName(this.options.machineName.value);
    const room = { host, hostName, machineName, broadcast, chat, guestPlugins };
    const share = await LiveShare.open(room, allowed, (events) => host.input.push(events)).catch(
      (error: unknown) => {
        owner.dispose();
        throw error;
      },
    );
    this.#chatPanel = owner.own(new ChatPanel(host, chat, hostName));
    [this.#share, this.#whileShared] = [owner.own(share), owner];
    if (this.disposed) this.stop();
    share.on("change", () => this.#changed());
    share.on("hand", (guest) => this.#announceHand(guest));
    this.#changed();
    return share;
  }

  #changed(): void {
    const { clipboard, windows } = this.services;
    if (this.#share?.typist) {
      this.#isolation ??= clipboard.isolate();
    } else {
      this.#isolation?.dispose();
      this.#isolation = undefined;
    }
    for (const { screen } of windows.all) screen.requestFrame();
  }

  #announceHand({ name }: Guest): void {
    const now = performance.now();
    if (now - (this.#announcedAt.get(name) ?? -Infinity) < HAND_NOTICE_GAP_MS) return;
    this.#announcedAt.set(name, now);
    this.services.notify.info(`${name} has raised a hand.`, NOTICE_MS);
  }

  #status(): string | undefined {
    if (!this.#share) return undefined;
    const { guests, typist } = this.#share;
    // Whoever else is there stays in view.
    const but = (typing: readonly Guest[]): string => {
      const [first, ...rest] = guests.filter((guest) => !typing.includes(guest));
      if (!first) return "";
      return rest.length > 0 ? `, ${rest.length + 1} look` : `, ${first.name} looks`;
    };
    if (typist) return `${typist.name} can type: ${TAKE_BACK_KEY} ends it${but([typist])}`;
    const [editor, ...others] = this.#editors;
    const editing = others.length > 0 ? count(others.length + 1, "guest") : editor?.name;
    const hands = guests.filter((guest) => guest.handRaisedAt).length;
    const who = guests.length === 1 ? guests[0]?.name : count(guests.length, "guest");
    const state = editing
      ? `${editing} can edit: ${TAKE_BACK_KEY} ends it${but(this.#editors)}`
      : (this.#describers[0]?.() ?? `Shared: ${who}`);
    return `${state}${hands > 0 ? `, ${count(hands, "hand")} up` : ""}`;
  }
}
