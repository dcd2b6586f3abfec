// One gradebook tab: what it has read of the results, and what its keys do.
import path from "node:path/posix";
import type { Span } from "../../../widgets/canvas.ts";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { describeError, errorCode } from "../../base/errors.ts";
import { count, ifString, isRecord } from "../../base/values.ts";
import type { Book, BookRow, CommonFailure } from "../../course/grading/book.ts";
import type { Marks } from "../../course/grading/marks.ts";
import { resultsIn } from "../../course/grading/service.ts";
import { GRADES } from "../../course/grading/store.ts";
import type { EditorSession, Tab } from "../tabs/api.ts";
import { askAdjustment, askTestScore } from "./adjust.ts";
import { firstFailure, type GradedCode } from "./code.ts";
import type { Context } from "./context.ts";
import { TOTAL } from "./grid.ts";
import { type GradeJob, runJob } from "./job.ts";
import { type Action, type Content, GradebookView } from "./view.ts";
import {
  describeClass,
  describeFailure,
  describeTest,
  describeTotal,
  fullReport,
  paragraph,
} from "./words.ts";

/** While grading goes on, the grid is read again this often. */
const REFRESH_MS = 3000;

export interface GradebookState {
  readonly out: string;
  /** It is not stored, so a restart grades nothing. */
  readonly toGrade?: GradeJob;
}

const byScore = (a: BookRow, b: BookRow): number => (a.score ?? -1) - (b.score ?? -1);

export class Gradebook implements EditorSession, Content {
  readonly widget = new GradebookView(this);
  readonly out: string;
  readonly #owner = new Owner();
  readonly #refresh = this.#owner.own(new Delay(REFRESH_MS, () => this.#read()));
  #book: Book | undefined;
  #marks: Marks | undefined;
  /** Why the book could not be read. */
  #fault: string | undefined;
  #filter: CommonFailure | undefined;
  #isMarksStale = false;
  #isSortedByScore = false;
  #job: { readonly stopper: AbortController; progress: string } | undefined;

  constructor(
    private readonly context: Context,
    private readonly code: GradedCode,
    readonly tab: Tab,
    state: unknown,
  ) {
    const { out, toGrade } = (isRecord(state) ? state : {}) as Partial<GradebookState>;
    const { grid } = this.widget;
    this.out = ifString(out) ?? context.workspace.info.root;
    tab.title = "Gradebook";
    grid.events.on("select", () => void this.#readMarks());
    grid.events.on("activate", () => this.#openCode());
    this.#owner.own(tab.on("activate", () => void (this.#book && this.#read())));
    // Another window, or `tty9 grade` in a terminal, may change the marks.
    void context.workspace.fs
      .watch(path.join(this.out, GRADES), () => void this.#read())
      .then(
        (watch) => this.#owner.own(watch),
        () => {},
      );
    void (toGrade ? this.grade(toGrade) : this.#read());
  }

  getState(): GradebookState {
    return { out: this.out };
  }

  dispose(): void {
    this.#job?.stopper.abort();
    this.#owner.dispose();
  }

  async grade(request: GradeJob): Promise<void> {
    const { workspace, notify, prompts } = this.context;
    if (this.#job) return;
    const job = (this.#job = {
      stopper: new AbortController(),
      progress: "Reading the submissions…",
    });
    const warnings: string[] = [];
    let failure: unknown;
    this.#fault = undefined;
    this.tab.classList.add("running");
    this.widget.invalidate();
    await runJob(workspace, request, this.out, job.stopper.signal, (message) => {
      if (message.type === "warning") warnings.push(message.text);
      if (message.type !== "progress") return;
      job.progress = `Graded ${message.done} of ${message.total}`;
      if (!this.#book && !this.#refresh.pending) void this.#read();
      this.#refresh.request();
      this.widget.invalidate();
    }).catch((error: unknown) => (failure = error));
    this.#job = undefined;
    this.#refresh.dispose();
    if (this.tab.closed) return;
    this.tab.classList.remove("running");
    await this.#read();
    if (warnings.length > 0) notify.info(warnings.join(" "));
    if (!failure) return;
    if (errorCode(failure) !== "NO_ISOLATION") return void notify.error(failure);
    const answers = ["Cancel", "Grade Unisolated"] as const;
    const answer = await prompts.ask({ title: "Grade", message: describeError(failure), answers });
    if (answer === "Grade Unisolated") await this.grade({ ...request, isolate: false });
  }

  heading(): Span[] {
    const [book, filter] = [this.#book, this.#filter];
    const title: Span = { text: `${book?.title ?? "Gradebook"}  `, look: "strong" };
    if (this.#job) return [title, { text: this.#job.progress, look: "accent" }];
    if (!book) return [title];
    if (!filter) return [title, { text: describeClass(book) }];
    const text = `${count(filter.students.length, "student")} with ${describeFailure(book, filter)}`;
    return [title, { text, look: "accent" }];
  }

  detail(width: number): Span[][] {
    const { selected, column } = this.widget.grid;
    const marks = this.#marks;
    if (this.#fault) return [[], ...paragraph(this.#fault, width, "error")];
    if (!marks || marks.student.name !== selected?.name) return [];
    const mark = marks.tests[column];
    return mark ? describeTest(marks, mark, width) : describeTotal(marks, width);
  }

  failures(): Span[][] {
    const book = this.#book;
    const width = String(book?.failures[0]?.students.length).length;
    return (book?.failures ?? []).map((failure) => [
      { text: `${String(failure.students.length).padStart(width)}  `, look: "error" },
      { text: describeFailure(book!, failure) },
    ]);
  }

  actions(): Action[] {
    const [book, job] = [this.#book, this.#job];
    const stop = job ? [{ key: "x", label: "Stop", run: () => job.stopper.abort() }] : [];
    if (!book) return stop;
    return [
      ...stop,
      ...(this.#filter
        ? [{ key: "Escape", label: "All", run: () => this.#narrow(undefined) }]
        : []),
      { key: "Enter", label: "Code", run: () => this.#openCode() },
      { key: "d", label: "Debug", run: async () => this.code.debug(await this.#openCode()) },
      { key: "m", label: "Mark", run: () => this.#adjust() },
      { key: "f", label: "Failures", run: () => this.#chooseFailure(book) },
      { key: "r", label: "Report", run: () => this.#showReport() },
      ...(job
        ? []
        : [{ key: "g", label: "Regrade", run: () => void this.grade({ ...book, isolate: true }) }]),
      { key: "/", label: "Find", run: () => this.#find(book) },
      { key: "s", label: "Sort", run: () => this.#sort() },
    ];
  }

  async #read(): Promise<void> {
    try {
      this.#book = await (await resultsIn(this.context.workspace)).book(this.out);
      this.tab.title = `Grades: ${this.#book.title}`;
      const [filter, { failures }] = [this.#filter, this.#book];
      this.#filter = failures.find(
        (each) => each.test === filter?.test && each.summary === filter.summary,
      );
      this.#isMarksStale = true;
      this.#fault = undefined;
      this.#show();
    } catch (error) {
      if (!this.#job) this.#fault = describeError(error);
      this.widget.invalidate();
    }
  }

  #show(name?: string): void {
    const { tests = [], rows = [] } = this.#book ?? {};
    const names = this.#filter && new Set(this.#filter.students);
    const shown = rows.filter((row) => names?.has(row.name) ?? true);
    this.widget.grid.show(tests, this.#isSortedByScore ? shown.sort(byScore) : shown, name);
  }

  async #selectedMarks(): Promise<Marks> {
    const name = this.widget.grid.selected?.name ?? "";
    return (await resultsIn(this.context.workspace)).marks(this.out, name);
  }

  async #readMarks(): Promise<void> {
    const { grid } = this.widget;
    if (this.#marks?.student.name === grid.selected?.name && !this.#isMarksStale) return;
    this.#isMarksStale = false;
    const marks = await this.#selectedMarks().catch(() => undefined);
    if (marks?.student.name === grid.selected?.name) this.#marks = marks;
    this.widget.invalidate();
  }

  async #openCode(): Promise<string> {
    const marks = await this.#selectedMarks();
    const mark = marks.tests[this.widget.grid.column] ?? firstFailure(marks);
    return this.code.open({
      out: this.out,
      student: marks.student.name,
      test: mark?.test.name ?? "",
    });
  }

  async #adjust(): Promise<void> {
    const { prompts, workspace } = this.context;
    const marks = await this.#selectedMarks();
    const mark = marks.tests[this.widget.grid.column];
    const change = await (mark
      ? askTestScore(prompts, marks, mark)
      : askAdjustment(prompts, marks));
    if (!change) return;
    await (await resultsIn(workspace)).review(this.out, marks.student.name, change);
    await this.#read();
  }

  async #showReport(): Promise<void> {
    const marks = await this.#selectedMarks();
    const title = `Report: ${marks.student.name}`;
    await this.context.tabManager.open({
      title,
      value: fullReport(marks),
      readOnly: true,
      focus: true,
    });
  }

  async #chooseFailure(book: Book): Promise<void> {
    const choices = book.failures.map((failure) => ({
      failure,
      label: describeFailure(book, failure),
      detail: String(failure.students.length),
    }));
    const chosen = await this.context.prompts.choose("Show the students with a failure", choices);
    if (chosen) this.#narrow(chosen.failure);
  }

  #narrow(failure: CommonFailure | undefined): void {
    this.#filter = failure;
    this.widget.grid.column = failure?.test ?? TOTAL;
    this.#show();
  }

  async #find({ rows }: Book): Promise<void> {
    const choices = rows.map(({ name, score }) => ({ label: name, detail: String(score ?? "-") }));
    const chosen = await this.context.prompts.choose("Go to a student", choices);
    if (!chosen) return;
    this.#filter = undefined;
    this.#show(chosen.label);
  }

  #sort(): void {
    this.#isSortedByScore = !this.#isSortedByScore;
    this.#show("");
  }
}
