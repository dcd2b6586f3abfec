// One dialog for a step: what it needs, then what it is doing, then its report.
import { Label } from "../../../widgets/label.ts";
import type { Widget } from "../../../widgets/widget.ts";
import { describeError } from "../../base/errors.ts";
import type { Report } from "../../course/exchange/index.ts";
import type { Dialog, ElementSpec } from "../dialogs/api.ts";
import type { CourseContext } from "./context.ts";

export const WIDTH = 74;

export interface Step {
  readonly title: string;
  /** The default button's caption. */
  readonly action: string;
  /** Shown while `run` is under way. */
  readonly progress: string;
  readonly content: readonly Widget[];
  /** Whether to go on. */
  validate?(): boolean;
  /** What it throws is shown, and the dialog stays. Closing the dialog aborts `signal`. */
  run(signal: AbortSignal): Promise<Report>;
}

export function labelsOf({ lines, warnings }: Report): Label[] {
  const marked = warnings.map((warning) => `! ${warning}`);
  return [new Label(lines.join("\n")), new Label(marked.join("\n"), "warning")];
}

export function showReport(context: CourseContext, title: string, report: Report): void {
  const ok = {
    type: "button",
    caption: "OK",
    default: true,
    onclick: () => dialog.hide(),
  } as const;
  const dialog = createDialog(context, title, [ok]);
  dialog.content.setChildren(labelsOf(report));
  dialog.show();
}

export function showStep(context: CourseContext, step: Step): Dialog {
  const closing = new AbortController();
  const note = new Label();
  const dialog = createDialog(context, step.title, [
    { type: "button", caption: step.action, default: true, onclick: () => void run() },
    { type: "button", caption: "Cancel", onclick: () => dialog.hide() },
  ]);
  let isRunning = false;

  async function run(): Promise<void> {
    if (isRunning || step.validate?.() === false) return;
    isRunning = true;
    Object.assign(note, { look: "muted", text: step.progress });
    try {
      // A step that was too far along to stop still has its report shown.
      const report = await step.run(closing.signal);
      dialog.hide();
      showReport(context, step.title, report);
    } catch (error) {
      Object.assign(note, { look: "error", text: describeError(error) });
      const isAbort = error === closing.signal.reason;
      if (closing.signal.aborted && !isAbort) context.notify.error(error);
    }
    isRunning = false;
  }

  dialog.content.setChildren([...step.content, note]);
  dialog.on("hide", () => closing.abort());
  dialog.show();
  return dialog;
}

function createDialog({ dialogs }: CourseContext, title: string, buttons: ElementSpec[]): Dialog {
  const elements = [{ type: "filler" } as const, ...buttons];
  const dialog = dialogs.createDialog({
    title,
    modal: true,
    allowClose: true,
    width: WIDTH,
    elements,
  });
  dialog.on("hide", () => dialog.dispose());
  return dialog;
}
