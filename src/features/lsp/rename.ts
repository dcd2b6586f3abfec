import path from "node:path";
import { Text } from "@codemirror/state";
import * as lsp from "vscode-languageserver-protocol/node";
import { UserError } from "../../base/errors.ts";
import { isWithin, shortPath } from "../../base/paths.ts";
import { count } from "../../base/values.ts";
import { isDefinition } from "../../language/lsp/c-names.ts";
import { edited, editsByPath } from "../../language/lsp/edits.ts";
import { findLayout } from "../../run/c/layout.ts";
import { offsetOf, offsetsOf, type TextEdit } from "../../text/positions.ts";
import { WORD_CHARACTER } from "../../text/words.ts";
import type { SourceLocation } from "../languages/api.ts";
import { index, MAX_INDEXED_FILES, mentionsElsewhere } from "./clangd-index.ts";
import type { Inquiry } from "./inquiry.ts";
import { editsOf, freshEdits } from "./workspace-edits.ts";

const WORDS = new RegExp(`${WORD_CHARACTER}+`, "gu");

type Ask = () => Promise<lsp.WorkspaceEdit | null | undefined>;

export async function rename(inquiry: Inquiry, newName: string): Promise<TextEdit[]> {
  inquiry.need("renameProvider", "rename");
  const ask: Ask = () => inquiry.ask(lsp.RenameRequest.type, { ...inquiry.cursor, newName });
  return inquiry.server.isClangd ? byClangd(inquiry, ask) : byOther(inquiry, ask, newName);
}

async function byOther(inquiry: Inquiry, ask: Ask, newName: string): Promise<TextEdit[]> {
  let answer: lsp.WorkspaceEdit = {};
  const edits = await freshEdits(inquiry, async () => (answer = (await ask()) ?? {}));
  const replacesLines = [...editsByPath(answer).values()]
    .flatMap((file) => file.edits)
    .some(({ range }) => range.start.line !== range.end.line);
  if (replacesLines) await checkWholeTexts(inquiry, edits, newName);
  return edits;
}

/**
 * pylsp sends each file's whole new text, and makes it from the disk even where it has been given
 * a newer one. Taking that would throw the user's unsaved edits away.
 */
async function checkWholeTexts(
  inquiry: Inquiry,
  edits: readonly TextEdit[],
  newName: string,
): Promise<void> {
  const { context, request, word, server } = inquiry;
  const { name } = server.definition;
  const unsaved = context.documents.all.find(
    (it) =>
      it !== request.document &&
      it.changed &&
      it.language === request.document.language &&
      (String(it.text).includes(word) || edits.some(({ path }) => path === it.path)),
  );
  if (unsaved) {
    throw new UserError(`Save ${unsaved.name} first: ${name} renames in files as they are saved.`);
  }
  const nameless = (text: string): string =>
    text.replace(WORDS, (each) => (each === newName ? word : each));
  for (const file of new Set(edits.map((it) => it.path))) {
    const text = (await inquiry.textOf(file)) ?? Text.empty;
    const own = edits.filter((it) => it.path === file);
    if (nameless(edited(text, own, 0, text.length)) === nameless(String(text))) continue;
    const where = shortPath(context.workspace.info, file);
    throw new UserError(
      `${name} would change more than the name in ${where}, so nothing was renamed.`,
    );
  }
}

async function byClangd(inquiry: Inquiry, ask: Ask): Promise<TextEdit[]> {
  const { matches, isWhole } = await mentionsElsewhere(inquiry);
  if (!isWhole || !(await index(inquiry, matches))) {
    throw new UserError(`${inquiry.word} is in more than ${MAX_INDEXED_FILES} files.`, {
      hint: "Use Replace in Files.",
    });
  }
  const edits = await editsOf(inquiry, (await ask()) ?? {});
  // clangd reads a closed file's bytes itself, and may count them otherwise than we do.
  for (const edit of edits) {
    const text = await inquiry.textOf(edit.path);
    const span = text && offsetsOf(text, edit);
    if (span && text.sliceString(span.from, span.to) === inquiry.word) continue;
    const name = shortPath(inquiry.context.workspace.info, edit.path);
    throw new UserError(`clangd's edits do not fit ${name}, so nothing was renamed.`, {
      hint: "Open that file, and try again.",
    });
  }
  return inChosenProgram(inquiry, edits);
}

/** The files that define the symbol at the cursor. */
async function definers(inquiry: Inquiry): Promise<Set<string>> {
  const [all = [], uses = []] = await Promise.all(
    [true, false].map(async (includeDeclaration) => {
      const params = { ...inquiry.cursor, context: { includeDeclaration } };
      return inquiry.placesOf(await inquiry.ask(lsp.ReferencesRequest.type, params));
    }),
  );
  const keyOf = (place: SourceLocation): string => JSON.stringify(place);
  const used = new Set(uses.map(keyOf));
  const files = new Set<string>();
  for (const place of all.filter((it) => !used.has(keyOf(it)))) {
    const text = await inquiry.textOf(place.path);
    const from = text ? offsetOf(text, place) : 0;
    if (text && isDefinition(text, from, from + inquiry.word.length)) files.add(place.path);
  }
  return files;
}

/**
 * clangd takes a workspace for one program. A course's folder holds many, each with its own `max`
 * or `struct node`. Where several files define the name, the user says which are meant.
 */
async function inChosenProgram(inquiry: Inquiry, edits: TextEdit[]): Promise<TextEdit[]> {
  const { workspace, prompts } = inquiry.context;
  const filesOf = (some: readonly TextEdit[]): number => new Set(some.map((it) => it.path)).size;
  if (filesOf(edits) < 2) return edits;
  const defining = [...(await definers(inquiry))];
  if (defining.length < 2) return edits;
  const { root } = await findLayout(workspace, inquiry.path);
  const scopes = [
    { place: root, label: `In ${path.basename(root)}/` },
    { place: inquiry.path, label: `In ${path.basename(inquiry.path)}` },
  ].filter(({ place }) => defining.filter((file) => isWithin(place, file)).length === 1);
  const choices = [...scopes, { place: "/", label: "Everywhere" }].map(({ place, label }) => {
    const own = edits.filter((it) => isWithin(place, it.path));
    return { label, detail: count(filesOf(own), "file"), edits: own };
  });
  const title = `${defining.length} files define ${inquiry.word}. Rename it`;
  const choice = await prompts.choose(title, choices);
  if (!choice) throw new UserError("Nothing was renamed.");
  return choice.edits;
}
