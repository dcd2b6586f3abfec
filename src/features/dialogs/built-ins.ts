import type { Answer, QuestionOptions, Wording } from "./api.ts";
import { Dialog, type DialogServices } from "./dialog.ts";

interface Offer<Choice extends string> {
  readonly choice: Choice | "cancel";
  readonly caption: string;
  readonly all?: boolean;
}

interface Boxes {
  /** Captions, for the boxes that are wanted. */
  readonly remember?: string | false;
  readonly all?: string | false;
}

/** The first offer is the default. */
export async function offer<Choice extends string>(
  services: DialogServices,
  { title, heading, message }: Wording,
  offers: readonly (Offer<Choice> | false | undefined)[],
  boxes: Boxes = {},
): Promise<Answer<Choice>> {
  let taken: Offer<Choice> | undefined;
  const dialog = new Dialog(services, {
    title,
    heading,
    body: message,
    modal: true,
    allowClose: true,
  });
  const checkboxes = Object.entries(boxes).flatMap(([id, caption]) =>
    typeof caption === "string" ? [{ type: "checkbox" as const, id, caption }] : [],
  );
  const buttons = offers
    .flatMap((each) => each || [])
    .map((each, index) => ({
      type: "button" as const,
      caption: each.caption,
      default: index === 0,
      hotkey: `Alt-${each.all ? "Shift-" : ""}${each.caption.charAt(0).toUpperCase()}`,
      onclick() {
        taken = each;
        dialog.hide();
      },
    }));
  dialog.configure({ elements: [...checkboxes, { type: "filler" }, ...buttons] });
  await dialog.queue();
  const isChecked = (id: string): boolean => dialog.getElement(id)?.checked ?? false;
  return {
    choice: taken?.choice ?? "cancel",
    all: taken?.all ?? isChecked("all"),
    remember: isChecked("remember"),
  };
}

export function question(
  services: DialogServices,
  options: QuestionOptions,
): Promise<Answer<"yes" | "no">> {
  const { yes = "Yes", no = "No", all, cancel, showDontAsk } = options;
  return offer<"yes" | "no">(
    services,
    options,
    [
      { choice: "yes", caption: yes },
      { choice: "no", caption: no },
      all && { choice: "yes", caption: `${yes} All`, all },
      all && { choice: "no", caption: `${no} All`, all },
      cancel && { choice: "cancel", caption: "Cancel" },
    ],
    { remember: showDontAsk && "Don't ask again" },
  );
}
