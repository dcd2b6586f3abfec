import { setTimeout as pause } from "node:timers/promises";
import pty from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { keyBytes } from "../test/support/keys.ts";

export const SIZE = { cols: 120, rows: 40 };
const PATIENCE_MS = 180_000;
/** Long enough for late highlighting, and for what a program draws once typing has stopped. */
const STILL_MS = 1200;
/** Between keys, as for a very fast typist. */
const KEY_GAP_MS = 60;

/**
 * A program on a pty, shown by an emulator that answers its queries. Times are those at which bytes
 * arrived, so they include neither polling nor the emulator's own work.
 */
export class Terminal {
  /** All that the program has written. */
  bytes = 0;
  #emulator = new xterm.Terminal({ ...SIZE, allowProposedApi: true, logLevel: "off" });
  #pty;
  #hasExited = false;
  #lastOutputAt = 0;
  #watchers = new Set();

  constructor([program, ...args], { cwd, env }) {
    this.startedAt = performance.now();
    this.#pty = pty.spawn(program, args, { ...SIZE, cwd, env, encoding: null });
    this.#pty.onData((data) => {
      const arrivedAt = (this.#lastOutputAt = performance.now());
      this.bytes += data.length;
      this.#emulator.write(data, () => this.#watchers.forEach((watch) => watch(arrivedAt)));
    });
    this.#emulator.onData((answer) => this.send(answer));
    this.exited = new Promise((resolve) => this.#pty.onExit(resolve));
    this.exited.then(() => (this.#hasExited = true));
  }

  get text() {
    const { active } = this.#emulator.buffer;
    const line = (_, y) => active.getLine(active.baseY + y).translateToString(true);
    return Array.from({ length: this.#emulator.rows }, line).join("\n");
  }

  /** The emulator's cells and cursor. */
  get buffer() {
    return this.#emulator.buffer.active;
  }

  /** `wanted` is a text, a pattern, or a function of the screen's text. */
  shows(wanted) {
    if (typeof wanted === "function") return wanted(this.text);
    return typeof wanted === "string" ? this.text.includes(wanted) : wanted.test(this.text);
  }

  /** Resolves to the time at which the screen came to show `wanted`, or to Infinity. */
  shownWithin(patienceMs, wanted) {
    return new Promise((resolve) => {
      const finish = (time) => {
        clearTimeout(timer);
        this.#watchers.delete(watch);
        resolve(time);
      };
      const watch = (time) => this.shows(wanted) && finish(time);
      const timer = setTimeout(finish, patienceMs, Infinity);
      this.#watchers.add(watch);
      watch(performance.now());
    });
  }

  async shown(wanted) {
    const time = await this.shownWithin(PATIENCE_MS, wanted);
    if (time === Infinity) throw new Error(`Never saw ${wanted} on this screen:\n${this.text}`);
    return time;
  }

  /** Waits until nothing has been written for a while. */
  async still(quietMs = STILL_MS) {
    const since = performance.now();
    const left = () => Math.max(since, this.#lastOutputAt) + quietMs - performance.now();
    while (left() > 0) await pause(left() + 1);
  }

  send(bytes) {
    if (!this.#hasExited) this.#pty.write(bytes);
  }

  /** What a key sends, in the mode that the program has put the cursor keys in. */
  bytesOf(key) {
    const isApplication = this.#emulator.modes.applicationCursorKeysMode;
    return isApplication ? keyBytes(key).replace(/\[(?=[A-DFH]$)/, "O") : keyBytes(key);
  }

  press(...keys) {
    this.send(keys.map((key) => this.bytesOf(key)).join(""));
  }

  /** Milliseconds from sending `bytes` until the screen shows `wanted`. */
  async time(bytes, wanted) {
    const shown = this.shown(wanted);
    const sentAt = performance.now();
    this.send(bytes);
    return (await shown) - sentAt;
  }

  timeKey(key, wanted) {
    return this.time(this.bytesOf(key), wanted);
  }

  /** Sends each key once the last has been drawn, so that no program can draw two at once. */
  async strike(keys, afterEach) {
    for (const key of keys) {
      const before = this.bytes;
      this.send(key);
      await this.shownWithin(STILL_MS, () => this.bytes > before);
      await this.still(KEY_GAP_MS);
      afterEach?.();
    }
  }

  /** The mean number of bytes written for each key, counting until the screen is still. */
  async bytesPerKey(keys, afterEach) {
    const before = this.bytes;
    await this.strike(keys, afterEach);
    await this.still();
    return (this.bytes - before) / keys.length;
  }

  resize({ cols, rows }) {
    this.#emulator.resize(cols, rows);
    this.#pty.resize(cols, rows);
  }

  signal(name) {
    if (!this.#hasExited) this.#pty.kill(name);
  }

  async hangUp() {
    this.signal("SIGHUP");
    // A program that is busy, or stopped, may not get round to it.
    const last = setTimeout(() => this.signal("SIGKILL"), STILL_MS);
    this.exited.then(() => clearTimeout(last));
    await this.exited;
  }
}
