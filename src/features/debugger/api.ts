import type { Span } from "../../../widgets/canvas.ts";
import type { Registration } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";
import type * as objects from "../../debug/data.ts";
import type {
  Breakpoint,
  BreakpointFields,
  Frame,
  Scope,
  Source,
  Variable,
} from "../../debug/data.ts";
import type { DebuggerImplementation } from "../../debug/implementation.ts";
import type { Pause } from "../../debug/pause.ts";

export type { Breakpoint, DebuggerImplementation, Frame, Scope, Source, Variable };

declare module "../../kernel/plugin.ts" {
  interface SessionServices {
    debugger: Debugger;
    "debugger.views": DebugViews;
  }
}

/** `stopped` is paused; `disconnected` is no program at all. */
export type DebugState = "disconnected" | "running" | "stopped";

export interface DebuggerEvents {
  attach: { implementation: DebuggerImplementation };
  detach: { implementation: DebuggerImplementation };
  stateChange: { state: DebugState };
  /** The program has paused, for a `reason` such as `step`, `breakpoint` or `exception`. */
  break: { frame: Frame | undefined; frames: readonly Frame[]; reason: string };
  /** Follows `break` where the program crashed. */
  exception: { frame: Frame | undefined; message: string };
  framesLoad: { frames: readonly Frame[] };
  frameActivate: { frame: Frame | undefined };
  breakpointUpdate: { breakpoint: Breakpoint; action: "add" | "change" | "remove" };
}

/** One line of a section of the panel. */
export interface DebugRow {
  /** Keeps the selection on the row as others come and go. Unique within its section. */
  readonly id: string;
  readonly spans: readonly Span[];
  /** Set against the right edge, where there is room. */
  readonly aside?: readonly Span[];
  readonly depth?: number;
  /** Gives the row a triangle. */
  readonly expanded?: boolean;
  /** Shown in full below the list while the row is selected. */
  readonly detail?: string;
  /** Enter, or a click. */
  readonly activate?: () => unknown;
  /** The row's menu. */
  readonly actions?: readonly RowAction[];
}

export interface RowAction {
  readonly label: string;
  /** The key that runs the action while the row is selected. */
  readonly key?: string;
  readonly run: () => unknown;
}

export interface DebugSection {
  readonly caption: string;
  /** Call Stack is at 100, Locals at 200, Breakpoints at 300 and Watches at 400. */
  readonly index: number;
  /** The panel calls it at each change. Call `redraw` if the rows change for another reason. */
  rows(width: number): readonly DebugRow[];
}

/** One program is debugged at a time. Methods that need a paused one reject without it. */
export interface Debugger extends Listenable<DebuggerEvents> {
  readonly Data: typeof objects.Data;
  readonly Frame: typeof objects.Frame;
  readonly Scope: typeof objects.Scope;
  readonly Variable: typeof objects.Variable;
  readonly Breakpoint: typeof objects.Breakpoint;
  readonly Source: typeof objects.Source;

  readonly state: DebugState;
  /** With its `variables` and `scopes`. */
  readonly activeFrame: Frame | undefined;
  readonly frames: readonly Frame[];
  /** The files that `frames` are in. */
  readonly sources: readonly Source[];
  readonly breakpoints: readonly Breakpoint[];

  /** `type` is what runners give as their `debugger`. */
  registerDebugger(type: string, implementation: DebuggerImplementation): Registration;
  registerSection(section: DebugSection): Registration;
  redraw(): void;

  /** What F8 does while nothing is being debugged. */
  debug(): Promise<void>;
  stop(): Promise<void>;
  suspend(): Promise<void>;
  /** These resolve once the move is asked for. `break` tells when it is over. */
  resume(): Promise<void>;
  stepOver(): Promise<void>;
  stepInto(): Promise<void>;
  stepOut(): Promise<void>;
  stepBack(): Promise<void>;

  activateFrame(frame: Frame): Promise<void>;
  /** In the active frame, unless another is given. */
  evaluate(expression: string, frame?: Frame): Promise<Variable>;
  getScope(scope: Scope): Promise<Variable[]>;
  /** Gives at most the first hundred children. */
  getProperties(variable: Variable): Promise<Variable[]>;
  setVariable(variable: Variable, value: string): Promise<void>;

  /** Changes the breakpoint that is on that line, or adds one. */
  setBreakpoint(fields: BreakpointFields): Breakpoint;
  clearBreakpoint(breakpoint: Breakpoint): void;
}

/** A tab that shows something of a paused program. */
export interface DebugView {
  /** The type of its tab. A pause does not open the source file over such a tab. */
  readonly editorType: string;
  /** Reads the paused program, and returns a function that shows it. All views are shown at once. */
  read(pause: Pause, frame: Frame | undefined): Promise<() => void>;
  /** The program is running, or has ended. */
  blank(): void;
}

/** @internal */
export interface DebugSummary {
  readonly heading: string;
  readonly crash: string | undefined;
  /** The variables and watches, open as far as the panel has them. */
  readonly rows: readonly (readonly Span[])[];
}

/** For tty9's own features, and no part of the plugin API. */
export interface DebugViews {
  add(view: DebugView): Registration;
  /** Refreshes every view, if the program is paused. */
  refresh(): Promise<void>;
  /** @internal */
  summarize(): DebugSummary | undefined;
}
