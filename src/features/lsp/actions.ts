import * as lsp from "vscode-languageserver-protocol/node";
import { reportFailure, UserError } from "../../base/errors.ts";
import { editsByPath } from "../../language/lsp/edits.ts";
import type { CodeAction } from "../languages/api.ts";
import type { Inquiry } from "./inquiry.ts";
import { editsOf } from "./workspace-edits.ts";

const MAX_ACTIONS = 100;

export async function actions(inquiry: Inquiry): Promise<CodeAction[]> {
  if (!inquiry.can("codeActionProvider")) return [];
  const { request, server, textDocument } = inquiry;
  const range = inquiry.rangeOf(request.editor.state.selection.main);
  const diagnostics = server.problems
    .diagnosticsOf(request.document)
    .filter((it) => it.range.start.line <= range.end.line && range.start.line <= it.range.end.line);
  const params = { textDocument, range, context: { diagnostics } };
  const offered = (await inquiry.ask(lsp.CodeActionRequest.type, params)) ?? [];
  return offered
    .slice(0, MAX_ACTIONS)
    .map((it): lsp.CodeAction => (lsp.Command.is(it) ? { title: it.title, command: it } : it))
    .filter(({ disabled }) => !disabled)
    .map((action) => ({
      label: String(action.title),
      async run() {
        if (action.edit) await apply(inquiry, action.edit);
        // The server does the rest, and the keys do not wait for it.
        if (action.command) execute(inquiry, action.command).catch(reportFailure);
      },
    }));
}

async function apply(inquiry: Inquiry, edit: lsp.WorkspaceEdit): Promise<void> {
  const { client, context, server } = inquiry;
  const unseen = [...editsByPath(edit).keys()].find((path) => !client.files.get(path));
  if (unseen) {
    throw new UserError(
      `This would edit ${unseen}, which ${server.definition.name} may know in an older form.`,
      {
        hint: "Open that file, and try again.",
      },
    );
  }
  const edits = await editsOf(inquiry, edit);
  if (edits.length > 0) await context.documents.edit(edits, "the action");
}

/** The server sends the edits as a request of its own, while it runs the command. */
async function execute(inquiry: Inquiry, { command, arguments: args }: lsp.Command): Promise<void> {
  const { documents } = inquiry.context;
  const { connection } = inquiry.client;
  let isStale = false;
  const watch = documents.on("change", () => (isStale = true));
  let failure: Error | undefined;
  const onEdit = async (edit: lsp.WorkspaceEdit): Promise<void> => {
    try {
      if (isStale) throw new UserError("The text changed meanwhile, so the action was not taken.");
      await apply(inquiry, edit);
      isStale = false;
    } catch (error) {
      throw (failure = error as Error);
    }
  };
  try {
    await inquiry.server.ready();
    connection.onEdit = onEdit;
    await connection.request(lsp.ExecuteCommandRequest.type, { command, arguments: args });
  } catch (error) {
    failure ??= error as Error;
  } finally {
    watch.dispose();
    if (connection.onEdit === onEdit) connection.onEdit = undefined;
  }
  if (failure) throw failure;
}
