/** Start-up is over by then, and nobody has typed enough to matter. */
const SETTLED_MS = 500;

/**
 * Stops V8's young generation from growing, which it would to 32 MB in each of a lab's processes.
 * Not at once: changing a flag makes V8 refuse stored bytecode, Node's own included.
 */
export function keepHeapSmall(): void {
  const stopGrowth = (): void =>
    process.getBuiltinModule("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
  setTimeout(stopGrowth, SETTLED_MS).unref();
}
