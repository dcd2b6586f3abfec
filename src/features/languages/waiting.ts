import { Delay } from "../../base/async.ts";
import type { Notice, Notify } from "../../kernel/notify.ts";

export const NOTICE_MS = 3000;
const QUIET_MS = 500;

/** Says that an answer is on its way, unless it comes soon. */
export async function announced<T>(notify: Notify, answer: Promise<T>): Promise<T> {
  let notice: Notice | undefined;
  const delay = new Delay(QUIET_MS, () => (notice = notify.info("Waiting for an answer…")));
  delay.request();
  try {
    return await answer;
  } finally {
    delay.dispose();
    if (notice) notify.hide(notice);
  }
}
