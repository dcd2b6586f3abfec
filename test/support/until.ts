import { setTimeout as pause } from "node:timers/promises";

/** Only a test that is about to fail waits this long. */
const PATIENCE_MS = 60_000;

/** Waits until `condition` gives something truthy, and returns that. */
export async function until(condition, describe = () => String(condition)) {
  const deadline = Date.now() + Number(process.env.TEST_PATIENCE_MS ?? PATIENCE_MS);
  // A long wait is for a compiler or a debugger, which needs the processor more.
  for (let gapMs = 8; ; gapMs = Math.min(gapMs * 1.1, 40)) {
    const result = await condition();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${describe()}`);
    await pause(gapMs);
  }
}
