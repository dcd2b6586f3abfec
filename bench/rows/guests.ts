import { fork } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { Desk, TTY9_EDITOR } from "../editors.ts";
import { growth } from "../figures.ts";
import { privateNode, scoped } from "../lab.ts";
import { USUAL_FILE } from "../samples.ts";
import { echoTime, STATEMENT } from "../typing.ts";

/** Seats `count` guests. Gives a function that waits until all but the stalled one see a text. */
async function seat(desk, count) {
  const code = desk.run(process.execPath, desk.tty9[1], "share").trim().split(" ").at(-1);
  const audience = fork(path.join(import.meta.dirname, "../audience.ts"), [code, count]);
  const exited = once(audience, "exit");
  desk.scope.teardown(() => (audience.connected && audience.disconnect(), exited));
  const answer = () =>
    Promise.race([
      once(audience, "message"),
      exited.then(() => Promise.reject(new Error("The guests gave up."))),
    ]);
  await answer();
  return (text) => (audience.send(text), answer());
}

function hosting(count, node) {
  return scoped(async (scope) => {
    const desk = new Desk(scope, TTY9_EDITOR, USUAL_FILE, { node });
    const terminal = await desk.openForTyping();
    const allSee = count > 0 ? await seat(desk, count) : undefined;
    await terminal.still();
    const ms = await echoTime(terminal);
    await allSee?.(STATEMENT);
    return { ms, MB: desk.memory() };
  });
}

export async function* guests(scope) {
  const node = privateNode(scope);
  const [alone, ten, hundred] = [
    await hosting(0, node),
    await hosting(10, node),
    await hosting(100, node),
  ];
  yield {
    work: "The host's echo with 100 guests, one stalled",
    unit: "ms",
    figures: { tty9: hundred.ms, alone: alone.ms },
    target: { times: 2, of: "alone" },
  };
  yield* growth("The host of 100 guests", hundred, "10 guests", ten);
}
