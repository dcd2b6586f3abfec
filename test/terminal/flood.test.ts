import test from "ava";
import { MAX_PASTE_BYTES } from "../../src/terminal/input/paste.ts";
import { launch, project } from "../support/ide.ts";
import { throttle } from "../support/slow-link.ts";

const ENDLESS = `#include <stdio.h>
int main(void) {
  for (unsigned long i = 0;; i++) printf("flood %lu %lx\\n", i, i * 2654435761u);
}
`;
/** What 56 kbit/s carries in 0.7 s: the rest of a second is the round trip. */
const STOPPABLE_BYTES = 4900;

test("behind a modem with a deep buffer, endless output never piles up and Ctrl-C ends it", async (t) => {
  const ide = project(t, { "main.c": ENDLESS }).start("main.c", { cols: 120, rows: 40 });
  const line = throttle(ide);
  await ide.waitFor("printf");
  ide.press("F5");
  await ide.waitFor(/flood \d+ /);
  const start = line.delivered;
  line.mostQueued = 0;
  await ide.waitFor(() => line.delivered - start > 4000);
  ide.press("Ctrl-C");
  await ide.see(/Process (exited|was)/);
  t.true(line.mostQueued < STOPPABLE_BYTES, `${line.mostQueued} bytes were queued`);
});

test("a paste that is too large is refused with a sentence, and none of it is typed", async (t) => {
  const ide = await launch(t, { files: { "a.txt": "end" }, open: "a.txt" });
  ide.paste("x".repeat(MAX_PASTE_BYTES + 1));
  await ide.see("Nothing was pasted");
  ide.type("the ");
  await ide.see(" the end");
});
