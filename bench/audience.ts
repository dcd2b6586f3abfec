// Runs guests, each a real `tty9 join` on a terminal, and stalls one. It is a process of its own,
// so that their emulators do not hold up the timing of the host's.
import { once } from "node:events";
import { repeat } from "./figures.ts";
import { Lab, scoped } from "./lab.ts";

const [code, count] = process.argv.slice(2);
const dismissed = once(process, "disconnect");

await scoped(async (scope) => {
  const lab = new Lab(scope, {});
  let seated = 0;
  const [stalled, ...others] = await repeat(Number(count), async () => {
    const terminal = lab.start([...lab.tty9, "join", code]);
    await terminal.shown("Watching");
    // From 80x24 to 139x46.
    terminal.resize({ cols: 80 + ((++seated * 7) % 60), rows: 24 + (seated % 23) });
    return terminal;
  });
  stalled.signal("SIGSTOP");
  process.on("message", async (text) => {
    await Promise.all(others.map((terminal) => terminal.shown(text)));
    process.send("seen");
  });
  process.send("seated");
  await dismissed;
  stalled.signal("SIGCONT");
  await Promise.all(others.map((terminal) => terminal.hangUp()));
});
