// One running server: its process, its start and end, and requests with a time limit.
import path from "node:path";
import * as lsp from "vscode-languageserver-protocol/node";
import { within } from "../../base/async.ts";
import { Emitter } from "../../base/emitter.ts";
import { messageOf, reasonFor, UserError } from "../../base/errors.ts";
import { valueAt } from "../../base/values.ts";
import type { PipedProcess } from "../../workspace/workspace.ts";
import { CAPABILITIES } from "./capabilities.ts";
import type { ServerDefinition } from "./definitions.ts";
import { uriOf } from "./positions.ts";
import { Allowance, PacedReader } from "./reader.ts";

const ANSWER_SECONDS = 30;
const FAREWELL_MS = 1000;
const KEPT_STDERR = 2000;
const MAX_REASON = 200;
/** These say only that the question is out of date. */
const OUTDATED: number[] = [
  lsp.LSPErrorCodes.RequestCancelled,
  lsp.LSPErrorCodes.ContentModified,
  lsp.LSPErrorCodes.ServerCancelled,
];

interface ConnectionEvents {
  diagnostics: lsp.PublishDiagnosticsParams;
  /** It has gone, though nobody stopped it. The reason is a clause. */
  failure: string;
}

export class Connection extends Emitter<ConnectionEvents> {
  capabilities: lsp.ServerCapabilities = {};
  /** A server may ask for edits only while this is set: during a command that the user chose. */
  onEdit: ((edit: lsp.WorkspaceEdit) => Promise<void>) | undefined;
  readonly #peer: lsp.MessageConnection;
  readonly #allowance = new Allowance();
  #isClosed = false;
  #stderr = "";

  constructor(
    private readonly definition: ServerDefinition,
    private readonly child: PipedProcess,
    private readonly root: string,
  ) {
    super();
    const allowance = this.#allowance;
    const fail = (error: unknown): void => this.#fail(reasonFor(error));
    const reader = new PacedReader(child.stdout, allowance, fail);
    const peer = lsp.createMessageConnection(reader, new lsp.StreamMessageWriter(child.stdin));
    this.#peer = peer;
    child.stderr.on("data", (chunk: Buffer) => {
      this.#stderr = (this.#stderr + chunk.subarray(-KEPT_STDERR).toString()).slice(-KEPT_STDERR);
      try {
        allowance.spend(chunk.length);
      } catch (error) {
        fail(error);
      }
    });
    child.stderr.on("error", fail);
    child.exited.then(({ code }) => {
      const lastWords = this.#stderr.trim().split("\n").at(-1)?.slice(0, MAX_REASON);
      this.#fail(`it exited with code ${code}${lastWords ? ` (${lastWords})` : ""}`);
    }, fail);

    peer.onNotification(lsp.PublishDiagnosticsNotification.type, (params) => {
      if (typeof params?.uri === "string" && Array.isArray(params.diagnostics)) {
        this.emit("diagnostics", params);
      }
    });
    peer.onRequest(lsp.ConfigurationRequest.type, ({ items }) =>
      items.map(({ section }) => valueAt(definition.settings, section?.split(".") ?? []) ?? null),
    );
    peer.onRequest(lsp.WorkspaceFoldersRequest.type, () => this.#folders);
    peer.onRequest(lsp.ApplyWorkspaceEditRequest.type, async ({ edit }) => {
      const { onEdit } = this;
      await onEdit?.(edit);
      return { applied: onEdit !== undefined };
    });
    // Some servers end if these fail, though tty9 has not offered them.
    for (const { method } of [
      lsp.RegistrationRequest,
      lsp.UnregistrationRequest,
      lsp.WorkDoneProgressCreateRequest,
      lsp.ShowMessageRequest,
    ]) {
      peer.onRequest(method, () => null);
    }
    peer.listen();
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  get #folders(): lsp.WorkspaceFolder[] {
    return [{ uri: uriOf(this.root), name: path.basename(this.root) }];
  }

  /** If this does not succeed, `failure` says why. */
  async initialize(): Promise<void> {
    const { initializationOptions, settings = {} } = this.definition;
    try {
      const result = await this.request(lsp.InitializeRequest.type, {
        // The server may be on another machine, where our process id means nothing.
        processId: null,
        clientInfo: { name: "tty9" },
        rootUri: uriOf(this.root),
        workspaceFolders: this.#folders,
        capabilities: CAPABILITIES,
        initializationOptions,
      });
      this.capabilities = result?.capabilities ?? {};
      this.notify(lsp.InitializedNotification.type, {});
      this.notify(lsp.DidChangeConfigurationNotification.type, { settings });
    } catch (error) {
      this.#fail(reasonFor(error));
    }
  }

  notify<Params>(type: lsp.NotificationType<Params>, params: Params): void {
    // A write fails only when the process has gone, and its exit reports that.
    if (!this.#isClosed) this.#peer.sendNotification(type.method, params).catch(() => {});
  }

  /** Gives nothing if the server has gone, or the question is no longer wanted. */
  async request<Params, Result>(
    type: lsp.RequestType<Params, Result, unknown>,
    params: Params,
    signal?: AbortSignal,
  ): Promise<Result | undefined> {
    if (this.#isClosed || signal?.aborted) return undefined;
    const { name } = this.definition;
    this.#allowance.noteRequest();
    const source = new lsp.CancellationTokenSource();
    const cancel = (): unknown => this.#isClosed || source.cancel();
    signal?.addEventListener("abort", cancel);
    const sent = this.#peer.sendRequest<Result>(type.method, params, source.token).then(
      (result) => ({ result }),
      async (cause: unknown) => {
        const code = cause instanceof lsp.ResponseError ? cause.code : 0;
        if (code === lsp.ErrorCodes.MessageWriteError) await within(FAREWELL_MS, this.child.exited);
        if (this.#isClosed || signal?.aborted || OUTDATED.includes(code)) return {};
        const message = messageOf(cause).split("\n")[0]?.slice(0, MAX_REASON).replace(/\.$/, "");
        throw new UserError(`${name} says: ${message}.`, { cause });
      },
    );
    const answer = await within<{ result?: Result }>(ANSWER_SECONDS * 1000, sent).finally(() =>
      signal?.removeEventListener("abort", cancel),
    );
    if (answer || signal?.aborted) return answer?.result ?? undefined;
    cancel();
    throw new UserError(`${name} did not answer within ${ANSWER_SECONDS} seconds.`, {
      hint: "Restart Language Servers may help.",
    });
  }

  /** Asks it to leave, and ends it if it does not. */
  async stop(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const farewell = async (): Promise<void> => {
      await this.#peer.sendRequest(lsp.ShutdownRequest.type);
      await this.#peer.sendNotification(lsp.ExitNotification.type);
      await this.child.exited;
    };
    await within(
      FAREWELL_MS,
      farewell().catch(() => {}),
    );
    await this.#end();
  }

  #fail(reason: string): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    void this.#end();
    this.emit("failure", reason);
  }

  async #end(): Promise<void> {
    this.#peer.dispose();
    this.child.stdout.destroy();
    this.child.stderr.destroy();
    await this.child.kill().catch(() => {});
  }
}
