import { fork } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { Desk, TTY9_EDITOR } from "../editors.ts";
import { growth } from "../figures.ts";
import { Lab, privateNode, scoped } from "../lab.ts";
import { dialUp } from "../modem.ts";
import { USUAL_FILE } from "../samples.ts";
import { echoTime, STATEMENT } from "../typing.ts";

const PAGES = 12;
const PAGE_GAP_MS = 700;

function share(desk) {
  return desk.run(process.execPath, desk.tty9[1], "share").trim().split(" ").at(-1);
}

/** Seats `count` guests. Gives a function that waits until all but the stalled one see a text. */
async function seat(desk, count) {
  const audience = fork(path.join(import.meta.dirname, "../audience.ts"), [share(desk), count]);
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

/** The longest that a line which the host has paged to takes to reach a follower on a modem. */
async function worstLag(desk, host) {
  const lab = new Lab(desk.scope, {});
  const follower = (await dialUp(desk.scope))(lab, [...lab.tty9, "join", share(desk)]);
  await follower.shown(STATEMENT);
  const lags = [];
  for (let page = 0; page < PAGES; page++) {
    const mark = `page${page}x`;
    host.press("PageDown");
    host.send(mark);
    const shownAt = await host.shown(mark);
    lags.push(follower.shown(mark).then((seenAt) => (seenAt - shownAt) / 1000));
    await Promise.all([lags.at(-1), pause(PAGE_GAP_MS)]);
  }
  return Math.max(...(await Promise.all(lags)));
}

function hosting(count, node) {
  return scoped(async (scope) => {
    const desk = new Desk(scope, TTY9_EDITOR, USUAL_FILE, { node });
    const terminal = await desk.openForTyping();
    const allSee = count > 0 ? await seat(desk, count) : undefined;
    await terminal.still();
    const ms = await echoTime(terminal);
    await allSee?.(STATEMENT);
    const MB = desk.memory();
    return { ms, MB, lag: count === 100 ? await worstLag(desk, terminal) : undefined };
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
    work: "The host's echo with 100 followers of mixed sizes, one stalled",
    unit: "ms",
    figures: { tty9: hundred.ms, alone: alone.ms },
    target: { times: 1.5, of: "alone" },
  };
  yield {
    work: "The host's memory for each of 100 followers",
    unit: "MB",
    figures: { tty9: (hundred.MB - alone.MB) / 100 },
    target: { atMost: 1 },
  };
  yield {
    work: "A follower's lag among 100, at 56 kbit/s and 300 ms, at worst",
    unit: "s",
    figures: { tty9: hundred.lag },
    target: { atMost: 1 },
  };
  yield* growth("The host of 100 guests", hundred, "10 guests", ten);
}
