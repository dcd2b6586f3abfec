// What one window does with the tests.
import path from "node:path/posix";
import { UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import { nearestProject, NO_TESTS_HINT } from "../../course/tests/project.ts";
import type { TestEntry } from "../../course/tests/run.ts";
import { isCpp, isSource } from "../../run/c/layout.ts";
import { DEBUG_RUN, TESTS_EDITOR, type TestsContext } from "./context.ts";

export class TestActions {
  /** The name of the test that the user has chosen since the last run of them all. */
  chosen: string | undefined;

  constructor(readonly context: TestsContext) {}

  /** Until the user chooses, the first failure. */
  get selected(): TestEntry | undefined {
    const { list, failing } = this.context.tests;
    const named = (name?: string): TestEntry | undefined =>
      list?.tests.find((each) => each.name === name);
    return named(this.chosen) ?? named(failing[0]) ?? list?.tests[0];
  }

  get hasFocus(): boolean {
    return this.context.tabManager.focussedTab?.editorType === TESTS_EDITOR;
  }

  get status(): string | undefined {
    const { pending, failing } = this.context.tests;
    if (this.hasFocus) return undefined;
    if (pending) return "Testing…";
    return failing.length > 0 ? `${failing.length} failing` : undefined;
  }

  async show(): Promise<void> {
    const { tests, tabManager } = this.context;
    if (!tests.pending) await tests.find(await this.#project());
    await tabManager.showEditor(TESTS_EDITOR);
  }

  async runAll(): Promise<void> {
    this.chosen = undefined;
    await this.#run(await this.#project());
  }

  async runSelected(): Promise<void> {
    const { list } = this.context.tests;
    this.chosen = this.selected?.name;
    if (list && this.chosen) await this.#run(list.folder, [this.chosen]);
  }

  /** Where it went wrong in the code, or else where the test is defined. */
  async open(what: "cause" | "input" | "answer"): Promise<void> {
    const { tests, tabManager } = this.context;
    const { selected } = this;
    if (!selected) return;
    const cause = what === "cause" ? tests.results.get(selected.name)?.place : undefined;
    const answer =
      what === "answer" && selected.answer ? { path: selected.answer, line: 0 } : undefined;
    const place = cause ?? answer ?? selected.place;
    await tabManager.open({ path: place.path, position: { column: 0, ...place }, focus: true });
  }

  async debug(): Promise<void> {
    const { workspace, run, tests, debugger: debug } = this.context;
    await this.#saveAll();
    const test = await this.#testToDebug();
    if (!test || !tests.list) return;
    const { planDebug } = await import("../../course/tests/debug.ts");
    const { file, ...options } = await planDebug(workspace, tests.list.folder, test.name);
    const build = { language: isCpp(file) ? "c++" : "c", sources: "needed" };
    const compiled = { caption: DEBUG_RUN, build, cmd: ["$program", "$args"], debugger: "gdb" };
    const runner = isSource(file) ? compiled : await run.detectRunner({ path: file });
    if (!runner.debugger) throw new UserError(`There is no debugger for ${path.basename(file)}.`);
    const failed = tests.results.get(test.name)?.parts?.find(({ place }) => place)?.place;
    // A framework's failure stops nothing, so the program would run past it.
    const isFree = !debug.breakpoints.some(
      ({ enabled, path, line }) =>
        enabled !== false || (path === failed?.path && line === failed.line),
    );
    const request = { ...options, path: file, title: test.name, debug: true };
    const process = await run.run(runner === compiled ? compiled : "auto", request, DEBUG_RUN);
    if (!failed || !isFree) return;
    const breakpoint = debug.setBreakpoint({ ...failed, serverOnly: true });
    void process.exited.then(() => debug.clearBreakpoint(breakpoint));
  }

  /** The one selected in the panel, or the only one that fails. Otherwise the user is asked. */
  async #testToDebug(): Promise<TestEntry | undefined> {
    const { tests, prompts } = this.context;
    if (this.hasFocus && this.selected) return this.selected;
    const list = await tests.find(await this.#project());
    if (list.tests.length === 0) {
      throw new UserError("There are no tests.", { hint: NO_TESTS_HINT });
    }
    const failing = list.tests.filter(({ name }) => tests.failing.includes(name));
    const likeliest = failing.length > 0 ? failing : list.tests;
    if (likeliest.length === 1) return likeliest[0];
    const choices = [...new Set([...failing, ...list.tests])].map((test) => ({
      test,
      label: test.name,
      detail: tests.results.get(test.name)?.status,
    }));
    return (await prompts.choose("Debug Test", choices))?.test;
  }

  async #saveAll(): Promise<void> {
    if (await this.context.save.saveAll({ skipUntitled: true })) return;
    throw new UserError("No test was run, because a file was not saved.");
  }

  /** The run goes on in the background, so that keys are not held. */
  async #run(folder: string, only?: readonly string[]): Promise<void> {
    const { tests, tabManager, notify } = this.context;
    await this.#saveAll();
    tests.run(folder, only).catch((error: unknown) => notify.error(error));
    await tabManager.showEditor(TESTS_EDITOR);
  }

  /** That of the file that the user was last in; else the one in the panel; else the workspace. */
  async #project(): Promise<string> {
    const { workspace, tabManager, tests } = this.context;
    const shown = tests.list?.tests.length ? tests.list.folder : undefined;
    if (shown && this.hasFocus) return shown;
    const { root } = workspace.info;
    const file = tabManager.currentFileTab?.path;
    if (!file) return shown ?? root;
    const own = path.dirname(file);
    return (await nearestProject(workspace, own)) ?? (isWithin(root, own) ? own : (shown ?? root));
  }
}
