// Takes a server's edits of many files only where it has the very text that the user has.
import type * as lsp from "vscode-languageserver-protocol";
import { Owner } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import { isWithin, shortPath } from "../../base/paths.ts";
import { editsByPath, editsIn } from "../../language/lsp/edits.ts";
import type { TextEdit } from "../../text/positions.ts";
import type { Inquiry } from "./inquiry.ts";

const MAX_FILES = 1000;

function refusal({ context }: Inquiry, path: string, what: string): UserError {
  const name = shortPath(context.workspace.info, path);
  return new UserError(`${name} ${what}, so nothing was changed.`);
}

/** A library's files are not the user's to change. */
function checkOwn(inquiry: Inquiry, paths: readonly string[]): void {
  const { workspace, documents } = inquiry.context;
  if (paths.length > MAX_FILES) {
    throw new UserError(`This would edit more than ${MAX_FILES} files, so nothing was changed.`);
  }
  for (const path of paths) {
    const isOwn = isWithin(workspace.info.root, path)
      ? !/\/(node_modules|site-packages)\//.test(path.slice(workspace.info.root.length))
      : documents.find(path) !== undefined;
    if (!isOwn) throw refusal(inquiry, path, "would be edited, and is not part of this project");
  }
}

/** Throws unless each file that the server has open is still as it has it. */
export async function editsOf(inquiry: Inquiry, edit: lsp.WorkspaceEdit): Promise<TextEdit[]> {
  const { client, context } = inquiry;
  const files = [...editsByPath(edit)];
  checkOwn(
    inquiry,
    files.map(([path]) => path),
  );
  const all = files.map(async ([path, { edits, version }]) => {
    const reference = await context.documents.open(path);
    const { text, path: own = path } = reference.document;
    reference.dispose();
    const sent = client.files.get(path);
    if (sent && (!sent.text.eq(text) || (version || sent.version) !== sent.version)) {
      throw refusal(inquiry, path, "has changed meanwhile");
    }
    return editsIn(text, edits, client.encoding).map((it) => ({ ...it, path: own }));
  });
  return (await Promise.all(all)).flat();
}

/**
 * A server's idea of a file that it read from the disk may be old. So each file that its answer
 * edits is given to it, and it is asked again.
 */
export async function freshEdits(
  inquiry: Inquiry,
  ask: () => Promise<lsp.WorkspaceEdit | null | undefined>,
): Promise<TextEdit[]> {
  const { client, server, context } = inquiry;
  const held = new Owner();
  try {
    for (let round = 0; round < 3; round++) {
      const edit = (await ask()) ?? {};
      const unseen = [...editsByPath(edit).keys()].filter((path) => !client.files.get(path));
      if (unseen.length === 0) return await editsOf(inquiry, edit);
      checkOwn(inquiry, unseen);
      for (const path of unseen) {
        const { document } = held.own(await context.documents.open(path));
        held.onDispose(() => server.release(client, path));
        await client.send(path, document);
      }
    }
    throw new UserError(`${server.definition.name} gave a different answer each time.`);
  } finally {
    held.dispose();
  }
}
