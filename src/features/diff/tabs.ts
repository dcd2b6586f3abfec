import type { Owner } from "../../base/disposable.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { FileDiff } from "../../text/files/comparison.ts";
import type { Review } from "./api.ts";
import { ReviewView } from "./review-view.ts";

const EDITOR = "diff";

/** One window's tabs of reviews. */
export class ReviewTabs {
  constructor(
    private readonly services: Pick<Services, "editors" | "tabManager">,
    owner: Owner,
  ) {
    const registration = services.editors.register({
      type: EDITOR,
      title: "Diff",
      transient: true,
      createSession({ tab }, state) {
        const review = state as Review<unknown>;
        const widget = new ReviewView(review, () => tab.close());
        return {
          widget,
          getState: () => review,
          listFiles: () => widget.files,
          dispose: () => widget.dispose(),
        };
      },
    });
    owner.own(registration);
  }

  async show<Item, Diff extends FileDiff>(review: Review<Item, Diff>): Promise<void> {
    const { tabManager } = this.services;
    const { id, title } = review;
    const known = tabManager.getTabs().find(({ meta }) => meta.$review === id);
    const options = { editorType: EDITOR, title, state: review, meta: { $review: id } };
    const tab = known ?? (await tabManager.open({ ...options, focus: true }));
    await tabManager.focusTab(tab);
    const view = tab.document.getSession()?.widget;
    if (view instanceof ReviewView) await view.start(review);
  }
}
