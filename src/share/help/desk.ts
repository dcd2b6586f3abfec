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

export interface Student {
  readonly request: Entry;
  readonly login: string;
  /** Otherwise they only let the staff look. */
  readonly isWaiting: boolean;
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
    .replace(/[;,]? did you mean .*| \[-W.*/, "")
    .replace(/[‘'`"][^‘’'`"]*[\p{L}\p{N}_][^‘’'`"]*[’'`"]/gu, "_")
    .replace(/\b0x[\da-f]+\b|\d+/g, "0")
    .replace(/[‘’]/g, "'");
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
    const states = new Map(
      entries.filter(({ topic }) => topic === "state").map((it) => [it.uid, it]),
    );
    const strangers = requests.map(({ uid }) => uid).filter((uid) => !this.#logins.has(uid));
    for (const [uid, { login }] of await accountsOf(strangers)) this.#logins.set(uid, login);

    const [known, bodies] = [this.#bodies, new Map<string, Promise<Record<string, unknown>>>()];
    const read = (entry: Entry | undefined): Promise<Record<string, unknown>> | undefined =>
      entry && cached(bodies, entry.hash, () => known.get(entry.hash) ?? this.#read(entry));
    const students: Student[] = [];
    for (const request of requests) {
      const [body = {}, state = {}] = await Promise.all([
        read(request),
        read(states.get(request.uid)),
      ]);
      const { file, error, failing } = state.request === request.hash ? state : recordAt({});
      if (typeof body.address !== "string") continue;
      students.push({
        ...{
          request,
          login: this.#logins.get(request.uid) ?? "",
          isWaiting: request.topic === "ask",
        },
        ...{
          sentence: textOf(body.sentence),
          address: body.address,
          file: textOf(file),
          error: textOf(error),
        },
        failing: Array.isArray(failing) ? failing.slice(0, MAX_TEXT).map(textOf) : [],
        claim: handlings.get(request.hash),
      });
    }
    [this.students, this.#bodies] = [students, bodies];
    this.events.emit("change");
    for (const [hash, { by }] of handlings) {
      const isSpent = by === this.login && !entries.some((entry) => entry.hash === hash);
      if (isSpent) await unpost(this.course, "notices", HANDLING + hash);
    }
  });

  /** The other staff see it, and so does the student's session. */
  async mark({ request }: Student, state: Handling["state"] | undefined): Promise<void> {
    const name = HANDLING + request.hash;
    await (state
      ? post(this.course, "notices", name, { state })
      : unpost(this.course, "notices", name));
    await this.refresh();
  }

  /** For a request whose session has gone. Only the course's owner can remove another's file. */
  async discard(student: Student): Promise<void> {
    await withdraw(this.course, student.request).catch(() => this.mark(student, "done"));
    await this.refresh();
  }

  /** One that was forged or damaged is empty. */
  async #read(entry: Entry): Promise<Record<string, unknown>> {
    return recordAt(await readEntry(this.course, entry, this.keys).catch(() => undefined));
  }
}

function textOf(value: unknown): string {
  return (ifString(value) ?? "").slice(0, MAX_TEXT).replace(/\s+/g, " ");
}
