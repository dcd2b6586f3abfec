/** Start-up is over by then, and nobody has typed enough to matter. */
const SETTLED_MS = 500;

/**
 * Left alone, V8 lets the young generation grow to 32 MB in each of a lab's processes, and lets
 * garbage pile up in the old one for as long as the machine has memory.
 */
const FRUGAL = "--semi-space-growth-factor=1 --optimize-for-size";

/** Not at once: changing a flag makes V8 refuse stored bytecode, Node's own included. */
export function keepHeapSmall(): void {
  const turnFrugal = (): void => process.getBuiltinModule("node:v8").setFlagsFromString(FRUGAL);
  setTimeout(turnFrugal, SETTLED_MS).unref();
}
