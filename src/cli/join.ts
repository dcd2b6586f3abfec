import { openSync } from "node:fs";
import { createInterface } from "node:readline";
import { isatty, ReadStream } from "node:tty";
import { parseCode } from "../session/sharing/invitation.ts";
import { knock } from "../session/sharing/knock.ts";
import { attachAsGuest, requireTerminal } from "../terminal/client.ts";

/** `tty9 join [CODE]`. Without one, the code is read from standard input. */
export async function join(words: readonly string[]): Promise<number> {
  const isPiped = words.length === 0 && !isatty(0);
  const keyboard = isPiped ? controllingTerminal() : undefined;
  requireTerminal(keyboard);
  const code = parseCode(words.length > 0 ? words.join("") : await readLine());
  return attachAsGuest(await knock(code), { keyboard });
}

function controllingTerminal(): ReadStream | undefined {
  try {
    return new ReadStream(openSync("/dev/tty", "r"));
  } catch {
    return undefined;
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
