import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import type { SourcePlace } from "../../run/problem.ts";
import type { Tab } from "../tabs/api.ts";
import { type ProblemsContext, PROBLEMS_EDITOR } from "./context.ts";
import { CursorNote } from "./cursor-note.ts";
import { SIGNS, type CurrentFix, type ProblemEntry } from "./entry.ts";
import { FaultDebugger } from "./fault.ts";
import { isFault, RUN_OWNER, type ProblemList } from "./list.ts";
import type { RunReport, Reports } from "./reports.ts";

/** Longer than a pause within typing, and shorter than it takes to read an error. */
const TYPING_REST_MS = 1200;
const TYPING_KEYS = ["Enter", "Backspace", "Ctrl-D"];

/** One window's ways of going to the problems. */
export class Problems extends Owner {
  readonly list: ProblemList;
  readonly fault: FaultDebugger;
  readonly #note: CursorNote;
  /** The one that the user was last taken to. */
  current: ProblemEntry | undefined;
  /** Whether the user has turned to editing since the latest run began. */
  #hasMovedOn = false;
  #badges = new Owner();

  constructor(
    readonly context: ProblemsContext,
    readonly reports: Reports,
  ) {
    super();
    this.list = reports.list;
    this.fault = new FaultDebugger(context, this);
    this.#note = this.own(new CursorNote(context, this));
    this.own(this.list.on("change", () => this.#refresh()));
    this.own(context.textEditors.on("marksMoved", () => this.#refresh()));
    this.onDispose(() => this.#badges.dispose());
    this.own(reports.on("start", () => (this.#hasMovedOn = false)));
    this.own(reports.on("report", (report) => this.#show(report)));
    this.#refresh();
    this.#note.update();
    this.own(
      context.textEditors.on("update", ({ transaction }) => {
        if (transaction?.docChanged || transaction?.selection) this.#hasMovedOn = true;
      }),
    );
  }

  get fixesAtCursor(): CurrentFix[] {
    const editor = this.context.textEditors.focused;
    if (!editor || editor.session.readOnly) return [];
    return this.list.onLine(editor.tab.path, editor.cursor.line).flatMap(({ fixes }) => fixes);
  }

  async chooseFix(): Promise<void> {
    const { prompts, documents, notify } = this.context;
    const offered = this.fixesAtCursor;
    const isOnly = new Set(offered.map(({ edits }) => JSON.stringify(edits))).size === 1;
    const choice = isOnly ? offered[0] : await prompts.choose("Quick Fix", offered);
    if (!choice) return;
    // Another window may have edited the text while the list was up, and another program a file
    // that is not open. Opening that file shows it.
    const isSame = (fix: CurrentFix): boolean => JSON.stringify(fix) === JSON.stringify(choice);
    const opened = new Owner();
    try {
      for (const { path } of choice.edits) opened.own(await documents.open(path));
      if (this.fixesAtCursor.some(isSame)) await documents.edit(choice.edits, "the fix");
      else notify.info("The text has changed meanwhile, so nothing was fixed.");
    } finally {
      opened.dispose();
    }
  }

  /** Each file that has an error gets its sign in the tree. */
  #refresh(): void {
    const { fileTree, layout } = this.context;
    const errors = this.list.entries.filter(({ problem }) => problem.severity === "error");
    const { text: badge, look } = SIGNS.error;
    this.#badges.dispose();
    this.#badges = new Owner();
    for (const path of new Set(errors.flatMap(({ place }) => place?.path ?? []))) {
      this.#badges.own(fileTree.decorate(path, { badge, look }));
    }
    layout.centre.invalidate();
  }

  /** Only the window that started the run is taken to what went wrong. */
  async #show({
    process,
    problems,
    buildFailed,
    expectsInput,
    hasFault,
  }: RunReport): Promise<void> {
    if (problems.length === 0 || process.window !== this.context.window) return;
    await this.tab();
    const first = this.list.ownedBy(RUN_OWNER).find(({ place }) => place);
    const isCause = buildFailed
      ? first?.problem.severity === "error"
      : hasFault && !process.debug && first !== undefined && isFault(first.problem);
    if (!first || !isCause || this.#hasMovedOn) return;
    // The keys stay with the run while they may be meant for the program: there they are harmless.
    await this.goTo(first, { focus: buildFailed && !expectsInput });
    if (buildFailed && expectsInput) this.#goAfterTyping(first);
  }

  /** Goes to `entry` once the keyboard has rested, unless the user does anything but type. */
  #goAfterTyping(entry: ProblemEntry): void {
    const { layout, tabManager } = this.context;
    const [process, tab] = [this.reports.latest, tabManager.focussedTab];
    const rest = new Delay(TYPING_REST_MS, () => {
      keys.dispose();
      if (process !== this.reports.latest || tab !== tabManager.focussedTab) return;
      this.goTo(entry).catch(reportFailure);
    });
    const keys = this.own(
      layout.watchInput((event) => {
        const isTyping =
          event.type === "paste" ||
          (event.type === "key" && (event.text !== undefined || TYPING_KEYS.includes(event.name)));
        if (isTyping) rest.restart();
        else keys.dispose();
      }),
    );
    keys.whenDisposed(() => rest.dispose());
    rest.request();
  }

  /** The Problems tab, opened behind the others if it is not there. */
  async tab(): Promise<Tab> {
    const { tabManager } = this.context;
    const open = tabManager.getTabs().find(({ editorType }) => editorType === PROBLEMS_EDITOR);
    return open ?? tabManager.open({ editorType: PROBLEMS_EDITOR, active: false });
  }

  async goTo(
    entry: ProblemEntry,
    { focus = true, place = entry.place }: { focus?: boolean; place?: SourcePlace } = {},
  ): Promise<void> {
    if (!place) return;
    this.current = entry;
    await this.context.tabManager.open({ path: place.path, position: place, active: true, focus });
    this.#note.update();
  }

  /** Goes on from the problem at the cursor or, where there is none, from the last one visited. */
  async step(direction: 1 | -1): Promise<void> {
    const { textEditors, notify, tabManager } = this.context;
    const placed = this.list.entries.filter(({ place }) => place);
    if (placed.length === 0) {
      if (this.list.entries.length > 0) await tabManager.focusTab(await this.tab());
      else notify.info("There are no problems. Building or running finds them.");
      return;
    }
    const editor = textEditors.current;
    const here = editor ? this.list.onLine(editor.tab.path, editor.cursor.line) : [];
    const last = placed.find((entry) => entry === this.current);
    const from = last && (here.length === 0 || here.includes(last)) ? last : here[0];
    const index = from ? placed.indexOf(from) + direction : Math.min(direction, 0);
    const next = placed.at(index % placed.length);
    if (next) await this.goTo(next);
  }
}
