import { definePlugin } from "../../kernel/plugin.ts";
import { createPrompts } from "./prompts.ts";

export default definePlugin({
  name: "prompts",
  consumes: ["screen", "input"],
  provides: ["prompts"],
  setup: ({ screen, input }) => ({ prompts: createPrompts(screen, input) }),
});
