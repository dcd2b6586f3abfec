// Decides when a frame may be written. SSH buffers megabytes, so a write that succeeds proves
// nothing; but a terminal answers a query only after drawing all that came before it.
import { clamp } from "../base/values.ts";

const QUERIES = { status: "\x1b[5n", attributes: "\x1b[c" };
export type StatusQuery = keyof typeof QUERIES;

/** A key's echo needs no query of its own. */
const BULK_BYTES = 256;
/** Bytes that may be on their way at once. */
const WINDOW = { least: 2 * BULK_BYTES, first: 2048, most: 32 * 1024 };
/** How long output may wait in buffers, on top of the link's own delay. */
const QUEUEING_MS = 100;
const BULK_GAP_MS = { least: 16, most: 250 };
/** A frame this soon after input is probably its effect. */
const ECHO_MS = 100;
const SILENCE_MS = 2000;
/** We assume a modem's speed if the terminal never answers, and much less if it stops answering. */
const ASSUMED_BYTES_PER_MS = { mute: 6, silent: 0.5 };
const ASSUMED_BACKLOG_MS = { bulk: 300, echo: 2000 };
/** A first answer that takes longer than this is not waited for at exit. */
const FIRST_ANSWER_MS = 700;

/** A link is slow when none of its last few large frames came at this speed, about 100 kbit/s. */
const SLOW = { bytesPerMs: 12, sampleBytes: 512, samples: 3 };

interface Question {
  readonly query: StatusQuery;
  readonly askedAt: number;
  /** Bytes written in all, and bytes not known to have arrived, when it was asked. */
  readonly written: number;
  readonly inFlight: number;
  /** Those written since the question before. */
  readonly bytes: number;
}

/** Keeps no timer: every method takes the time in milliseconds. */
export class Pacer {
  readonly #questions: Question[] = [];
  /** The query that this terminal is known to answer. */
  #query: StatusQuery | undefined;
  #window = WINDOW.first;
  #latency = Infinity;
  #written = 0;
  #asked = 0;
  #arrived = 0;
  #inputAt = -Infinity;
  #bulkAt = -Infinity;
  #activeAt = 0;
  #silent = false;
  /** After a silence, a late answer may be taken for a prompt one. */
  #trustsTimes = true;
  #assumedBusyUntil = 0;
  #speeds: number[] = [];

  /** False until a frame has been large enough to tell by. */
  get isSlow(): boolean {
    return this.#speeds.length > 0 && Math.max(...this.#speeds) < SLOW.bytesPerMs;
  }

  /** Starts afresh by asking in both ways, to learn whether the terminal answers, and to which. */
  probe(now: number): string {
    this.#questions.length = 0;
    this.#activeAt = now;
    return this.#ask("status", now) + this.#ask("attributes", now);
  }

  /** How long the next frame should wait, unless an answer or input comes first. */
  delay(now: number): number {
    const isEcho = now - this.#inputAt < ECHO_MS;
    if (!this.#query || this.#silent) {
      const backlog = ASSUMED_BACKLOG_MS[isEcho ? "echo" : "bulk"];
      return Math.max(0, this.#assumedBusyUntil - backlog - now);
    }
    if (this.#isFull) return Math.max(0, this.#activeAt + SILENCE_MS - now);
    const gap = clamp(this.#latency / 2, BULK_GAP_MS.least, BULK_GAP_MS.most);
    return isEcho ? 0 : Math.max(0, this.#bulkAt + gap - now);
  }

  /** Records that `bytes` are being written, and returns the query to write after them, if any. */
  wrote(bytes: number, now: number): string {
    if (this.#isFull) [this.#silent, this.#trustsTimes] = [true, false];
    this.#written += bytes;
    if (bytes >= BULK_BYTES) this.#bulkAt = now;
    if (!this.#query || this.#silent) {
      const speed = ASSUMED_BYTES_PER_MS[this.#silent ? "silent" : "mute"];
      this.#assumedBusyUntil = Math.max(this.#assumedBusyUntil, now) + bytes / speed;
      return this.#silent && now >= this.#activeAt + SILENCE_MS ? this.probe(now) : "";
    }
    this.#activeAt = now;
    return this.#written - this.#asked >= BULK_BYTES ? this.#ask(this.#query, now) : "";
  }

  heardInput(now: number): void {
    this.#inputAt = now;
  }

  heardAnswer(query: StatusQuery, now: number): void {
    // Answers come in order, so earlier questions will never get theirs.
    const index = this.#questions.findIndex((question) => question.query === query);
    const question = this.#questions.splice(0, index + 1).at(-1);
    if (!question) return;
    this.#query ??= query;
    this.#silent = false;
    this.#arrived = question.written;
    this.#activeAt = now;
    const roundTrip = Math.max(1, now - question.askedAt);
    if (this.#trustsTimes) this.#latency = Math.min(this.#latency, roundTrip);
    if (this.#trustsTimes && question.bytes >= SLOW.sampleBytes) {
      const speed = question.bytes / Math.max(1, roundTrip - this.#latency);
      this.#speeds = [...this.#speeds, speed].slice(-SLOW.samples);
    }
    // What the link would have carried in the time allowed, at the speed it has just shown.
    const allowed = this.#latency + QUEUEING_MS;
    const fitting = clamp((question.inFlight * allowed) / roundTrip, WINDOW.least, WINDOW.most);
    this.#window = (roundTrip > allowed ? Math.min : Math.max)(this.#window, fitting);
  }

  /** How long to wait for answers still on their way, which would otherwise land in the shell. */
  answerTimeout(now: number): number {
    const first = this.#questions[0];
    if (!first) return 0;
    return this.#query ? SILENCE_MS : Math.max(0, first.askedAt + FIRST_ANSWER_MS - now);
  }

  get #isFull(): boolean {
    const awaitsAnswer = this.#query !== undefined && this.#asked > this.#arrived;
    return awaitsAnswer && this.#written - this.#arrived >= this.#window;
  }

  #ask(query: StatusQuery, now: number): string {
    const written = this.#written;
    const [inFlight, bytes] = [written - this.#arrived, written - this.#asked];
    this.#questions.push({ query, askedAt: now, written, inFlight, bytes });
    this.#asked = written;
    return QUERIES[query];
  }
}
