import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { openCourse } from "../../src/course/exchange/course.ts";
import { drop } from "../../src/course/exchange/drop-box.ts";
import { median, repeat } from "../figures.ts";
import { Lab } from "../lab.ts";

const STUDENTS = 300;
const FIRST_UID = 70_000;
const IDLE_MS = 10_000;
/** After a burst of work, V8 wakes now and then to give memory back. */
const SETTLE_MS = 130_000;

/** Leaves a request and its state as another account, as that student's session would. */
async function ask(course, uid) {
  process.seteuid(uid);
  try {
    const { hash } = await drop(course, "queue", "ask", { sentence: "Why?", address: "x" });
    const error = `‘name${uid}’ undeclared, of kind ${"abcdefgh"[uid % 8]}`;
    await drop(course, "queue", "state", { request: hash, file: "list.c", error, failing: ["a"] });
  } finally {
    process.seteuid(0);
  }
}

export async function* queue(scope) {
  if (process.getuid() !== 0) throw new Error("It needs root, to be 300 accounts.");
  // This loads the cipher while the checkout can still be read.
  await import("age-encryption");
  const lab = new Lab(scope, {});
  const folder = fs.mkdtempSync("/tmp/tty9-bench-");
  scope.teardown(() => fs.rmSync(folder, { recursive: true }));
  execFileSync("chmod", ["755", folder]);
  lab.run(...lab.tty9, "course", "new", path.join(folder, "course"));
  const course = await openCourse(path.join(folder, "course"));
  let asked = 0;
  await repeat(STUDENTS, () => ask(course, FIRST_UID + asked++));

  const desk = lab.start([...lab.tty9, "course", "live", course.folder]);
  await desk.shown(`${STUDENTS} waiting`);
  const times = await repeat(9, async () => {
    await desk.still();
    const shown = desk.shown(`${asked + 1} waiting`);
    const startedAt = performance.now();
    await ask(course, FIRST_UID + asked++);
    return ((await shown) - startedAt) / 1000;
  });
  yield {
    work: "A request for help, until a queue of 300 shows it",
    unit: "s",
    figures: { tty9: median(times) },
    target: { atMost: 1 },
  };
  await pause(SETTLE_MS);
  const before = lab.wakeUps();
  await pause(IDLE_MS);
  yield {
    work: "Wake-ups of that queue in 10 s with no change",
    unit: "in all",
    figures: { tty9: lab.wakeUps() - before },
    target: { atMost: 0 },
  };
}
