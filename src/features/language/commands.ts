import path from "node:path";
import { UserError } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import { clamp } from "../../base/values.ts";
import type { Services } from "../../kernel/plugin.ts";
import { manualPage } from "../../language/manual.ts";
import { query } from "../../language/queries.ts";
import { isHeader, stemOf } from "../../run/c/layout.ts";
import type { TextEditor } from "../editor/api.ts";

type Context = Pick<Services, "prompts" | "tabManager" | "textEditors" | "workspace">;

const SEARCH_MS = 20_000;
const PAGE_COLUMNS = { least: 40, most: 100 };

export async function switchHeader({
  workspace,
  textEditors,
  tabManager,
  prompts,
}: Context): Promise<void> {
  const file = textEditors.focused?.tab.path;
  if (!file) return;
  const found = await query(workspace, "counterparts", { file }, AbortSignal.timeout(SEARCH_MS));
  if (found.length === 0) {
    const wanted = isHeader(file) ? "source" : "header";
    throw new UserError(`${path.basename(file)} has no ${wanted}: none is named ${stemOf(file)}.`);
  }
  const choices = found.map((each) => ({ path: each, label: shortPath(workspace.info, each) }));
  const choice = choices.length > 1 ? await prompts.choose("Switch to", choices) : choices[0];
  if (choice) await tabManager.open({ path: choice.path, active: true, focus: true });
}

/** The name at the cursor. Where there is none, it is that of the call around it, or of the line's next. */
function nameAt({ state, cursor }: TextEditor): string | undefined {
  const { text } = state.doc.line(cursor.line + 1);
  const before = text.slice(Math.max(0, cursor.column - 500), cursor.column);
  const word = /\w*$/.exec(before)![0] + /^\w*/.exec(text.slice(cursor.column))![0];
  if (/^\D/.test(word)) return word;
  const around = /(\w+)\s*\((?:[^()]|\([^()]*\))*$/.exec(before);
  return (around ?? /(\w+)\s*\(/.exec(text.slice(cursor.column, cursor.column + 500)))?.[1];
}

export async function showManual({
  workspace,
  textEditors,
  tabManager,
  prompts,
}: Context): Promise<void> {
  const editor = textEditors.focused;
  const name =
    (editor && nameAt(editor)) ?? (await prompts.askText({ title: "Manual page for" }))?.trim();
  if (!name) return;
  const columns = editor?.session.width ?? 0;
  const { title, text } = await manualPage(workspace, name, {
    width: clamp(columns, PAGE_COLUMNS.least, PAGE_COLUMNS.most),
    isShell: editor?.session.options.language.name === "Shell",
  });
  const open = tabManager.getTabs().find(({ meta }) => meta.manualPage === title);
  if (open) await tabManager.focusTab(open);
  else {
    const page = { title, value: text, readOnly: true, meta: { manualPage: title } };
    await tabManager.open({ ...page, language: "Text", active: true, focus: true });
  }
}
