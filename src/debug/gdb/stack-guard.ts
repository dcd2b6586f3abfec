// With -fstack-protector, gdb takes a function to begin at the code that sets its guard, and so
// stops on the line of its name rather than on its first statement.
import type { MiClient } from "./mi-client.ts";

/** gcc's three instructions on x86-64: load the guard, store it in the frame, clear the register. */
const GUARD_CODE = /^64488b042528000000488945..31c0$/;
const GUARD_BYTES = 15;

/** The command that passes the guard's code, if the stopped thread is at it. */
export async function commandPastGuard(gdb: MiClient, thread: number): Promise<string | undefined> {
  const reply = await gdb.attempt<{ memory: { contents: string }[] }>(
    `-data-read-memory-bytes --thread ${thread} --frame 0 $pc ${GUARD_BYTES}`,
  );
  const atGuard = GUARD_CODE.test(reply?.memory[0]?.contents ?? "");
  return atGuard ? `-exec-step-instruction --thread ${thread} 3` : undefined;
}
