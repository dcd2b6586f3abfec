// Follows each copy of an assignment: its deadline, its corrections, and the marks that come back.
import path from "node:path";
import { Delay, KeyedQueue } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { describeError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import { count, recordAt } from "../../base/values.ts";
import { runStep, type Standing } from "../../course/exchange/index.ts";
import { WORK_FILE } from "../../course/exchange/names.ts";
import type { SessionServices } from "../../kernel/plugin.ts";
import { showComments } from "./comments.ts";

/** Returning a class's marks changes one folder hundreds of times. */
const SETTLE_MS = 500;
const SEEN_MARKS = "course.seenMarks";

type Context = Pick<
  SessionServices,
  "workspace" | "documents" | "diagnostics" | "state" | "notify"
>;

class Copy extends Owner {
  standing: Standing | undefined;
  fault: string | undefined;
  readonly watched = new Set<string>();
  comments = new Owner();
}

export class Copies extends Owner {
  readonly #copies = new Map<string, Copy>();
  readonly #reads = new KeyedQueue();
  readonly #stale = new Set<string>();
  readonly #settle = this.own(
    new Delay(SETTLE_MS, () => {
      for (const folder of this.#stale) void this.refresh(folder);
      this.#stale.clear();
    }),
  );

  constructor(
    private readonly context: Context,
    private readonly onChange: () => void,
  ) {
    super();
  }

  around(file: string | undefined): Standing | undefined {
    const all = [...this.#copies.values()].flatMap(({ standing }) => standing ?? []);
    const holding = all.findLast(({ folder }) => file !== undefined && isWithin(folder, file));
    const { root } = this.context.workspace.info;
    const open = all.find(({ folder }) => folder === root);
    return holding ?? open ?? (file === undefined && all.length === 1 ? all[0] : undefined);
  }

  /** A fault is shown once. The last deadline that was read stays on the screen. */
  refresh(folder: string): Promise<void> {
    const copy = this.#copies.get(folder) ?? this.own(new Copy());
    this.#copies.set(folder, copy);
    return this.#reads.run(folder, () =>
      this.#read(folder, copy).catch((error: unknown) => {
        const fault = describeError(error);
        if (fault !== copy.fault) this.context.notify.error(`The deadline is not known. ${fault}`);
        copy.fault = fault;
      }),
    );
  }

  async #read(folder: string, copy: Copy): Promise<void> {
    const { workspace, notify } = this.context;
    const before = copy.standing;
    const standing = await runStep(workspace, "standingOf", folder);
    if (this.disposed) return;
    Object.assign(copy, { standing, fault: undefined });
    this.onChange();
    if (standing?.marks?.time !== before?.marks?.time) await this.#showMarks(copy);
    if (!standing) return;
    if (standing.isCorrected && !before?.isCorrected) {
      notify.info(`${standing.title} has been corrected. Get Corrections merges that in.`);
    }
    const fresh = [...standing.watch, path.join(folder, WORK_FILE)].filter(
      (each) => !copy.watched.has(each),
    );
    const markStale = (): void => {
      this.#stale.add(folder);
      this.#settle.request();
    };
    for (const each of fresh) {
      copy.watched.add(each);
      // With no watches to spare, the news comes with the next Submit or the next start.
      await workspace.fs.watch(each, markStale).then(
        (watch) => copy.own(watch),
        () => {},
      );
    }
    // Something may have been posted before the watches began.
    if (fresh.length > 0) markStale();
  }

  async #showMarks(copy: Copy): Promise<void> {
    const { state, notify, diagnostics } = this.context;
    copy.comments.dispose();
    copy.comments = copy.own(new Owner());
    if (!copy.standing?.marks) return;
    const { folder, title, marks } = copy.standing;
    const { score, maxScore, comments } = marks.feedback;
    const collection = copy.comments.own(diagnostics.createCollection("teacher"));
    await showComments(this.context, collection, folder, comments);
    const seen = recordAt(state.get(SEEN_MARKS));
    if (seen[folder] === marks.time) return;
    state.set(SEEN_MARKS, { ...seen, [folder]: marks.time });
    const remarks = comments.length > 0 ? `, with ${count(comments.length, "comment")}` : "";
    notify.info(`${title} is marked: ${score} of ${maxScore}${remarks}. See Tools, Course.`);
  }
}
