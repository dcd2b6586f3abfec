// clangd knows only the files that it has been shown. Before a question about the whole project,
// it is shown each file that has the name, and it remembers them after they are closed.
import path from "node:path";
import { Text } from "@codemirror/state";
import * as lsp from "vscode-languageserver-protocol/node";
import { cached } from "../../base/async.ts";
import { isWithin } from "../../base/paths.ts";
import { mentionsOf } from "../../language/lsp/c-names.ts";
import type { Client } from "../../language/lsp/client.ts";
import { uriOf } from "../../language/lsp/positions.ts";
import { isSource } from "../../run/c/layout.ts";
import type { TextMatch, Workspace } from "../../workspace/workspace.ts";
import type { Inquiry } from "./inquiry.ts";

export const MAX_INDEXED_FILES = 200;
const FILES_AT_ONCE = 2;
const SYMBOL_INFO = new lsp.RequestType<lsp.TextDocumentPositionParams, { usr?: string }[], void>(
  "textDocument/symbolInfo",
);

/** The version on disk of each file that a client was shown here. */
const shownTo = new WeakMap<Client, Map<string, string>>();

/** Whether no other file can use the name at the cursor: a local, a `static`, or no symbol at all. */
async function isPrivate(inquiry: Inquiry): Promise<boolean> {
  const symbols = (await inquiry.ask(SYMBOL_INFO, inquiry.cursor)) ?? [];
  const own = `c:${path.basename(inquiry.path)}@`;
  return symbols.every(({ usr }) => isSource(inquiry.path) && usr?.startsWith(own));
}

/** Of the name at the cursor, in other files than its own. */
export async function mentionsElsewhere(
  inquiry: Inquiry,
): Promise<{ matches: TextMatch[]; isWhole: boolean }> {
  const { word, context, request } = inquiry;
  if (!word || (await isPrivate(inquiry))) return { matches: [], isWhole: true };
  const { root } = context.workspace.info;
  const folder = isWithin(root, inquiry.path) ? root : path.dirname(inquiry.path);
  const { matches, isWhole } = await mentionsOf(context.workspace, folder, word, request.signal);
  return { matches: matches.filter((it) => it.path !== inquiry.path), isWhole };
}

/** Brings the index up to date for the files of `matches`. Says whether they were few enough. */
export async function index(inquiry: Inquiry, matches: readonly TextMatch[]): Promise<boolean> {
  const { client, context, request } = inquiry;
  const wanted = [...new Set(matches.map((it) => it.path))];
  if (wanted.length > MAX_INDEXED_FILES) return false;
  const shown = cached(shownTo, client, () => new Map<string, string>());
  // A file that it knows may have lost the name since.
  const files = [...new Set([...wanted, ...client.files.everOpened])];
  const versions = await Promise.all(files.map((file) => versionOf(context.workspace, file)));
  const waiting = files.entries();
  async function work(): Promise<void> {
    for (const [at, file] of waiting) {
      if (request.signal.aborted) return;
      if (client.files.get(file)) {
        shown.delete(file);
        await parsed(inquiry, file);
      } else if (shown.get(file) !== versions[at]) {
        await show(inquiry, file);
        if (!request.signal.aborted) shown.set(file, versions[at]!);
      }
    }
  }
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
  return true;
}

async function versionOf({ fs }: Workspace, file: string): Promise<string> {
  return (await fs.stat(file).catch(() => undefined))?.version ?? "missing";
}

async function show(inquiry: Inquiry, file: string): Promise<void> {
  const { client, server } = inquiry;
  const text = (await inquiry.textOf(file)) ?? Text.empty;
  if (client.files.get(file)) return parsed(inquiry, file);
  try {
    await client.send(file, { text, language: client.commands?.isCpp(file) ? "C++" : "C" });
    await parsed(inquiry, file);
  } finally {
    server.release(client, file);
  }
}

/** clangd answers any question about a file only once it has indexed it. */
async function parsed(inquiry: Inquiry, file: string): Promise<void> {
  const position = { line: 0, character: 0 };
  await inquiry.ask(SYMBOL_INFO, { textDocument: { uri: uriOf(file) }, position });
}
