// Runs one debug session at a time, and keeps the screen up to date with it.
import { basename } from "node:path/posix";
import { Delay, Queue } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { reportFailure, UserError } from "../../base/errors.ts";
import type { Frame } from "../../debug/data.ts";
import type { DebuggerImplementation } from "../../debug/implementation.ts";
import { canUnfold, type Pause } from "../../debug/pause.ts";
import { DebugSession, type Move } from "../../debug/session.ts";
import type { Window } from "../../kernel/window.ts";
import type { DebugTarget } from "../../workspace/debug-target.ts";
import type { Pty, TerminalSize } from "../../workspace/workspace.ts";
import type { TextDocument } from "../documents/api.ts";
import type { DebugSummary, DebugState } from "./api.ts";
import type { SessionContext } from "./context.ts";
import { type CrashReport, reportCrash } from "./crash.ts";
import { type Inspection, Inspector } from "./inspector.ts";
import { SourceView } from "./source-view.ts";
import { summarize } from "./summary.ts";

/** A shorter step is not shown as running, because the panel would flicker. */
const RUNNING_AFTER_MS = { local: 400, remote: 1500 };
const BRIEFLY_MS = 2000;

/** All that is shown of one frame of one pause. */
export interface PauseScene extends Inspection {
  readonly source: TextDocument | undefined;
  readonly crash: CrashReport | undefined;
  readonly showViews: readonly (() => void)[];
}

export interface PausePlace {
  readonly path: string;
  readonly line: number;
}

interface ControllerEvents {
  launch: void;
  /** The program has paused, and that is about to be shown. */
  arrive: void;
  /** The line to look at. A listener's promise is awaited. */
  place: PausePlace;
  notice: string;
  change: void;
  output: string;
  /** With the caption of a section that the panel should scroll to. */
  reveal: string;
  end: DebugSession;
}

/** It knows no window's widgets: each has a `Presenter` that listens to it. */
export class Controller extends Emitter<ControllerEvents> {
  readonly inspector = new Inspector();
  session: DebugSession | undefined;
  /** It stays set during a short step, while `session.pause` is unset. */
  scene: PauseScene | undefined;
  /** A message for the user. The next step clears it. */
  notices: string[] = [];
  /** The window that last started or moved the program. */
  driver: Window | undefined;
  readonly #source: SourceView;
  readonly #refreshes = new Queue();
  readonly #showRunning: Delay;
  #prepared: PauseScene | undefined;
  /** The user expanded a row during a step, so the next pause may need a second read. */
  #isStale = false;
  /** Lines were added or removed since the build. */
  #shifted = new Set<string>();

  constructor(private readonly context: SessionContext) {
    super();
    this.#source = new SourceView(context);
    const delay = RUNNING_AFTER_MS[context.workspace.info.remote ? "remote" : "local"];
    this.#showRunning = context.plugin.own(new Delay(delay, () => this.#present(undefined)));
    context.plugin.onDispose(() => void this.session?.stop());
    context.windows.on("close", (window) => {
      if (window === this.driver) this.driver = context.windows.lastUsed();
    });
    context.breakpoints.on("update", () => {
      this.session?.updateBreakpoints().catch(reportFailure);
      this.emit("change");
    });
  }

  get summary(): DebugSummary | undefined {
    return this.scene && summarize(this.scene);
  }

  get state(): DebugState {
    return !this.session ? "disconnected" : this.session.pause ? "stopped" : "running";
  }

  async launch(
    implementation: DebuggerImplementation,
    target: DebugTarget,
    size: TerminalSize,
  ): Promise<Pty> {
    while (this.session) await this.session.stop();
    const { workspace, breakpoints, events, windows } = this.context;
    this.driver = windows.current;
    const session = new DebugSession({
      workspace,
      target,
      size,
      implementation,
      breakpoints: () => breakpoints.inForce,
      prepare: async (pause) => {
        this.#prepared = await this.#read(pause, pause.place);
      },
    });
    const run = this.#attend(session);
    this.emit("launch");
    session.on("end", () => {
      run.dispose();
      this.emit("end", session);
      events.emit("detach", { implementation });
      events.emit("stateChange", { state: this.state });
    });
    events.emit("attach", { implementation });
    events.emit("stateChange", { state: this.state });
    void session.start();
    return session.terminal;
  }

  move(move: Move): void {
    const { session } = this;
    if (!session) throw new UserError("No program is being debugged.", { hint: "F8 starts one." });
    this.driver = this.context.windows.current;
    if (session.isRunningFree) {
      this.driver.notify.info("The program is running. Pause it first.", BRIEFLY_MS);
    } else session.request(move);
  }

  /** The pause that the user sees, or the one that a quick move is about to reach. */
  async paused(): Promise<{ pause: Pause; frame: Frame | undefined }> {
    while (this.scene && !this.session?.pause) {
      await new Promise((resolve) => this.once("change", resolve));
    }
    if (this.scene) return this.scene;
    throw this.session
      ? new UserError("The program is running.", { hint: "Pause it first." })
      : new UserError("No program is being debugged.", { hint: "F8 starts one." });
  }

  /** Reads again, after something was opened or set. */
  refresh(): Promise<void> {
    return this.#reread((scene) => scene.frame);
  }

  async activateFrame(frame: Frame | undefined): Promise<void> {
    await this.#reread(() => frame);
    const { scene } = this;
    if (!frame || scene?.frame !== frame) return;
    await this.#showPlace(scene);
    this.context.events.emit("frameActivate", { frame });
  }

  /** Selects the next of the user's frames, outwards or inwards, reading more of the stack for it. */
  async climb(by: 1 | -1): Promise<void> {
    const { pause, frame: from } = await this.paused();
    const next = (): Frame | undefined => {
      const own = pause.frames.filter((frame) => !frame.library || frame === from);
      return own[own.findIndex((frame) => frame === from) + by];
    };
    const last = pause.frames.at(-1);
    if (by > 0 && !next()) {
      if (pause.hasMoreFrames) await pause.loadMoreFrames();
      else if (last && canUnfold(last)) await this.unfold(last);
    }
    const frame = next();
    if (frame && !pause.isOver) await this.activateFrame(frame);
  }

  async unfold(label: Frame): Promise<void> {
    const { pause } = await this.paused();
    await pause.unfold(label).catch((error: unknown) => {
      if (!pause.isOver) throw error;
    });
    if (pause.isOver) return;
    this.context.events.emit("framesLoad", { frames: pause.frames });
    await this.refresh();
  }

  async selectThread(threadId: number): Promise<void> {
    const { pause } = await this.paused();
    await pause.selectThread(threadId);
    this.context.events.emit("framesLoad", { frames: pause.frames });
    await this.activateFrame(pause.place);
  }

  /** Opens a scope's section, and scrolls the panel to it. */
  async showScope(type: string): Promise<void> {
    this.inspector.setOpen(type, true);
    await this.refresh();
    this.emit("reveal", type);
  }

  tell(notice: string): void {
    if (!this.notices.includes(notice)) this.notices = [...this.notices.slice(-2), notice];
    this.emit("notice", notice);
    this.emit("change");
  }

  async #showPlace({ source, frame }: PauseScene): Promise<void> {
    if (!source?.path || !frame) return;
    await Promise.all(this.collect("place", { path: source.path, line: frame.line }));
  }

  /** Follows a session until the result is disposed. */
  #attend(session: DebugSession): Owner {
    const { breakpoints, events, documents } = this.context;
    const run = new Owner();
    this.session = session;
    this.notices = [];
    this.#shifted = new Set();
    run.own(
      documents.on("change", ({ document: { path, buffer }, before }) => {
        if (path && before.lines !== buffer.text.lines) this.#shifted.add(path);
      }),
    );
    session.on("resume", () => {
      this.notices = [];
      this.#showRunning.restart();
      events.emit("stateChange", { state: "running" });
    });
    session.on("pause", (pause) => this.#arrive(pause));
    session.on("notice", (notice) => this.tell(notice));
    session.on("output", (text) => this.emit("output", text));
    session.on("breakpoints", () => {
      breakpoints.redraw();
      this.emit("change");
    });
    run.onDispose(() => {
      this.session = this.#prepared = undefined;
      this.notices = [];
      this.inspector.forgetValues();
      this.#source.releaseFiles();
      breakpoints.redraw();
      this.#present(undefined);
    });
    this.emit("change");
    return run;
  }

  #arrive(pause: Pause): void {
    // A move that was refused leaves the program where it was.
    if (this.scene?.pause === pause) return this.#present(this.scene);
    const scene = this.#prepared?.pause === pause ? this.#prepared : emptyScene(pause);
    const { frame, crash } = scene;
    const { frames, cause } = pause;
    const formerThread = this.scene?.pause.threadId ?? pause.threadId;
    this.emit("arrive");
    this.#present(scene);
    this.#showPlace(scene).catch(reportFailure);
    if (this.#isStale) this.refresh().catch(reportFailure);
    // Another thread may well stop on the same line, where nothing else would show the change.
    const thread = scene.threads.find(({ id }) => id === pause.threadId);
    if (thread && thread.id !== formerThread) this.tell(`This is another thread: ${thread.name}.`);
    if (cause.history?.notice) this.tell(cause.history.notice);
    // The panel is narrow, and a sanitizer has just filled the console with its own report.
    if (crash?.explanation) {
      this.session?.terminal.explain(`${crash.message}. ${crash.explanation}`);
    }
    if (!crash && cause.description) this.tell(cause.description);
    if (frame?.path && this.#shifted.has(frame.path)) {
      this.tell(`${basename(frame.path)} was edited, so its lines may be off. Restart to rebuild.`);
    }
    const { events } = this.context;
    events.emit("stateChange", { state: "stopped" });
    events.emit("framesLoad", { frames });
    events.emit("frameActivate", { frame });
    events.emit("break", { frame, frames, reason: cause.reason });
    if (crash) events.emit("exception", { frame, message: crash.message });
  }

  #reread(frameOf: (scene: PauseScene) => Frame | undefined): Promise<void> {
    return this.#refreshes.run(async () => {
      const { scene } = this;
      const isCurrent = (): boolean => scene?.pause === this.session?.pause;
      this.#isStale = !scene || !isCurrent();
      if (!scene || this.#isStale) return void this.emit("change");
      try {
        const next = await this.#read(scene.pause, frameOf(scene), scene.crash);
        if (isCurrent()) this.#present(next);
        else this.#isStale = true;
      } catch (error) {
        if (isCurrent()) throw error;
      }
    });
  }

  async #read(pause: Pause, frame: Frame | undefined, known?: CrashReport): Promise<PauseScene> {
    const { watches, views } = this.context;
    const threads = (this.session?.threadIds.size ?? 0) > 1;
    const [inspection, source, showViews] = await Promise.all([
      this.inspector.read(pause, frame, { watches, threads }),
      this.#source.load(frame),
      Promise.all(views.map((view) => view.read(pause, frame))),
      frame && pause.locals(frame).catch(() => {}),
    ]);
    let crash = known;
    if (!crash && pause.cause.reason === "exception") {
      const lines = source?.buffer.text.toJSON() ?? [];
      crash = await reportCrash(pause, lines, this.session);
    }
    return { ...inspection, source, crash, showViews };
  }

  #present(scene: PauseScene | undefined): void {
    this.#showRunning.dispose();
    this.scene = scene;
    if (scene) {
      this.#source.mark(scene, scene.source, scene.crash);
      for (const show of scene.showViews) show();
    } else {
      this.#source.clear();
      for (const view of this.context.views) view.blank();
    }
    this.emit("change");
  }
}

/** The fallback for a pause whose variables could not be read. */
function emptyScene(pause: Pause): PauseScene {
  const nothing = { scopes: [], watches: [], threads: [], showViews: [] };
  return { pause, frame: pause.place, source: undefined, crash: undefined, ...nothing };
}
