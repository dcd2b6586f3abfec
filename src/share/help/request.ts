// A student's request for help, from the asking to its end.
import os from "node:os";
import { coalesced, Delay } from "../../base/async.ts";
import { Owner, type Registration } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import type { Course } from "../../course/exchange/course.ts";
import { drop, withdraw, type Entry } from "../../course/exchange/drop-box.ts";
import { topicFolders } from "../../course/exchange/posts.ts";
import type { Services } from "../../kernel/plugin.ts";
import { formatAddress } from "../hosts.ts";
import type { Sharing } from "../sharing.ts";
import { HANDLING, HelpQueue, waitingAmong, type RequestBody, type StateBody } from "./queue.ts";
import { watchFolders } from "./watch.ts";

/** Heard before any widget or keymap, so that no dialog or program can keep it. */
export const END_KEY = "Alt-Shift-Q";
const UPDATE_MS = 400;
const POLL_MS = 3000;
const MAX_FAILING = 50;

type Needs = Pick<
  Services,
  | "diagnostics"
  | "input"
  | "layout"
  | "notify"
  | "problemReports"
  | "screen"
  | "session"
  | "tabManager"
  | "tests"
  | "window"
  | "workspace"
>;

export class HelpRequest extends Owner {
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
    const { diagnostics, input, layout, session, tabManager, tests } = services;
    const share = await sharing.startFor(course.staff.map(({ login }) => login));
    this.onDispose(() => sharing.share === share && sharing.stop());
    this.own(share.on("end", () => this.dispose()));
    this.own(share.on("change", () => this.#noteVisitors(share.guests.map(({ name }) => name))));
    const address = formatAddress({ code: share.code, host: share.host ?? os.hostname() });
    const body: RequestBody = { sentence, address };
    this.#entry = await drop(course, "queue", this.topic, body);
    this.own(session.beforeEnd(() => this.#withdraw()));
    this.onDispose(() => void this.#withdraw().catch(reportFailure));

    this.own(sharing.describeWith(() => this.#status()));
    this.own(layout.addHints(() => [{ key: END_KEY, label: "End help" }]));
    this.own(
      input.on("input", (event) => {
        if (event.type !== "key" || event.name !== END_KEY) return undefined;
        this.end("You have ended it: the staff can no longer look.");
        return true;
      }),
    );
    // Nobody may look while the student cannot see who does.
    const { terminals } = services.window;
    this.own(terminals.on("detach", () => (this.#absence ??= this.own(sharing.pause()))));
    this.own(terminals.on("attach", () => (this.#absence = void this.#absence?.dispose())));
    const update = this.own(new Delay(UPDATE_MS, () => this.#update().catch(reportFailure)));
    this.own(tabManager.on("focus", () => update.request()));
    this.own(diagnostics.on("change", () => update.request()));
    this.own(tests.on("end", () => update.request()));
    const look = (): void => void this.#look().catch(() => {});
    this.own(watchFolders([this.#queue.folder], "ask.", look, POLL_MS));
    this.own(watchFolders(await topicFolders(course, "notices"), HANDLING, look));
    await Promise.all([this.#update(), this.#look()]);
  }

  end(message: string): void {
    if (!this.disposed) this.services.notify.info(message);
    this.dispose();
  }

  #status(): string {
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
    const { hash = "", uid } = this.#entry ?? {};
    const own = handlings.get(hash);
    if (own?.state === "done") {
      return this.end(`${own.by} has closed your request. Ask again if you need to.`);
    }
    const ahead = waitingAmong(asks, handlings).filter(
      (it) => it.uid === uid || !handlings.has(it.hash),
    );
    this.#place = ahead.findIndex((it) => it.uid === uid) + 1 || undefined;
    this.services.screen.invalidate();
  });

  /** It is apart from the request, whose age is its place. */
  readonly #update = coalesced(async () => {
    const former = this.#state;
    const state = this.disposed ? undefined : this.#describe();
    const text = JSON.stringify(state);
    if (text === former?.text) return;
    this.#state = state && { entry: await drop(this.course, "queue", "state", state), text };
    if (former) await withdraw(this.course, former.entry);
  });

  #describe(): StateBody {
    const { problemReports, tabManager, tests, workspace } = this.services;
    const hide = (text: string): string => this.sharing.hide(text);
    const file = tabManager.currentFileTab?.path;
    const { entries } = problemReports.list;
    const error = entries.find(({ problem }) => problem.severity === "error")?.problem.message;
    return {
      request: this.#entry?.hash ?? "",
      file: file && hide(shortPath(workspace.info, file)),
      error: error && hide(error),
      failing: tests.failing.slice(0, MAX_FAILING),
    };
  }

  async #withdraw(): Promise<void> {
    this.dispose();
    await Promise.all([this.#entry && withdraw(this.course, this.#entry), this.#update()]);
  }
}
