// One language handler, and how its methods are called.
import { AsyncLocalStorage } from "node:async_hooks";
import { within } from "../../base/async.ts";
import { isRecord } from "../../base/values.ts";
import type { SourceDocument } from "../../features/documents/api.ts";
import { documentOn, type AceDocument } from "../ace/document.ts";
import { modeOf } from "../ace/modes.ts";
import type { Point } from "../ace/range.ts";
import type { Context, Method } from "../context.ts";
import { notSupported } from "../objects.ts";
import { createEvents } from "../plugin.ts";
import { IDENTIFIER } from "./identifiers.ts";

const ANSWER_SECONDS = 60;
const USUAL_MAX_SIZE = 800_000;

/** Cloud9's worker has one current file. Here several may be in hand, each with its own callbacks. */
export const currentDocument = new AsyncLocalStorage<SourceDocument>();

/** As in Cloud9, one handler may say for all the others what a language's identifiers are. */
export const runningHandlers: Handler[] = [];

/** What one character of an identifier matches. */
export function identifierRegex(document = currentDocument.getStore()): RegExp {
  if (!document) return IDENTIFIER;
  const given = runningHandlers.map((handler) =>
    currentDocument.run(
      document,
      () => handler.handles(document) && handler.get<RegExp | null>("getIdentifierRegex"),
    ),
  );
  return given.findLast(Boolean) || IDENTIFIER;
}

/** Counted from 0: start line, start column, end line, end column. */
export interface Place extends Partial<Point> {
  readonly sl?: number;
  readonly sc?: number;
  readonly el?: number;
  readonly ec?: number;
}

/** Those that tty9 never calls, and that do more than speed something up. */
const UNUSED_METHODS =
  "outline hierarchy highlightOccurrences onCursorMove getRefactorings getRenamePositions getInspectExpression";
const USED_METHODS =
  "init parse findNode getPos analyze complete tooltip jumpToDefinition getQuickfixes codeFormat onUpdate onDocumentOpen onDocumentClose";

/** `require("plugins/c9.ide.language/base_handler")` */
export const BASE_HANDLER: Readonly<Record<string, unknown>> = {
  HANDLES_ANY: 0,
  HANDLES_EDITOR: 1,
  HANDLES_IMMEDIATE: 2,
  HANDLES_EDITOR_AND_IMMEDIATE: 3,
  isFeatureEnabled: () => true,
  handlesEditor: () => 1,
  getMaxFileSizeSupported: () => USUAL_MAX_SIZE,
  getIdentifierRegex: () => null,
  $getIdentifierRegex: () => identifierRegex(),
  getCacheCompletionRegex: () => null,
  getCompletionRegex: () => null,
  getTooltipRegex: () => null,
  ...Object.fromEntries(
    `${USED_METHODS} ${UNUSED_METHODS}`
      .split(" ")
      .map((name) => [name, (...args: unknown[]) => (args.at(-1) as Method)()]),
  ),
};

export function readOnlyDocument({ text }: SourceDocument): AceDocument {
  return documentOn(
    () => text,
    () => {
      throw notSupported("An edit by a language handler");
    },
  );
}

export class Handler {
  /** The plugin's end of the channel whose other end is `getEmitter()`. */
  readonly channel: object;
  readonly #methods: Record<string, unknown>;

  constructor(
    private readonly context: Context,
    readonly source: string,
    exported: unknown,
  ) {
    if (!isRecord(exported) || typeof exported.handlesLanguage !== "function") {
      throw new Error(`The language handler ${source} has no handlesLanguage`);
    }
    const [inward, outward] = [createEvents(context), createEvents(context)];
    const sender = { ...inward.api, emit: outward.emit };
    this.channel = { ...outward.api, emit: inward.emit };
    const { root } = context.services.workspace.info;
    // AWS's edition of Cloud9 has the second name.
    const folders = { workspaceDir: root, environmentDir: root };
    const given = { $source: source, ...folders, sender, getEmitter: () => sender };
    this.#methods = Object.assign(exported, given);
    const ofDocument = (read: (document: SourceDocument) => unknown): PropertyDescriptor => ({
      configurable: true,
      get: () => {
        const document = currentDocument.getStore();
        return document && read(document);
      },
    });
    Object.defineProperties(exported, {
      path: ofDocument((document) => this.pathOf(document)),
      language: ofDocument(({ language }) => modeOf(language)),
      doc: ofDocument(readOnlyDocument),
    });
    for (const name of UNUSED_METHODS.split(" ").filter((each) => this.has(each))) {
      context.note(`tty9 does not call a language handler's ${name}.`);
    }
  }

  has(name: string): boolean {
    return typeof this.#methods[name] === "function" && this.#methods[name] !== BASE_HANDLER[name];
  }

  /** The result of a method that takes no callback. */
  get<T>(name: string, ...args: unknown[]): T | undefined {
    return this.has(name) ? ((this.#methods[name] as Method)(...args) as T) : undefined;
  }

  handles({ language, text }: SourceDocument): boolean {
    const fits = text.length <= (this.get<number>("getMaxFileSizeSupported") ?? USUAL_MAX_SIZE);
    return fits && Boolean(this.get("handlesLanguage", modeOf(language)));
  }

  pathOf({ path, name }: SourceDocument): string {
    return path ? this.context.cloud9Path(path) : name;
  }

  /** Calls a method whose last argument is a callback. */
  async call<T>(
    name: string,
    document: SourceDocument | undefined,
    ...args: unknown[]
  ): Promise<T | undefined> {
    if (!this.has(name)) return undefined;
    const method = this.#methods[name] as Method;
    // The older forms of these take no options.
    const isOlder = method.length === args.length && ["parse", "analyze"].includes(name);
    const answer = new Promise<{ result?: unknown }>((resolve) => {
      const callback = (first: unknown, result: unknown): void => {
        const failed = isFailure(first, name === "codeFormat" && result === undefined);
        if (failed) console.error(`${name}:`, first);
        // In the older form, the result comes first.
        resolve({ result: first && !failed ? first : result });
      };
      const run = (): unknown =>
        method.call(this.#methods, ...(isOlder ? args.slice(0, -1) : args), callback);
      if (document) currentDocument.run(document, run);
      else run();
    });
    const done = await within(ANSWER_SECONDS * 1000, answer);
    if (!done) this.context.note(`${this.source} did not answer ${name} in ${ANSWER_SECONDS} s.`);
    return (done?.result ?? undefined) as T | undefined;
  }

  /** Calls one of the methods that take a document, its tree, a position and options. */
  async callAt<T>(
    name: string,
    document: SourceDocument,
    pos: Point,
    more: object = {},
  ): Promise<T | undefined> {
    if (!this.handles(document)) return undefined;
    const doc = readOnlyDocument(document);
    const ast = await this.parse(document);
    const at = { line: pos.row, col: pos.column };
    const node = ast && (await this.call("findNode", document, ast, at));
    const [path, language] = [this.pathOf(document), modeOf(document.language)];
    const options = { path, language, node, line: doc.getLine(pos.row), ...more };
    return this.call(name, document, doc, ast, pos, options);
  }

  parse(document: SourceDocument): Promise<unknown> {
    return this.call("parse", document, String(document.text), { path: this.pathOf(document) });
  }
}

function isFailure(value: unknown, textIsResult: boolean): boolean {
  if (typeof value === "string") return value !== "" && !textIsResult;
  return value instanceof Error || (isRecord(value) && Boolean(value.stack ?? value.code));
}
