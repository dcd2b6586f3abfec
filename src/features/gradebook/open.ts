// The questions that lead to a gradebook.
import path from "node:path/posix";
import { reasonFor } from "../../base/errors.ts";
import { isWithin, shortPath, typedPath } from "../../base/paths.ts";
import { type Context, GRADEBOOK_EDITOR } from "./context.ts";
import type { Gradebook, GradebookState } from "./gradebook.ts";

const MAX_SEARCHED = 100;

function openBooks({ tabManager }: Context): Gradebook[] {
  const tabs = tabManager.getTabs().filter(({ editorType }) => editorType === GRADEBOOK_EDITOR);
  return tabs.flatMap(({ document }) => (document.getSession() as Gradebook | undefined) ?? []);
}

/** The folder that has a file of this name: above the current file, or just below the root. */
async function folderWith(
  { workspace, tabManager }: Context,
  name: string,
): Promise<string | undefined> {
  const { fs, info } = workspace;
  const folders: string[] = [];
  const current = tabManager.currentFileTab?.path;
  for (let at = current; at && at !== info.root && isWithin(info.root, at);) {
    folders.push((at = path.dirname(at)));
  }
  const below = (await fs.readdir(info.root)).filter(({ kind }) => kind === "folder");
  folders.push(
    info.root,
    ...below.slice(0, MAX_SEARCHED).map((each) => path.join(info.root, each.name)),
  );
  const found = await Promise.all(
    folders.map((each) => fs.stat(path.join(each, name)).catch(() => {})),
  );
  return folders.find((_, at) => found[at]);
}

async function askPath(
  { prompts, workspace }: Context,
  question: { title: string; message: string; action: string; value?: string; mayBeNew?: boolean },
): Promise<string | undefined> {
  const { fs, info } = workspace;
  const typed = await prompts.askText({
    ...question,
    value: question.value && shortPath(info, question.value),
    async validate(value) {
      if (!value.trim()) return "Type a path.";
      if (question.mayBeNew) return undefined;
      return fs.stat(typedPath(info, value.trim())).then(
        () => undefined,
        (error: unknown) => `Could not read that: ${reasonFor(error)}.`,
      );
    },
  });
  return typed && typedPath(info, typed.trim());
}

async function show(context: Context, state: GradebookState): Promise<void> {
  const open = openBooks(context).find(({ out }) => out === state.out);
  if (!open) {
    return void (await context.tabManager.open({
      editorType: GRADEBOOK_EDITOR,
      state,
      focus: true,
    }));
  }
  await context.tabManager.focusTab(open.tab);
  if (state.toGrade) void open.grade(state.toGrade);
}

export async function askAndGrade(context: Context): Promise<void> {
  const title = "Grade";
  const assignment = await askPath(context, {
    title,
    message: "The assignment's folder, with its tests.",
    value: await folderWith(context, "assignment.json"),
    action: "Next",
  });
  if (!assignment) return;
  const submissions = await askPath(context, {
    title,
    message: "The submissions: a folder, or a download from Canvas or Moodle.",
    value: await folderWith(context, "collected.json"),
    action: "Next",
  });
  if (!submissions) return;
  const beside = isWithin(assignment, context.workspace.info.root)
    ? `${assignment}/`
    : `${assignment}-`;
  const out = await askPath(context, {
    title,
    message: "A folder for the results. What is there and still holds is kept.",
    value: `${beside}results`,
    action: "Grade",
    mayBeNew: true,
  });
  if (out) await show(context, { out, toGrade: { assignment, submissions, isolate: true } });
}

export async function askAndOpen(context: Context): Promise<void> {
  const out = await askPath(context, {
    title: "Open Gradebook",
    message: "The folder of results.",
    value: await folderWith(context, "grading.json"),
    action: "Open",
  });
  if (out) await show(context, { out });
}
