// Gets from the start of a function, where its arguments are not yet set, to its first statement.
import type { MiClient } from "./mi-client.ts";

/** gcc's three instructions on x86-64: load the guard, store it in the frame, clear the register. */
const GUARD_CODE = /^64488b042528000000488945..31c0$/;
const GUARD_BYTES = 15;

/** The command that passes the code that sets up a frame, if the stopped thread is in it. */
export async function commandPastPrologue(
  gdb: MiClient,
  thread: number,
): Promise<string | undefined> {
  const context = `--thread ${thread} --frame 0`;
  const line = await gdb.cli("info line *$pc", context).catch(() => "");
  const end = /starts at address \w+ <.*(?<!\+\d+)>\s+and ends at (0x\w+)/.exec(line)?.[1];
  return end && `-exec-until ${context} *${end}`;
}

/**
 * With -fstack-protector, gdb takes a function to begin at the code that sets its guard, and so
 * stops on the line of its name. Gives the command that passes that code, if the thread is at it.
 */
export async function commandPastGuard(gdb: MiClient, thread: number): Promise<string | undefined> {
  const reply = await gdb.attempt<{ memory: { contents: string }[] }>(
    `-data-read-memory-bytes --thread ${thread} --frame 0 $pc ${GUARD_BYTES}`,
  );
  const atGuard = GUARD_CODE.test(reply?.memory[0]?.contents ?? "");
  return atGuard ? `-exec-step-instruction --thread ${thread} 3` : undefined;
}
