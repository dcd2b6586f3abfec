// A debug adapter that is another program, spoken to on its standard input and output.
import { StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { errorCode, UserError } from "../../base/errors.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { DapConnector, DapMessage } from "./client.ts";

const MAX_COMPLAINT_LENGTH = 300;

export function overStdio(workspace: Workspace, words: readonly string[]): DapConnector {
  const [command = "", ...args] = words;
  return async ({ receive, lost }) => {
    // From the root folder, so that an interpreter finds none of the user's files as its modules.
    const adapter = await workspace.proc.spawn(command, args, { cwd: "/" }).catch((error) => {
      if (errorCode(error) !== "ENOENT") throw error;
      throw new UserError(`Could not start the debugger: ${command} is not installed.`, {
        hint: "Install it, or put it on your PATH.",
      });
    });
    let complaint = "";
    adapter.stderr.on("data", (chunk: Buffer) => {
      complaint = (complaint + chunk.toString()).slice(-MAX_COMPLAINT_LENGTH);
    });
    // DAP frames its messages as the language server protocol does.
    const reader = new StreamMessageReader(adapter.stdout);
    const writer = new StreamMessageWriter(adapter.stdin);
    reader.partialMessageTimeout = 0;
    reader.listen((message) => receive(message as unknown as DapMessage));
    reader.onError(() => lost(`The debugger ${command} does not speak DAP.`));
    void adapter.exited.then(({ code }) => {
      const lastWords = complaint.trim().split("\n").at(-1);
      lost(`The debugger ended unexpectedly, with code ${code}. ${lastWords}`.trim());
    });
    return {
      // A write fails only when the adapter has gone, which `exited` reports.
      send: (message) => void writer.write(message as never).catch(() => {}),
      close: () => adapter.kill(),
    };
  };
}
