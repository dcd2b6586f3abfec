// A student's request for help, from the asking to its end.
import os from "node:os";
import { coalesced, Delay } from "../../base/async.ts";
import { Owner, type Registration } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import type { Course } from "../../course/exchange/course.ts";
import { drop, findEntry, withdraw, type Entry } from "../../course/exchange/drop-box.ts";
import { topicFolders } from "../../course/exchange/posts.ts";
import type { Services } from "../../kernel/plugin.ts";
import { formatAddress } from "../hosts.ts";
import type { SecretMask } from "../secrets/mask.ts";
import type { Sharing } from "../sharing.ts";
import { END_KEY } from "./end-key.ts";
import { EXPIRY_MS, HANDLING, HelpQueue, waitingAmong } from "./queue.ts";
import type { RequestBody, StateBody } from "./queue.ts";
import { watchFolders } from "./watch.ts";

const UPDATE_MS = 400;
const POLL_MS = 3000;
const MAX_FAILING = 50;

type Needs = Pick<
  Services,
  | "diagnostics"
  | "notify"
  | "problemReports"
  | "session"
  | "tabManager"
  | "tests"
  | "window"
  | "windows"
  | "workspace"
>;

export class HelpRequest extends Owner {
  /** Whether `status` stands in its window's line for the share, which is for the staff alone. */
  describesShare = false;
  readonly #queue: HelpQueue;
  #entry: Entry | undefined;
  #state: { entry: Entry; text: string } | undefined;
  /** Counted from 1. */
  #place: number | undefined;
  #absence: Registration | undefined;
  #visitors: string[] = [];

  constructor(
    private readonly services: Needs,
    private readonly sharing: Sharing,
    private readonly course: Course,
    readonly topic: "ask" | "open",
  ) {
    super();
    this.#queue = new HelpQueue(course);
  }

  async start(sentence: string): Promise<void> {
    const { services, sharing, course } = this;
    const { diagnostics, session, tabManager, tests } = services;
    const staff = course.staff.map(({ login }) => login);
    const { share, visit, isNew } = await sharing.startFor(staff);
    this.own(visit);
    this.own(share.on("end", () => this.dispose()));
    const noteVisitors = (): void =>
      this.#noteVisitors(
        share.guests.map(({ name }) => name).filter((it) => isNew || staff.includes(it)),
      );
    this.own(share.on("change", noteVisitors));
    noteVisitors();
    this.describesShare = isNew;
    if (isNew) this.own(sharing.describeWith(() => this.status));
    this.onDispose(() => this.#redraw());
    // Nobody may look while the student cannot see who does.
    const { terminals } = services.window;
    const leave = (): void => {
      this.#absence ??= this.own(sharing.pause());
      this.#redraw();
    };
    this.own(terminals.on("detach", leave));
    this.own(terminals.on("attach", () => (this.#absence = void this.#absence?.dispose())));
    if (!terminals.attached) leave();

    const address = formatAddress({ code: share.code, host: share.host ?? os.hostname() });
    const body: RequestBody = { sentence, address };
    this.#entry = await drop(course, "queue", this.topic, body);
    this.own(session.beforeEnd(() => this.#withdraw()));
    this.onDispose(() => void this.#withdraw().catch(reportFailure));
    await this.#queue.withdrawBefore(this.#entry);
    const expire = (): void => this.end("Your request has expired. Ask again if you need to.");
    this.own(new Delay(EXPIRY_MS, expire)).request();

    const update = this.own(new Delay(UPDATE_MS, () => this.#update().catch(reportFailure)));
    this.own(tabManager.on("focus", () => update.request()));
    this.own(diagnostics.on("change", () => update.request()));
    this.own(tests.on("end", () => update.request()));
    const look = (): void => void this.#look().catch(() => {});
    this.own(watchFolders([this.#queue.folder], `${this.topic}.`, look, POLL_MS));
    this.own(watchFolders(await topicFolders(course, "notices"), HANDLING, look));
    await Promise.all([this.#update(), this.#look()]);
  }

  end(message: string): void {
    if (!this.disposed) this.services.notify.info(message);
    this.dispose();
  }

  get status(): string {
    if (this.#absence) return "Help is paused: its window is detached";
    const visitors = this.#visitors;
    if (visitors.length > 0) {
      return `${visitors.join(", ")} ${visitors.length > 1 ? "are" : "is"} looking`;
    }
    if (this.topic === "open") return "Staff may look";
    return this.#place ? `Number ${this.#place} in the queue` : "In the queue";
  }

  #noteVisitors(names: readonly string[]): void {
    for (const name of new Set(names)) {
      if (this.#visitors.includes(name)) continue;
      this.services.notify.info(`${name} can now see your screen. ${END_KEY} ends it.`);
    }
    this.#visitors = [...new Set(names)];
  }

  readonly #look = coalesced(async () => {
    const [asks, handlings] = await Promise.all([
      this.#queue.list(["ask"]),
      this.#queue.handlings(),
    ]);
    if (!this.#entry || !(await findEntry(this.course, this.#entry))) {
      return this.end("This request has left the queue, or a newer one of yours has replaced it.");
    }
    const { hash, uid } = this.#entry;
    const own = handlings.get(hash);
    if (own?.state === "done") {
      return this.end(`${own.by} has closed your request. Ask again if you need to.`);
    }
    const ahead = waitingAmong(asks, handlings).filter(
      (it) => it.uid === uid || !handlings.has(it.hash),
    );
    this.#place = ahead.findIndex((it) => it.uid === uid) + 1 || undefined;
    this.#redraw();
  });

  #redraw(): void {
    for (const { screen } of this.services.windows.all) screen.invalidate();
  }

  /** It is apart from the request, whose age is its place. */
  readonly #update = coalesced(async () => {
    const former = this.#state;
    const mask = await this.sharing.loadMask();
    const state = mask && !this.disposed ? this.#describe(mask) : undefined;
    const text = JSON.stringify(state);
    if (text === former?.text) return;
    this.#state = state && { entry: await drop(this.course, "queue", "state", state), text };
    if (former) await withdraw(this.course, former.entry);
  });

  #describe(mask: SecretMask): StateBody {
    const { problemReports, tabManager, tests, workspace } = this.services;
    const hide = (text: string): string => mask.hide(text);
    const file = tabManager.currentFileTab?.path;
    const { entries } = problemReports.list;
    const error = entries.find(({ problem }) => problem.severity === "error")?.problem.message;
    return {
      request: this.#entry?.hash ?? "",
      file: file && hide(shortPath(workspace.info, file)),
      error: error && hide(error),
      failing: tests.failing.slice(0, MAX_FAILING).map(hide),
    };
  }

  async #withdraw(): Promise<void> {
    this.dispose();
    await Promise.all([this.#entry && withdraw(this.course, this.#entry), this.#update()]);
  }
}
