import type { Text } from "@codemirror/state";
import type * as lsp from "vscode-languageserver-protocol";
import { cached } from "../../base/async.ts";
import { UserError } from "../../base/errors.ts";
import type { Client } from "../../language/lsp/client.ts";
import { fromServer, pathOf, toServer, uriOf } from "../../language/lsp/positions.ts";
import { offsetOf, positionAt } from "../../text/positions.ts";
import { wordAt } from "../../text/words.ts";
import type { LanguageRequest, SourceLocation } from "../languages/api.ts";
import type { WindowContext } from "./context.ts";
import type { Server } from "./server.ts";

const MAX_LOCATIONS = 5000;
const MAX_FILES_READ = 100;

/** One request of the user's, to a server that has the text which they asked about. */
export class Inquiry {
  readonly #texts = new Map<string, Promise<Text | undefined>>();

  private constructor(
    readonly context: WindowContext,
    readonly server: Server,
    readonly client: Client,
    readonly request: LanguageRequest,
    readonly path: string,
    readonly text: Text,
  ) {}

  /** Gives nothing if the server has failed, or the text is no longer `text`. */
  static async begin(
    context: WindowContext,
    server: Server,
    request: LanguageRequest,
    text: Text,
  ): Promise<Inquiry | undefined> {
    const client = await server.ready();
    const { path = "" } = request.document;
    const isCurrent = !request.signal.aborted && client?.files.get(path)?.text.eq(text);
    return client && isCurrent
      ? new Inquiry(context, server, client, request, path, text)
      : undefined;
  }

  get textDocument(): lsp.TextDocumentIdentifier {
    return { uri: uriOf(this.path) };
  }

  get cursor(): lsp.TextDocumentPositionParams {
    const position = toServer(this.text, this.request.position, this.client.encoding);
    return { textDocument: this.textDocument, position };
  }

  /** At the cursor. It is empty where there is none. */
  get word(): string {
    const span = wordAt(this.text, offsetOf(this.text, this.request.position));
    return span ? this.text.sliceString(span.from, span.to) : "";
  }

  can(capability: keyof lsp.ServerCapabilities): boolean {
    return !!this.client.connection.capabilities[capability];
  }

  ask<Params, Result>(
    type: lsp.RequestType<Params, Result, unknown>,
    params: Params,
  ): Promise<Result | undefined> {
    return this.client.connection.request(type, params, this.request.signal);
  }

  /** For what only a server can do, where silence would mislead. */
  need(capability: keyof lsp.ServerCapabilities, verb: string): void {
    if (!this.can(capability)) {
      throw new UserError(`${this.server.definition.name} cannot ${verb}.`);
    }
  }

  rangeOf({ from, to }: { from: number; to: number }): lsp.Range {
    const at = (offset: number): lsp.Position =>
      toServer(this.text, positionAt(this.text, offset), this.client.encoding);
    return { start: at(from), end: at(to) };
  }

  /** Nothing for a file that cannot be read. */
  textOf(path: string): Promise<Text | undefined> {
    return cached(this.#texts, path, async () => {
      const reference = await this.context.documents.open(path).catch(() => undefined);
      const text = reference?.document.text;
      reference?.dispose();
      return text;
    });
  }

  async placeOf({ uri, range }: lsp.Location): Promise<SourceLocation | undefined> {
    const [path, { encoding }] = [pathOf(uri), this.client];
    if (!path) return undefined;
    const isRead =
      encoding !== "utf-16" && (this.#texts.has(path) || this.#texts.size < MAX_FILES_READ);
    const text = isRead ? await this.textOf(path) : undefined;
    return { path, ...fromServer(text, range.start, encoding) };
  }

  async placesOf(
    answer: lsp.Definition | lsp.LocationLink[] | null | undefined,
  ): Promise<SourceLocation[]> {
    const locations = [answer ?? []].flat().slice(0, MAX_LOCATIONS);
    const places = locations.map((it) =>
      this.placeOf("targetUri" in it ? { uri: it.targetUri, range: it.targetSelectionRange } : it),
    );
    return (await Promise.all(places)).filter((place) => place !== undefined);
  }
}
