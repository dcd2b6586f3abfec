// The display behind a simulated link, on a simulated clock.
import { mock } from "node:test";
import test from "ava";
import { Display } from "../../src/terminal/display.ts";
import { MODEM, SlowLine } from "../support/slow-link.ts";
import { Emulator, frameOf, profile, rowOf } from "./emulator.ts";

const SIZE = { cols: 80, rows: 24 };

function connect(t, { link = MODEM, answers = () => true } = {}) {
  const emulator = new Emulator(SIZE);
  mock.timers.enable({ apis: ["setTimeout", "Date"] });
  t.teardown(() => mock.timers.reset());
  const down = new SlowLine((packet) => emulator.write(packet), link);
  const writes = [];
  const write = (text) => [writes.push(text), down.send(text)];
  const display = new Display({ congested: false, write }, profile(), SIZE, Date.now);
  emulator.terminal.onData((answer) => {
    const query = answer.endsWith("n") ? "status" : answer.endsWith("c") ? "attributes" : undefined;
    if (query && answers(query)) setTimeout(() => display.heardAnswer(query), link.roundTripMs / 2);
  });
  display.enter();

  const show = (textOf) => {
    const rows = Array.from({ length: SIZE.rows }, (_, y) => textOf(y));
    display.show(frameOf(rows.map((text) => rowOf(SIZE.cols, text))));
  };
  const wait = (ms) => Array.from({ length: ms / 2 }, () => mock.timers.tick(2));
  /** A program that prints faster than any link carries, and never the same line twice. */
  const flood = (ms) => {
    for (const end = Date.now() + ms; Date.now() < end; wait(20)) {
      show((y) => ((Date.now() * 24 + y) * 2654435761).toString(36).repeat(4));
    }
  };
  /** From pressing Ctrl-C at the remote end to seeing its effect there. */
  const timeToStop = () => {
    const start = Date.now();
    flood(link.roundTripMs / 2);
    display.heardInput();
    show((y) => (y === 0 ? "stopped" : ""));
    const topRow = () => emulator.terminal.buffer.active.getLine(0).translateToString(true);
    while (topRow().trim() !== "stopped" && Date.now() - start < 60_000) wait(10);
    return Date.now() - start;
  };
  return { display, down, writes, show, wait, flood, timeToStop };
}

for (const [terminal, answers] of Object.entries({
  "answers the status query": () => true,
  "only names itself": (query) => query === "attributes",
  "never answers": () => false,
})) {
  test.serial(
    `behind a modem, a flood stops within a second on a terminal that ${terminal}`,
    (t) => {
      const { down, flood, timeToStop } = connect(t, { answers });
      for (const ms of [500, 3000, 1100]) {
        flood(ms);
        const took = timeToStop();
        t.true(took <= 1000, `${took} ms`);
      }
      t.true(down.mostQueued < 5000, `${down.mostQueued} bytes queued`);
      t.true(down.delivered > 2 * Date.now(), "the flood still moves");
    },
  );
}

test.serial("a fast link gets a smooth flood, and nothing once it ends", (t) => {
  const { writes, flood, wait } = connect(t, { link: { bitsPerSecond: 1e8, roundTripMs: 4 } });
  flood(1000);
  t.true(writes.length >= 48);
  wait(100);
  writes.length = 0;
  wait(5000);
  t.deepEqual(writes, []);
});

test.serial("on a distant link each key's echo is written at once, in one write", (t) => {
  const { display, writes, show, wait } = connect(t);
  show(() => "");
  for (let typed = 1; typed < 70; typed++) {
    wait(30);
    writes.length = 0;
    display.heardInput();
    show((y) => (y === 0 ? "x".repeat(typed) : ""));
    t.is(writes.length, 1);
  }
});

test.serial(
  "a link that goes silent gets a trickle, and recovers though answers were lost",
  (t) => {
    let isUp = true;
    const { down, flood, timeToStop } = connect(t, { answers: () => isUp });
    const bytesIn = (ms) => -down.delivered + (flood(ms), down.delivered);
    flood(1000);
    isUp = false;
    flood(3000);
    t.true(bytesIn(6000) < 5000);
    isUp = true;
    flood(3000);
    t.true(bytesIn(3000) > 5000);
    t.true(timeToStop() <= 1000);
  },
);

for (const [name, link, isSlow] of [
  ["a modem", MODEM, true],
  ["a fast link from far away", { bitsPerSecond: 10_000_000, roundTripMs: 300 }, false],
]) {
  test.serial(`${name} is measured to be ${isSlow ? "slow" : "fast"}`, (t) => {
    const { display, flood, wait } = connect(t, { link });
    wait(400);
    t.false(display.isSlow);
    flood(3000);
    t.is(display.isSlow, isSlow);
  });
}
