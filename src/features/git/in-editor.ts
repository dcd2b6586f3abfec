// The commands on the change, or the conflict, at the cursor.
import { Text } from "@codemirror/state";
import { UserError } from "../../base/errors.ts";
import { count } from "../../base/values.ts";
import { linesOf, type Conflict } from "../../git/conflicts.ts";
import { utf8 } from "../../text/files/codecs.ts";
import { versionOf, type Version } from "../../text/files/comparison.ts";
import { diffTexts } from "../../text/files/diff.ts";
import type { Hunk } from "../../text/files/line-diff.ts";
import type { TextEdit } from "../../text/positions.ts";
import type { TextEditor } from "../editor/api.ts";
import { markResolved, RESOLUTIONS, sidesOf } from "./conflicts.ts";
import { confirm, type Context } from "./context.ts";
import { markedLines, type Differences, type LineChanges } from "./line-changes.ts";

const NOTICE_MS = 3000;
const LARGE_HINT = { hint: "Show Changes resolves its conflicts." };

interface InEditor extends Differences {
  readonly editor: TextEditor;
  readonly lines: LineChanges;
}

async function inEditor({ textEditors, repositories }: Context): Promise<InEditor> {
  const editor = textEditors.focused;
  const lines = repositories.linesOf(editor?.tab.path);
  if (!editor || !lines) throw new UserError("This tab shows no file.");
  await lines.followIndex();
  return { editor, lines, ...lines.update() };
}

function sayNone({ notify }: Context, { lines }: InEditor, otherwise: string): void {
  notify.info(lines.reason ? `${lines.document.name} ${lines.reason}.` : otherwise, NOTICE_MS);
}

/** Goes round the ends. */
export async function goToChange(context: Context, way: 1 | -1): Promise<void> {
  const here = await inEditor(context);
  const { editor, hunks, conflicts } = here;
  const starts = [...hunks.map((hunk) => markedLines(hunk)[0]), ...conflicts.map((it) => it.start)];
  if (way < 0) starts.reverse();
  const line = starts.find((start) => (start - editor.cursor.line) * way > 0) ?? starts[0];
  if (line === undefined) sayNone(context, here, "This file has no changes that are not staged.");
  else editor.reveal({ line });
}

function hunkAtCursor(context: Context, here: InEditor): Hunk | undefined {
  const { line } = here.editor.cursor;
  const hunk = here.hunks.find((each) => {
    const [from, to] = markedLines(each);
    return from <= line && line < to;
  });
  if (!hunk) sayNone(context, here, "This line has no change. Next Change finds one.");
  return hunk;
}

export async function viewChange(context: Context): Promise<void> {
  const here = await inEditor(context);
  if (here.lines.isUnmerged) return resolveConflict(context, here);
  const hunk = hunkAtCursor(context, here);
  if (!hunk) return;
  const version = (lines: readonly string[]): Version =>
    versionOf(utf8.encode(lines.join("")), utf8);
  const [before, after] = [version(here.before), version(here.after)];
  const comparison = { before, after, hunks: [hunk], isExact: false };
  here.editor.showPopup(await context.diffs.createExcerpt({ comparison }));
}

export async function revertChange(context: Context): Promise<void> {
  const here = await inEditor(context);
  const hunk = hunkAtCursor(context, here);
  if (!hunk) return;
  const { from, to, newFrom, newTo } = hunk;
  const { version } = here.lines.document;
  const question =
    newTo > newFrom
      ? `Discard your change to ${count(newTo - newFrom, "line")} here?`
      : `Put back the ${count(to - from, "line")} that you removed here?`;
  if (!(await confirm(context, "Revert", `${question} Undo brings it back.`))) return;
  await replaceLines(context, here, version, [newFrom, newTo], here.before.slice(from, to));
}

async function resolveConflict(context: Context, here: InEditor): Promise<void> {
  const { editor, conflicts, lines, after } = here;
  if (lines.isTooLarge) throw new UserError("This file is too large to resolve here.", LARGE_HINT);
  const { name } = lines.place!;
  const conflict: Conflict | undefined =
    conflicts.find(({ end }) => end >= editor.cursor.line) ?? conflicts[0];
  if (!conflict) {
    const question = `${name} has no conflict markers. Save it, and mark it as resolved?`;
    if (await confirm(context, "Resolve", question)) await markResolved(context, name);
    return;
  }
  // The user must see a conflict before choosing.
  const { line } = editor.cursor;
  if (line < conflict.start || line > conflict.end) editor.reveal({ line: conflict.start });
  const { version } = lines.document;
  const sides = await sidesOf(context, name, after);
  const choices = RESOLUTIONS.map((resolution) => {
    const chosen = resolution.whose.map((each) => sides[each]);
    const kept = linesOf(after, conflict, chosen, sides.unended);
    const first = kept.find((each) => each.trim())?.trim() ?? "nothing";
    const detail = resolution.whose.length > 1 ? "mine first" : first.slice(0, 40);
    return { label: `Keep ${resolution.name}`, detail, kept };
  });
  const title = `Conflict ${conflicts.indexOf(conflict) + 1} of ${conflicts.length}`;
  const choice = await context.prompts.choose(title, choices);
  if (!choice) return;
  await replaceLines(context, here, version, [conflict.start, conflict.end + 1], choice.kept);
  const left = lines.update().conflicts;
  const next = left.find(({ start }) => start >= conflict.start) ?? left[0];
  if (next) editor.reveal({ line: next.start });
  else await resolveConflict(context, { ...here, conflicts: [] });
}

/** As one step of Undo, and by the smallest edits: marks and odd line ends stay where they are. */
async function replaceLines(
  { documents }: Context,
  { lines: { document, path } }: InEditor,
  version: number,
  [from, to]: readonly [number, number],
  replacement: readonly string[],
): Promise<void> {
  if (document.version !== version) {
    throw new UserError(`${document.name} was edited meanwhile, so nothing was done.`);
  }
  const { text } = document;
  const offsetOf = (line: number): number =>
    line < text.lines ? text.line(line + 1).from : text.length;
  const start = offsetOf(from);
  const edits: TextEdit[] = [];
  const wanted = Text.of(replacement.join("").split("\n"));
  diffTexts(text.slice(start, offsetOf(to)), wanted).iterChanges((at, end, _, __, inserted) => {
    const range = { from: document.positionAt(start + at), to: document.positionAt(start + end) };
    edits.push({ path, ...range, text: String(inserted) });
  });
  await documents.edit(edits);
}
