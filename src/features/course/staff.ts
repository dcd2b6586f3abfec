// The staff's steps. Each is a form, and then the report that the command line would print.
import path from "node:path";
import { Label } from "../../../widgets/label.ts";
import { UserError } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import { runStep, type Report } from "../../course/exchange/index.ts";
import type { ElementSpec } from "../dialogs/api.ts";
import type { CourseContext } from "./context.ts";
import { Answers, courseField, lastTyped, remember, textField } from "./fields.ts";
import { showStep, type Step } from "./step-dialog.ts";

interface FormStep extends Pick<Step, "title" | "action" | "progress"> {
  readonly advice?: string;
  readonly fields: readonly ElementSpec[];
  run(answers: Answers, signal: AbortSignal): Promise<Report>;
}

function ask(context: CourseContext, step: FormStep): void {
  const form = context.dialogs.createForm(step.fields);
  const answers = new Answers(context, form);
  showStep(context, {
    ...step,
    content: [new Label(step.advice, "muted"), form],
    validate: () => form.validate(),
    async run(signal) {
      const report = await step.run(answers, signal);
      if (answers.text("course")) remember(context, { course: answers.path("course") });
      if (answers.text("name")) remember(context, { name: answers.text("name") });
      return report;
    },
  });
}

function assignmentFields(context: CourseContext): ElementSpec[] {
  const defaultValue = lastTyped(context, "name");
  return [courseField(context), textField("name", "Assignment", { defaultValue })];
}

function assignmentIn(answers: Answers): { course: string; name: string } {
  return { course: answers.path("course"), name: answers.text("name") };
}

export function newCourse(context: CourseContext): void {
  ask(context, {
    ...{ title: "New Course", action: "Make", progress: "Making it…" },
    advice: "Students must be able to reach the folder. Keep your assignments outside it.",
    fields: [textField("course", "Course folder", { message: "such as ~/cs101" })],
    run: (answers) => runStep(context.workspace, "newCourse", answers.path("course")),
  });
}

export async function publish(context: CourseContext): Promise<void> {
  const { workspace, save } = context;
  const folder = await assignmentAround(context);
  ask(context, {
    ...{ title: "Publish Assignment", action: "Publish", progress: "Testing the solution…" },
    fields: [
      courseField(context),
      textField("folder", "Assignment folder", {
        defaultValue: folder && shortPath(workspace.info, folder),
      }),
      { type: "checkbox", name: "force", title: "Force, despite doubts" },
    ],
    async run(answers, signal) {
      if (!(await save.saveAll({ skipUntitled: true }))) {
        throw new UserError("Nothing is published, since your edits are not saved.");
      }
      const [course, folder] = [answers.path("course"), answers.path("folder")];
      remember(context, { name: path.basename(folder) });
      return runStep(
        workspace,
        "publish",
        { course, folder, force: answers.flag("force") },
        signal,
      );
    },
  });
}

/** The nearest folder with an assignment.json, from the current file upward. */
async function assignmentAround(context: CourseContext): Promise<string | undefined> {
  const { workspace, tabManager } = context;
  const file = tabManager.currentFileTab?.path;
  let folder = file ? path.dirname(file) : workspace.info.root;
  for (; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (await workspace.fs.stat(path.join(folder, "assignment.json")).catch(() => false)) {
      return folder;
    }
  }
  return undefined;
}

export function extend(context: CourseContext): void {
  ask(context, {
    ...{ title: "Extend a Deadline", action: "Extend", progress: "Extending…" },
    fields: [
      ...assignmentFields(context),
      textField("login", "Student's login"),
      textField("until", "Until", { message: "such as 2030-03-08, or none" }),
    ],
    run: (answers) =>
      runStep(context.workspace, "extend", {
        ...assignmentIn(answers),
        login: answers.text("login"),
        until: answers.text("until"),
      }),
  });
}

export function collect(context: CourseContext): void {
  const name = lastTyped(context, "name");
  ask(context, {
    ...{ title: "Collect Hand-ins", action: "Collect", progress: "Collecting…" },
    fields: [
      ...assignmentFields(context),
      textField("folder", "Into folder", { defaultValue: name && `${name}-handins` }),
      { type: "checkbox", name: "preferOnTime", title: "Prefer on-time work" },
    ],
    run: (answers) =>
      runStep(context.workspace, "collect", {
        ...assignmentIn(answers),
        folder: answers.path("folder"),
        preferOnTime: answers.flag("preferOnTime"),
      }),
  });
}

export function returnMarks(context: CourseContext): void {
  ask(context, {
    ...{ title: "Return Marks", action: "Return", progress: "Returning…" },
    fields: [
      ...assignmentFields(context),
      textField("results", "Results folder", { message: "what tty9 grade --out wrote" }),
    ],
    run: (answers) =>
      runStep(context.workspace, "returnMarks", {
        ...assignmentIn(answers),
        results: answers.path("results"),
      }),
  });
}

export function showCourse(context: CourseContext): void {
  ask(context, {
    ...{ title: "Course Overview", action: "Show", progress: "Reading…" },
    fields: [courseField(context)],
    run: (answers) =>
      runStep(context.workspace, "status", { folder: answers.path("course"), isNamed: true }),
  });
}

export function changeStaff(context: CourseContext): void {
  const items = [
    { value: "add", caption: "Add this login" },
    { value: "remove", caption: "Remove this login" },
    { value: "join", caption: "Offer to join, myself" },
  ];
  ask(context, {
    ...{ title: "Course Staff", action: "Change", progress: "Changing…" },
    advice: "A newcomer offers to join, and then the course's owner adds them.",
    fields: [
      courseField(context),
      { type: "dropdown", name: "change", title: "Change", items },
      textField("login", "Login", { required: false }),
    ],
    run(answers) {
      const [course, change] = [answers.path("course"), answers.text("change")];
      const logins = answers
        .text("login")
        .split(/[\s,]+/)
        .filter(Boolean);
      return change === "join"
        ? runStep(context.workspace, "joinCourse", course)
        : runStep(context.workspace, "changeStaff", { course, [change]: logins });
    },
  });
}

export function backUpKey(context: CourseContext): void {
  ask(context, {
    ...{ title: "Back Up Course Key", action: "Back Up", progress: "Writing…" },
    fields: [courseField(context), textField("file", "New file")],
    run: (answers) =>
      runStep(context.workspace, "backUpKeys", {
        course: answers.path("course"),
        file: answers.path("file"),
      }),
  });
}

export function restoreKey(context: CourseContext): void {
  ask(context, {
    ...{ title: "Restore Course Key", action: "Restore", progress: "Reading…" },
    fields: [textField("file", "Backup file")],
    run: (answers) => runStep(context.workspace, "restoreKeys", answers.path("file")),
  });
}
