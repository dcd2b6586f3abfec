import path from "node:path";
import { Stack } from "../../../widgets/stack.ts";
import { Label } from "../../../widgets/label.ts";
import { describeError } from "../../base/errors.ts";
import { runStep, type Report } from "../../course/exchange/index.ts";
import type { CourseContext } from "./context.ts";
import { labelsOf, showStep } from "./step-dialog.ts";

/** The folder that the user is working in. The engine looks upward from it. */
export function folderInUse({ current, tabManager, workspace }: CourseContext): string {
  const file = tabManager.currentFileTab?.path;
  return current()?.folder ?? (file ? path.dirname(file) : workspace.info.root);
}

/** The tests run while the student reads. Submit does not wait for them: the deadline may be near. */
export async function submit(context: CourseContext): Promise<void> {
  const { workspace, save, coursework } = context;
  if (!(await save.saveAll({ skipUntitled: true }))) return;
  const preview = await runStep(workspace, "previewSubmit", folderInUse(context));
  const { folder } = preview;
  const trial = new Stack([new Label("Running the tests…", "muted")]);
  let warnings: readonly string[] = ["The tests had not finished. Run Tests shows how it does."];
  const dialog = showStep(context, {
    title: "Submit",
    action: preview.costsMarks ? "Submit Late" : "Submit",
    progress: "Handing in…",
    content: [...labelsOf(preview), trial],
    async run() {
      const receipt = await runStep(workspace, "submit", {
        folder,
        mayCostMarks: preview.costsMarks,
      });
      await coursework.refresh(folder);
      return { ...receipt, warnings: [...receipt.warnings, ...warnings] };
    },
  });
  const closing = new AbortController();
  dialog.on("hide", () => closing.abort());
  void runStep(workspace, "tryTests", folder, closing.signal)
    .catch((error: unknown): Report => ({ lines: [], warnings: [describeError(error)] }))
    .then((report) => {
      if (closing.signal.aborted) return;
      ({ warnings } = report);
      trial.setChildren(labelsOf(report));
    });
}

export async function showStatus(context: CourseContext): Promise<void> {
  const folder = folderInUse(context);
  await showInTab(context, await runStep(context.workspace, "status", { folder }));
  const known = context.current();
  if (known) await context.coursework.refresh(known.folder);
}

/** Marks can be long, and are read beside the code. */
export async function showInTab({ tabManager }: CourseContext, report: Report): Promise<void> {
  const title = "Course Status";
  const lines = [...report.lines, ...report.warnings.map((warning) => `! ${warning}`)];
  const earlier = tabManager.getTabs().find((tab) => !tab.path && tab.title === title);
  await earlier?.close({ force: true });
  await tabManager.open({
    title,
    value: `${lines.join("\n")}\n`,
    focus: true,
    readOnly: true,
    document: { meta: { ignoreSave: true, prose: true } },
  });
}
