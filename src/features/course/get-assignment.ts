import path from "node:path";
import { Label } from "../../../widgets/label.ts";
import { UserError } from "../../base/errors.ts";
import { formatDue } from "../../course/due.ts";
import { runStep, type StepRequest, type StepResult } from "../../course/exchange/index.ts";
import type { CourseContext } from "./context.ts";
import { Answers, courseField, remember, textField } from "./fields.ts";
import { showReport, WIDTH } from "./step-dialog.ts";

type Got = StepResult<"getAssignment">;

export async function getAssignment(context: CourseContext): Promise<void> {
  const { dialogs, workspace } = context;
  const known = await runStep(workspace, "myCourses", undefined).catch(() => []);
  const wizard = dialogs.createWizard({ title: "Get Assignment", allowClose: true, width: WIDTH });
  const [first, last] = [wizard.addPage("course"), wizard.addPage("assignment")];
  const whichCourse = dialogs.createForm([courseField(context, known[0]?.course)]);
  first.content.setChildren([new Label("Your teacher has told you the folder."), whichCourse]);
  let got: Got | undefined;

  first.check = async () => {
    const course = new Answers(context, whichCourse).path("course");
    const all = await runStep(workspace, "assignmentsOf", course);
    const next = all.find(({ due }) => !due || due.at > Date.now()) ?? all.at(-1);
    if (!next) throw new UserError("This course has no assignment yet.");
    remember(context, { course });
    const items = all.map(({ name, title, due }) => ({
      value: name,
      caption: due ? `${title}, due ${formatDue(due)}` : title,
    }));
    const form = dialogs.createForm([
      { type: "dropdown", name: "name", title: "Assignment", items, defaultValue: next.name },
      textField("folder", "Folder", { required: false, message: "the assignment's name" }),
    ]);
    last.content.setChildren([form]);
    last.check = async () => {
      const answers = new Answers(context, form);
      const folder = answers.text("folder") ? answers.path("folder") : undefined;
      const cwd = context.current()?.folder ?? workspace.info.root;
      got = await get(context, { course, name: answers.text("name"), cwd, folder });
    };
  };
  wizard.on("next", () => {
    wizard.showButtons({ next: false, finish: true });
    return last;
  });
  wizard.on("finish", () => got && show(context, "Get Assignment", got));
  wizard.on("hide", () => wizard.dispose());
  wizard.startPage = first;
  wizard.showButtons({ cancel: true });
  wizard.show();
}

export async function getCorrections(context: CourseContext): Promise<void> {
  const standing = context.current();
  if (!standing) {
    throw new UserError("This is not a copy of an assignment.", {
      hint: "Open one of its files, or use Get Assignment.",
    });
  }
  const { course, name, folder } = standing;
  const got = await get(context, { course, name, cwd: path.dirname(folder), folder });
  await show(context, "Get Corrections", got);
}

/** The merge works on the disk, so unsaved edits go there first. */
async function get(context: CourseContext, request: StepRequest<"getAssignment">): Promise<Got> {
  if (!(await context.save.saveAll({ skipUntitled: true }))) {
    throw new UserError("Nothing was changed, since your edits are not saved.");
  }
  const got = await runStep(context.workspace, "getAssignment", request);
  await context.coursework.refresh(got.folder);
  return got;
}

async function show(context: CourseContext, title: string, got: Got): Promise<void> {
  for (const { file, line } of got.toOpen) {
    const position = line === undefined ? undefined : { line };
    await context.tabManager.open({ path: file, position, focus: true });
  }
  showReport(context, title, got);
}
