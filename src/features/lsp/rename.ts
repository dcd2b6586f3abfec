import path from "node:path";
import * as lsp from "vscode-languageserver-protocol/node";
import { UserError } from "../../base/errors.ts";
import { isWithin, shortPath } from "../../base/paths.ts";
import { count } from "../../base/values.ts";
import { isDefinition } from "../../language/lsp/c-names.ts";
import { findLayout } from "../../run/c/layout.ts";
import { offsetOf, offsetsOf, type TextEdit } from "../../text/positions.ts";
import type { SourceLocation } from "../languages/api.ts";
import { index, MAX_INDEXED_FILES, mentionsElsewhere } from "./clangd-index.ts";
import type { Inquiry } from "./inquiry.ts";
import { editsOf, freshEdits } from "./workspace-edits.ts";

export async function rename(inquiry: Inquiry, newName: string): Promise<TextEdit[]> {
  inquiry.need("renameProvider", "rename");
  const ask = (): Promise<lsp.WorkspaceEdit | null | undefined> =>
    inquiry.ask(lsp.RenameRequest.type, { ...inquiry.cursor, newName });
  if (!inquiry.server.isClangd) return freshEdits(inquiry, ask);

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
