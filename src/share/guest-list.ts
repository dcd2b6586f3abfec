// The host's list of guests, and what they can do for each.
import type { Services } from "../kernel/plugin.ts";
import type { Guest, Share } from "./api.ts";

/** Heard before any widget or keymap, so that nothing a guest opens or rebinds can block it. */
export const TAKE_BACK_KEY = "F12";

type Needs = Pick<Services, "notify" | "prompts">;

interface Offer {
  readonly title: string;
  readonly message: string;
  readonly action: string;
  grant(): void;
}

export async function manageGuests(services: Needs, share: Share): Promise<void> {
  const stateOf = (guest: Guest): string => {
    if (guest === share.typist) return "has the keyboard";
    return [guest.handRaisedAt && "hand raised", guest.mayEdit && "can edit"]
      .filter(Boolean)
      .join(", ");
  };
  const rank = (guest: Guest): number =>
    guest.handRaisedAt ?? (stateOf(guest) ? 0 : Number.MAX_VALUE);
  const choices = share.guests
    .toSorted((a, b) => rank(a) - rank(b))
    .map((guest) => ({ guest, label: guest.name, detail: stateOf(guest) }));
  const guest = (await services.prompts.choose("Guests", choices))?.guest;
  if (!guest) return;
  const offer = (made: Offer) => (): Promise<void> => confirm(services, share, guest, made);
  const action = await services.prompts.choose<{ label: string; run(): unknown }>(guest.name, [
    guest === share.typist
      ? { label: "Take Keyboard Back", run: () => share.lendKeyboard(undefined) }
      : { label: "Hand Over the Keyboard…", run: offer(keyboardOffer(share, guest)) },
    guest.mayEdit
      ? { label: "End Their Editing", run: () => share.letEdit(guest, false) }
      : { label: "Let Them Edit…", run: offer(editingOffer(share, guest)) },
    ...(guest.handRaisedAt ? [{ label: "Lower Hand", run: () => share.lowerHand(guest) }] : []),
    { label: "Remove", run: () => share.remove(guest) },
  ]);
  await action?.run();
}

function keyboardOffer(share: Share, guest: Guest): Offer {
  return {
    title: `Hand the keyboard to ${guest.name}?`,
    message:
      `This gives ${guest.name} a shell as you: they can read, change and run anything you can. ` +
      `Your own keys still work, and ${TAKE_BACK_KEY} takes the keyboard back.`,
    action: "Hand Over",
    grant: () => share.lendKeyboard(guest),
  };
}

function editingOffer(share: Share, guest: Guest): Offer {
  return {
    title: `Let ${guest.name} edit?`,
    message:
      `${guest.name} can then read, change and save this workspace's files, except hidden ones and secrets. ` +
      `They can run nothing, but what they write runs as you when you build or run it: read it first. ` +
      `${TAKE_BACK_KEY} ends it.`,
    action: "Let Edit",
    grant: () => share.letEdit(guest, true),
  };
}

async function confirm(
  { prompts, notify }: Needs,
  share: Share,
  guest: Guest,
  offer: Offer,
): Promise<void> {
  const { title, message, action } = offer;
  if ((await prompts.ask({ title, message, answers: ["Cancel", action] })) !== action) return;
  if (share.guests.includes(guest)) offer.grant();
  else notify.info(`${guest.name} has left.`);
}
