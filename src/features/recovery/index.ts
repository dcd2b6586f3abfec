import { deferred } from "../../base/async.ts";
import { reportFailure } from "../../base/errors.ts";
import { definePlugin, defineSessionPlugin, type AnyPlugin } from "../../kernel/plugin.ts";
import type { RecoveryOffer } from "./api.ts";
import type { SpareFolders } from "./journal-store.ts";
import { CONSUMES, Journals } from "./journals.ts";

const OFFER_TITLE = "Restore Edits from Other Hosts";

export function journals(spareFolders: SpareFolders): AnyPlugin {
  return defineSessionPlugin({
    name: "journals",
    consumes: [...CONSUMES, "session"],
    provides: ["recovery"],
    setup(services, plugin) {
      const recovery = plugin.own(new Journals(services, spareFolders));
      const { session } = services;
      session.guardEnd(() => recovery.requireStored());
      session.beforeEnd((reason) => (reason === "quit" ? recovery.discard() : recovery.flush()));
      return { recovery };
    },
  });
}

/** Restores once the tabs are back, in the first window that will last. */
export default definePlugin({
  name: "recovery",
  consumes: ["recovery", "window", "input", "tabManager", "commands", "prompts", "notify"],
  setup({ recovery, window, input, tabManager, commands, prompts, notify }, plugin) {
    if (window.temporary) return;

    async function ask(
      offer: RecoveryOffer,
      { interrupts }: { interrupts: boolean },
    ): Promise<void> {
      const message = `You left unsaved edits to ${offer.names.join(", ")} on ${offer.host}.`;
      // Keys that were typed ahead may answer a question that interrupts, so it cannot discard.
      const answers = ["Restore", "Not Now", ...(interrupts ? [] : ["Discard"])];
      const answer = await prompts.ask({ title: "Unsaved Edits", message, answers, interrupts });
      if (answer === "Restore") await input.hold(offer.restore());
      else if (answer === "Discard") await offer.discard();
      else notify.info(`${message} File > Manage > ${OFFER_TITLE} has them.`);
    }

    async function offerNewEdits(): Promise<void> {
      for (const offer of await recovery.findOffers()) {
        if (offer.isNew) await ask(offer, { interrupts: true });
      }
    }

    commands.addCommand({
      name: "restorefromotherhosts",
      title: `${OFFER_TITLE}…`,
      group: "Files",
      menu: ["File/Manage", 490],
      async exec() {
        const offers = await recovery.findOffers();
        if (offers.length === 0) notify.info("No other host has unsaved edits to restore here.");
        for (const offer of offers) await ask(offer, { interrupts: false });
      },
    });

    const tabsAreBack = deferred();
    tabManager.once("ready", () => tabsAreBack.resolve());
    input
      .hold(tabsAreBack.promise.then(() => recovery.restore()))
      .then(() => {
        // The user may come back to this session from another host.
        plugin.own(window.terminals.on("attach", offerNewEdits));
        return offerNewEdits();
      })
      .catch(reportFailure);
  },
});
