import { Delay, Queue } from "../../base/async.ts";
import type { Disposable } from "../../base/disposable.ts";
import { clamp } from "../../base/values.ts";
import type { Processes } from "../../workspace/workspace.ts";

const CHECK_MS = { least: 1000, most: 10_000 };
/** Of a core. A program that prints for ever uses little itself, and keeps the session busy. */
const BUSY_SHARE = 0.005;

/** Once programs have used up the budget, suspends those that are busy. Disposing resumes them. */
export class CpuBudget implements Disposable {
  readonly #steps = new Queue();
  readonly #intervalMs: number;
  readonly #nextCheck: Delay;
  readonly #ownUseAtStart = process.cpuUsage();
  readonly #suspended = new Set<number>();
  #lastUse: Map<number, number> | undefined;
  #spentMs = 0;
  #disposed = false;

  constructor(
    private readonly proc: Processes,
    private readonly budgetMs: number,
    private readonly tell: (message: string) => void,
  ) {
    this.#intervalMs = clamp(budgetMs / 4, CHECK_MS.least, CHECK_MS.most);
    this.#nextCheck = new Delay(this.#intervalMs, () => this.#checkInTurn());
    this.#checkInTurn();
  }

  dispose(): void {
    this.#disposed = true;
    this.#nextCheck.dispose();
    void this.#steps.run(async () => {
      if (this.#suspended.size === 0) return;
      await Promise.all([...this.#suspended].map((pid) => this.proc.resume(pid)));
      this.tell(
        "A program kept the processor busy while you were away, so it was paused. It is running again.",
      );
    });
  }

  #checkInTurn(): void {
    // With the link to the workspace down a check fails, and the next one may not.
    const checked = this.#steps.run(() => this.#check()).catch(() => {});
    void checked.then(() => this.#disposed || this.#nextCheck.request());
  }

  async #check(): Promise<void> {
    const trees = await this.proc.list();
    const before = this.#lastUse;
    this.#lastUse = new Map(trees.map(({ pid, cpuMs }) => [pid, cpuMs]));
    if (!before || this.#disposed) return;
    const uses = trees.map(({ pid, cpuMs }) => ({
      pid,
      ms: Math.max(0, cpuMs - (before.get(pid) ?? 0)),
    }));
    this.#spentMs += uses.reduce((sum, { ms }) => sum + ms, 0);
    const own = process.cpuUsage(this.#ownUseAtStart);
    if (this.#spentMs + (own.user + own.system) / 1000 < this.budgetMs) return;
    for (const { pid } of uses.filter(({ ms }) => ms > this.#intervalMs * BUSY_SHARE)) {
      this.#suspended.add(pid);
      await this.proc.suspend(pid);
    }
  }
}
