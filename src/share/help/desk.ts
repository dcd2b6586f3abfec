// The queue as the staff see it.
import { cached, coalesced } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { ifString, recordAt } from "../../base/values.ts";
import { accountsOf } from "../../course/exchange/accounts.ts";
import { requireStaff, type Course } from "../../course/exchange/course.ts";
import { readEntry, withdraw, type Entry } from "../../course/exchange/drop-box.ts";
import { courseKeys, type KeyPair } from "../../course/exchange/keys.ts";
import { post, topicFolders, unpost } from "../../course/exchange/posts.ts";
import { HANDLING, HelpQueue, waitingAmong, type Handling } from "./queue.ts";
import { watchFolders } from "./watch.ts";

const POLL_MS = 700;
const MAX_TEXT = 500;
/** An account has one for each of its sessions, and only the newest few are read. */
const MAX_STATES = 3;
/** An apostrophe inside a word opens nothing. */
const QUOTED = /(?<!\p{L})[‘'`"]([^‘’'`"]*)[’'`"]/gu;

export interface Student {
  readonly request: Entry;
  readonly login: string;
  /** Otherwise they only let the staff look. */
  readonly isWaiting: boolean;
  /** As their own session counts it: from 1, and without those whom somebody has claimed. */
  readonly place: number | undefined;
  readonly sentence: string;
  readonly address: string;
  readonly file: string;
  readonly error: string;
  readonly failing: readonly string[];
  readonly claim: Handling | undefined;
}

/** The same for one mistake, whatever the names, numbers and places in its message. */
export function signatureOf(error: string): string {
  return error
    .replace(/[;,]? did you mean .*| \[-W.*|(?<=^expected .*) before .*/, "")
    .replace(QUOTED, (_, text: string) => (/[\p{L}\p{N}_]/u.test(text) ? "_" : `'${text}'`))
    .replace(/\b0x[\da-f]+\b|\d+/g, "0");
}

export class Desk extends Owner {
  readonly events = new Emitter<{ change: void; fault: unknown }>();
  /** Those who wait come first, in the order of asking. */
  students: Student[] = [];
  readonly login: string;
  readonly #queue: HelpQueue;
  readonly #logins = new Map<number, string>();
  #bodies = new Map<string, Promise<Record<string, unknown>>>();

  static async open(course: Course): Promise<Desk> {
    const desk = new Desk(course, await courseKeys(course));
    const refresh = (): void =>
      void desk.refresh().catch((error: unknown) => desk.events.emit("fault", error));
    desk.own(watchFolders([desk.#queue.folder], "", refresh, POLL_MS));
    desk.own(watchFolders(await topicFolders(course, "notices"), HANDLING, refresh));
    // A desk that was killed leaves its claim, and the other staff would pass that student by.
    for (const [hash, { state, by }] of await desk.#queue.handlings()) {
      if (state === "claimed" && by === desk.login) await desk.#release(hash);
    }
    return desk;
  }

  private constructor(
    readonly course: Course,
    private readonly keys: readonly KeyPair[],
  ) {
    super();
    this.login = requireStaff(course).login;
    this.#queue = new HelpQueue(course);
  }

  readonly refresh = coalesced(async () => {
    const [entries, handlings] = await Promise.all([
      this.#queue.list(["ask", "open", "state"]),
      this.#queue.handlings(),
    ]);
    const requests = waitingAmong(entries, handlings);
    const states = new Map<number, Entry[]>();
    for (const entry of entries) {
      if (entry.topic === "state") cached(states, entry.uid, () => []).push(entry);
    }
    const strangers = requests.map(({ uid }) => uid).filter((uid) => !this.#logins.has(uid));
    for (const [uid, { login }] of await accountsOf(strangers)) this.#logins.set(uid, login);

    const [known, bodies] = [this.#bodies, new Map<string, Promise<Record<string, unknown>>>()];
    const read = (entry: Entry): Promise<Record<string, unknown>> =>
      cached(bodies, entry.hash, () => known.get(entry.hash) ?? this.#read(entry));
    const students: Student[] = [];
    let places = 0;
    for (const request of requests) {
      const own = states.get(request.uid)?.slice(-MAX_STATES) ?? [];
      const [body = {}, ...bodies] = await Promise.all([request, ...own].map(read));
      const { file, error, failing } = bodies.findLast((it) => it.request === request.hash) ?? {};
      if (typeof body.address !== "string") continue;
      const isWaiting = request.topic === "ask";
      students.push({
        request,
        login: this.#logins.get(request.uid) ?? "",
        isWaiting,
        place: isWaiting && !handlings.has(request.hash) ? ++places : undefined,
        sentence: textOf(body.sentence),
        address: body.address,
        file: textOf(file),
        error: textOf(error),
        failing: Array.isArray(failing) ? failing.slice(0, MAX_TEXT).map(textOf) : [],
        claim: handlings.get(request.hash),
      });
    }
    [this.students, this.#bodies] = [students, bodies];
    this.events.emit("change");
    for (const [hash, { by }] of handlings) {
      const isSpent = by === this.login && !entries.some((entry) => entry.hash === hash);
      if (isSpent) await this.#release(hash);
    }
  });

  /** The other staff see it, and so does the student's session. */
  async mark({ request }: Student, state: Handling["state"] | undefined): Promise<void> {
    if (state) await post(this.course, "notices", HANDLING + request.hash, { state });
    else await this.#release(request.hash);
    await this.refresh();
  }

  /** For a request whose session has gone. Only the course's owner can remove another's file. */
  async discard(student: Student): Promise<void> {
    await withdraw(this.course, student.request).catch(() => this.mark(student, "done"));
    await this.refresh();
  }

  #release(hash: string): Promise<void> {
    return unpost(this.course, "notices", HANDLING + hash);
  }

  /** One that was forged or damaged is empty. */
  async #read(entry: Entry): Promise<Record<string, unknown>> {
    return recordAt(await readEntry(this.course, entry, this.keys).catch(() => undefined));
  }
}

function textOf(value: unknown): string {
  return (ifString(value) ?? "").slice(0, MAX_TEXT).replace(/\s+/g, " ");
}
