import { lazy } from "../../base/async.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import type { Diffs } from "./api.ts";

export default definePlugin({
  name: "diff",
  consumes: ["editors", "tabManager"],
  provides: ["diffs"],
  setup(services, plugin) {
    const tabs = lazy(async () => new (await import("./tabs.ts")).ReviewTabs(services, plugin));
    const diffs: Diffs = {
      review: async (review) => (await tabs()).show(review),
      createExcerpt: async (diff) => new (await import("./diff-view.ts")).Excerpt(diff),
    };
    return { diffs };
  },
});
