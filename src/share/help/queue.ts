// The help queue in a course's folder. docs/classroom.md has its format.
import fs from "node:fs/promises";
import { cached } from "../../base/async.ts";
import type { Course } from "../../course/exchange/course.ts";
import { boxFolder, findEntry, withdraw, type Entry } from "../../course/exchange/drop-box.ts";
import { postNames, readPost } from "../../course/exchange/posts.ts";

/** A session that was killed leaves its request behind. */
export const EXPIRY_MS = 12 * 3_600_000;
const MAX_ENTRIES = 5000;

/** `ask` waits in the queue, and `open` only lets the staff look. Each has a `state` beside it. */
export type Topic = "ask" | "open" | "state";

export interface RequestBody {
  readonly sentence: string;
  /** `CODE@HOST` */
  readonly address: string;
}

export interface StateBody {
  /** The hash of its request. */
  readonly request: string;
  readonly file?: string;
  readonly error?: string;
  readonly failing: readonly string[];
}

/** What the staff have posted about a request, under its hash. */
export interface Handling {
  readonly state: "claimed" | "done";
  readonly by: string;
  readonly time: number;
}

export const HANDLING = "help-";

export class HelpQueue {
  /** An entry's name holds its hash, so what is known of a name stays true. */
  #entries = new Map<string, Promise<Entry | undefined>>();

  constructor(readonly course: Course) {}

  get folder(): string {
    return boxFolder(this.course, "queue");
  }

  /** The oldest first, by the disk's own clock. Any account can list them; only the staff can read them. */
  async list(topics: readonly Topic[]): Promise<Entry[]> {
    const known = this.#entries;
    const listed = new Map<string, Promise<Entry | undefined>>();
    for (const name of await fs.readdir(this.folder)) {
      const [, topic, hash = ""] = /^(\w+)\.([\da-f]{64})$/.exec(name) ?? [];
      if (!topic || !topics.includes(topic as Topic) || listed.size >= MAX_ENTRIES) continue;
      const find = (): Promise<Entry | undefined> =>
        findEntry(this.course, { box: "queue", topic, hash }).catch(() => undefined);
      listed.set(name, cached(known, name, find));
    }
    this.#entries = listed;
    return (await Promise.all(listed.values()))
      .filter((entry) => entry !== undefined)
      .sort((a, b) => a.time - b.time || a.uid - b.uid);
  }

  /**
   * Takes back what the sender of `request` left before, as a session that was killed does. It would
   * hold their place with an address that leads nowhere.
   */
  async withdrawBefore(request: Entry): Promise<void> {
    const topics: Topic[] = request.topic === "ask" ? ["ask", "open", "state"] : ["open"];
    for (const entry of await this.list(topics)) {
      const isEarlier = entry.hash !== request.hash && entry.time <= request.time;
      if (entry.uid === request.uid && isEarlier) await withdraw(this.course, entry);
    }
  }

  /** By the hash of the request. */
  async handlings(): Promise<Map<string, Handling>> {
    const found = new Map<string, Handling>();
    for (const name of await postNames(this.course, "notices", HANDLING)) {
      const post = await readPost<Pick<Handling, "state">>(this.course, "notices", name).catch(
        () => undefined,
      );
      if (post) {
        found.set(name.slice(HANDLING.length), {
          state: post.body.state,
          by: post.author,
          time: post.time,
        });
      }
    }
    return found;
  }
}

/** One for each account, so that nobody holds several places. An `ask` comes before an `open`. */
export function waitingAmong(
  requests: readonly Entry[],
  handlings: ReadonlyMap<string, Handling>,
): Entry[] {
  const byAccount = new Map<number, Entry>();
  for (const topic of ["ask", "open"]) {
    for (const entry of requests) {
      const isOver =
        handlings.get(entry.hash)?.state === "done" || Date.now() - entry.time >= EXPIRY_MS;
      if (entry.topic !== topic || isOver || byAccount.has(entry.uid)) continue;
      byAccount.set(entry.uid, entry);
    }
  }
  return [...byAccount.values()];
}
