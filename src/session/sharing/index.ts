import { definePlugin } from "../../kernel/plugin.ts";

export default definePlugin({
  name: "classroom",
  consumes: ["screen", "input"],
  provides: ["classroom"],
  setup: ({ screen, input }) => ({
    classroom: {
      share: async (allowed) =>
        (await import("./live-share.ts")).LiveShare.open({ screen, input }, allowed),
      record: async (path) => new (await import("./recorder.ts")).Recorder(path, screen),
    },
  }),
});
