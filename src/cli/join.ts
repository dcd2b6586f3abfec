import os from "node:os";
import { createInterface } from "node:readline";
import { isatty, type ReadStream } from "node:tty";
import { describeError } from "../base/errors.ts";
import { parseAddress } from "../share/hosts.ts";
import { reach } from "../share/visit.ts";
import { report, visit, type Ending } from "../terminal/client.ts";
import { requireTerminal } from "../terminal/require-terminal.ts";
import { controllingTerminal } from "./standard-input.ts";

/** A class shares the cores with its host. Much more, and a busy server would starve guests. */
const GUEST_NICENESS = 5;

/** `tty9 join [CODE]`. Without one, the code is read from standard input. */
export async function join(words: readonly string[], sshCommand?: string): Promise<number> {
  const isPiped = words.length === 0 && !isatty(0);
  const keyboard = isPiped ? controllingTerminal() : undefined;
  requireTerminal(keyboard);
  const address = parseAddress(words.length > 0 ? words.join("") : await readLine());
  const channel = await reach(address, { sshCommand });
  if (os.getPriority() < GUEST_NICENESS) os.setPriority(GUEST_NICENESS);
  return report(await visit(channel, keyboard));
}

/** From a session, to which the terminal then returns. A failure is part of how it ended. */
export async function joinLesson(address: string, keyboard?: ReadStream): Promise<Ending> {
  try {
    return await visit(await reach(parseAddress(address)), keyboard);
  } catch (error) {
    return { code: 1, message: describeError(error) };
  }
}

async function readLine(): Promise<string> {
  if (isatty(0)) process.stdout.write("Join code: ");
  const lines = createInterface({ input: process.stdin, terminal: false });
  const line = await new Promise<string>((resolve) => {
    lines.once("line", resolve).once("close", () => resolve(""));
  });
  lines.close();
  if (!isatty(0)) process.stdin.destroy();
  return line;
}
