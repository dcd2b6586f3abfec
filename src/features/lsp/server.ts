// One server's life: it starts on need, stops when idle or detached, and starts again on need.
import type { ServerCapabilities } from "vscode-languageserver-protocol";
import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { reasonFor, reportFailure } from "../../base/errors.ts";
import { Client } from "../../language/lsp/client.ts";
import { speaks, type ServerDefinition } from "../../language/lsp/definitions.ts";
import type { SourceDocument } from "../documents/api.ts";
import type { ServersContext } from "./context.ts";
import { DiskWatch } from "./disk-watch.ts";
import { ServerProblems } from "./problems.ts";

/** Edits go to the server once typing has rested this long, or when it is asked something. */
const PAUSE_MS = 250;
/** Each open file costs clangd about 6 MB. */
const MAX_FOLLOWED = 12;
const MAX_FAILURES = 3;
/** After these, a server's list is mostly every name that there is. */
const NOISY_TRIGGERS = /^[\s(,*=[{]$/;

export class Server extends Owner {
  readonly problems: ServerProblems;
  /** As of its latest start. */
  capabilities: ServerCapabilities | undefined;
  isClangd = false;
  /** Why it will not be started again. */
  fault: string | undefined;
  /** Each with the path that it had. The one that was last in view comes last. */
  readonly #followed = new Map<SourceDocument, string>();
  /** The files that `#sync` has opened. A request opens and closes others itself. */
  #synced = new Set<string>();
  readonly #pause = this.own(new Delay(PAUSE_MS, () => this.#wake()));
  #idle: NodeJS.Timeout | undefined;
  #starting: Promise<Client | undefined> | undefined;
  #client: Client | undefined;
  #disk: DiskWatch | undefined;
  #failures = 0;
  /** Tells a start that it has been called off. */
  #stops = 0;

  constructor(
    private readonly context: ServersContext,
    readonly definition: ServerDefinition,
    private readonly program: string,
  ) {
    super();
    const { documents, session, run } = context;
    this.problems = this.own(new ServerProblems(context, definition.name));
    this.own(
      documents.on("change", ({ document }) => {
        if (this.#followed.has(document) || this.#synced.has(document.path ?? "")) {
          this.#pause.restart();
        }
      }),
    );
    this.own(documents.on("save", (document) => this.#noteSaved(document).catch(reportFailure)));
    this.own(documents.on("close", (document) => this.#forget(document)));
    this.own(
      documents.on("rename", ({ document }) => this.#forget(document) && this.follow(document)),
    );
    this.own(session.on("detach", () => this.#stop()));
    // A build may have taught us the files' real flags.
    this.own(run.on("problems", () => this.#renewCommands().catch(reportFailure)));
    this.onDispose(() => this.#stop());
  }

  get description(): string {
    const state = this.#client ? "is running" : "starts when it is needed";
    return this.fault ?? `${this.definition.name} (${this.program}) ${state}.`;
  }

  get mayFormat(): boolean {
    return !this.fault && (!this.capabilities || !!this.capabilities.documentFormattingProvider);
  }

  get completionTriggers(): string[] {
    const all = this.capabilities?.completionProvider?.triggerCharacters;
    return Array.isArray(all) ? all.filter((it) => it && !NOISY_TRIGGERS.test(it)) : [];
  }

  follows(document: SourceDocument): boolean {
    return this.#followed.has(document);
  }

  follow(document: SourceDocument): void {
    const { documents } = this.context;
    const isOpen = documents.find(document.path ?? "") === document;
    if (!document.path || !isOpen || !speaks(this.definition, document.language)) return;
    const isNew = !this.#followed.delete(document);
    this.#followed.set(document, document.path);
    const [oldest] = this.#followed.keys();
    if (this.#followed.size > MAX_FOLLOWED) this.#forget(oldest!);
    if (isNew) this.#wake();
  }

  /** The running server, once it has the texts as they are. Nothing if it has failed. */
  async ready(): Promise<Client | undefined> {
    // A question that was on its way when the last terminal left must not start it again.
    if (this.fault || this.disposed || !this.context.session.attached) return undefined;
    this.#pause.dispose();
    clearTimeout(this.#idle);
    const client = await (this.#starting ??= this.#start());
    if (client && client === this.#client) this.#stopWhenIdle();
    if (client) await this.#sync(client);
    return client?.connection.isClosed ? undefined : client;
  }

  /** Closes a file that a request opened, unless the user's work needs it too. */
  release(client: Client, path: string): void {
    if (!this.#synced.has(path)) client.files.close(path);
  }

  #stopWhenIdle(): void {
    const { idleMinutes } = this.context;
    const minutes = Math.min(idleMinutes.value, idleMinutes.at("site") ?? Infinity);
    clearTimeout(this.#idle);
    this.#idle = setTimeout(() => this.#stop(), minutes * 60_000);
  }

  #wake(): void {
    this.ready().catch(reportFailure);
  }

  async #start(): Promise<Client | undefined> {
    const { workspace, trust } = this.context;
    const spawning = Client.spawn(workspace, this.definition, this.program, trust.isTrusted);
    const stops = this.#stops;
    const client = await spawning.catch((error: unknown) => this.#fail(reasonFor(error)));
    if (!client) return undefined;
    const { connection } = client;
    if (this.#stops !== stops) return void connection.stop();
    this.#client = client;
    connection.on("failure", (reason) => this.#fail(reason));
    connection.on("diagnostics", (params) => this.problems.take(client, params));
    await connection.initialize();
    if (connection.isClosed) return undefined;
    this.capabilities = connection.capabilities;
    this.#disk = new DiskWatch(workspace, this.definition, client);
    this.isClangd = client.commands !== undefined;
    return client;
  }

  async #sync(client: Client): Promise<void> {
    const isOwn = (it: SourceDocument): boolean => speaks(this.definition, it.language);
    for (const document of this.#followed.keys()) if (!isOwn(document)) this.#forget(document);
    const wanted = this.context.documents.all.filter(
      (it) => it.path && (this.#followed.has(it) || (it.changed && isOwn(it))),
    );
    const [before, paths] = [this.#synced, new Set(wanted.map(({ path }) => path!))];
    this.#synced = paths;
    for (const path of before) this.release(client, path);
    this.problems.follow([...this.#followed.keys()]);
    this.#disk?.follow([...this.#followed.values()]);
    await Promise.all(wanted.map((document) => client.send(document.path!, document)));
  }

  /** Says whether it was followed. */
  #forget(document: SourceDocument): boolean {
    const path = this.#followed.get(document);
    this.#followed.delete(document);
    // Its edits may have been thrown away, so the server must read the disk again.
    if (this.#synced.delete(path ?? document.path ?? "")) {
      this.#client?.files.close(path ?? document.path!);
    }
    if (path === undefined) return false;
    this.problems.forget(path);
    if (this.#followed.size === 0 && document.path === path) this.#stop();
    return true;
  }

  async #noteSaved(document: SourceDocument): Promise<void> {
    this.problems.stopTyping();
    if (!this.#client || !document.path) return;
    const client = this.#synced.has(document.path) ? await this.ready() : await this.#starting;
    client?.files.noteSaved(document.path);
  }

  async #renewCommands(): Promise<void> {
    const { commands, files } = this.#client ?? {};
    for (const path of files?.paths ?? []) await commands?.send(path);
  }

  /** Its problems stay listed: the text cannot change without starting it again. */
  #stop(): void {
    clearTimeout(this.#idle);
    this.#pause.dispose();
    this.#stops++;
    void this.#client?.connection.stop();
    this.#disk?.dispose();
    this.#client = this.#starting = this.#disk = undefined;
    this.#synced = new Set();
  }

  #fail(reason: string): void {
    const { name } = this.definition;
    this.#stop();
    if (this.disposed) return;
    this.problems.clear();
    const message = `${name} ${this.capabilities ? "has stopped" : "could not start"}: ${reason}.`;
    if (!this.capabilities || ++this.#failures >= MAX_FAILURES) {
      this.fault = `${message} Restart Language Servers tries again.`;
      this.capabilities = undefined;
    }
    this.context.notify.error(this.fault ?? `${message} It starts again when it is needed.`);
  }
}
