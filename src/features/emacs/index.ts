import { definePlugin, type Services } from "../../kernel/plugin.ts";

const CONSUMES = [
  "keymapCode",
  "textEditors",
  "commands",
  "input",
  "screen",
  "clipboard",
  "notify",
  "layout",
] as const;

export type EmacsServices = Pick<Services, (typeof CONSUMES)[number]>;

export default definePlugin({
  name: "emacs",
  consumes: CONSUMES,
  setup(services) {
    services.keymapCode.whileChosen("emacs", async () => {
      return (await import("./emacs-mode.ts")).startEmacs(services);
    });
  },
});
