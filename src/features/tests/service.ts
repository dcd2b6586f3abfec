// The `tests` service. It holds the results, and loads the engine on first use.
import { Emitter } from "../../base/emitter.ts";
import { isWithin } from "../../base/paths.ts";
import type { DiagnosticCollection } from "../problems/api.ts";
import type { TestList, TestResult, TestRun, Tests, TestsEvents } from "./api.ts";
import type { SessionContext } from "./context.ts";

export class TestsService extends Emitter<TestsEvents> implements Tests {
  list: TestList | undefined;
  last: TestRun | undefined;
  pending: readonly string[] | undefined;
  failing: readonly string[] = [];
  isOutdated = false;
  readonly results = new Map<string, TestResult>();
  #stopper: AbortController | undefined;
  #problems: DiagnosticCollection | undefined;

  constructor(private readonly context: SessionContext) {
    super();
    context.documents.on("change", ({ document: { path } }) => {
      if (this.isOutdated || !this.list || !path || !isWithin(this.list.folder, path)) return;
      this.isOutdated = true;
      this.emit("change");
    });
    // A run's own build says the same again, and is newer.
    context.run.on("starting", () => this.#problems?.clear());
  }

  async find(folder: string): Promise<TestList> {
    const { listTests } = await import("../../course/tests/run.ts");
    const list = await listTests(this.context.workspace, folder);
    if (!this.pending) this.#show(list);
    return list;
  }

  async run(folder: string, only?: readonly string[]): Promise<TestRun | undefined> {
    this.stop();
    const stopper = (this.#stopper = new AbortController());
    const { signal } = stopper;
    const { workspace, diagnostics } = this.context;
    [this.pending, this.isOutdated] = [[], false];
    this.#problems?.clear();
    this.emit("start", { folder });
    this.emit("change");
    try {
      const [{ runTests, isFailure }, { publish, runnerFinder }] = await Promise.all([
        import("../../course/tests/index.ts"),
        import("./engine.ts"),
      ]);
      const done = await runTests(workspace, folder, {
        only,
        signal,
        runnerFor: runnerFinder(this.context.run),
        onFound: (list, chosen) => {
          if (signal.aborted) return;
          this.pending = chosen;
          for (const name of chosen) this.results.delete(name);
          this.#show(list);
        },
        onResult: (result) => {
          if (signal.aborted) return;
          this.pending = this.pending?.filter((name) => name !== result.name);
          this.results.set(result.name, result);
          if (isFailure(result)) this.failing = [...this.failing, result.name];
          this.emit("change");
        },
      });
      this.last = done;
      this.#show(done);
      publish((this.#problems ??= diagnostics.createCollection("tests", { compiles: true })), done);
      const passed = done.results.filter(({ status }) => status === "passed").length;
      this.stop();
      this.emit("end", { ...done, allPassed: passed > 0 && passed === done.tests.length });
      return done;
    } catch (error) {
      if (signal.aborted) return undefined;
      this.stop();
      throw error;
    }
  }

  stop(): void {
    this.#stopper?.abort();
    if (!this.pending) return;
    this.pending = undefined;
    this.emit("change");
  }

  /** Keeps the results of the tests that are still there. */
  #show(list: TestList): void {
    const names = new Set(
      list.folder === this.list?.folder ? list.tests.map(({ name }) => name) : [],
    );
    for (const name of this.results.keys()) if (!names.has(name)) this.results.delete(name);
    this.failing = this.failing.filter((name) => this.results.has(name));
    this.list = list;
    this.emit("change");
  }
}
