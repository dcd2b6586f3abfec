// Chooses each file's server.
import path from "node:path";
import type { Transaction } from "@codemirror/state";
import { cached } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import { configFolder, siteFolders } from "../../base/folders.ts";
import { readJsonObject } from "../../base/json-file.ts";
import { gradedFileAt } from "../../course/grading/code-folder.ts";
import {
  BUILT_IN,
  speaks,
  withDefinitions,
  type ServerDefinition,
} from "../../language/lsp/definitions.ts";
import { locate } from "../../language/lsp/locate.ts";
import type { SourceDocument } from "../documents/api.ts";
import type { ServersContext } from "./context.ts";
import type { Server } from "./server.ts";

const FILE = "language-servers.json";
const MAX_MILLIONS = 2;

/** A language's server, or a sentence that says why it has none. */
type Choice = Server | string;

/** All that is forgotten when the servers restart. */
class Generation extends Owner {
  definitions: Promise<readonly ServerDefinition[]> | undefined;
  readonly byLanguage = new Map<string, Promise<Choice>>();
  readonly chosen = new Map<string, Choice>();
  readonly byName = new Map<string, Server>();
}

export class Servers extends Owner {
  #now = new Generation();

  constructor(
    private readonly context: ServersContext,
    restart: () => void,
  ) {
    super();
    const ownFile = path.join(configFolder(), FILE);
    this.own(context.documents.on("save", (document) => document.path === ownFile && restart()));
    this.onDispose(() => this.#now.dispose());
  }

  stopAll(): void {
    this.#now.dispose();
    this.#now = new Generation();
  }

  /** Whether `follow` has nothing more to do for it. */
  knows(document: SourceDocument): boolean {
    if (unfitness(document)) return true;
    const choice = this.#now.chosen.get(document.language);
    return typeof choice === "string" || (choice?.follows(document) ?? false);
  }

  serverOf(document: SourceDocument | undefined): Server | undefined {
    const choice = document && !unfitness(document) && this.#now.chosen.get(document.language);
    return typeof choice === "object" ? choice : undefined;
  }

  /** The user is looking at it. Its server starts, and reports its problems until it closes. */
  async follow(document: SourceDocument): Promise<Server | undefined> {
    const choice = await this.#choiceFor(document);
    if (typeof choice === "string") return undefined;
    choice.follow(document);
    return choice;
  }

  /** Throws the reason, if the file has no working server. */
  async require(document: SourceDocument, purpose: string): Promise<void> {
    const choice = await this.#choiceFor(document);
    const hint = typeof choice === "string" ? choice : choice.fault;
    if (hint) throw new UserError(`${purpose} needs a language server.`, { hint });
  }

  async describe(document: SourceDocument): Promise<string> {
    const choice = await this.#choiceFor(document);
    return typeof choice === "string" ? choice : choice.description;
  }

  noteCursor(document: SourceDocument, line: number, transaction: Transaction): void {
    const isTyping = ["input.type", "input.complete", "input.snippet", "delete"].some((kind) =>
      transaction.isUserEvent(kind),
    );
    this.serverOf(document)?.problems.noteCursor(document, line, isTyping);
  }

  async #choiceFor(document: SourceDocument): Promise<Choice> {
    const [now, { language }] = [this.#now, document];
    const choice = await (unfitness(document) ??
      cached(now.byLanguage, language, async () => {
        try {
          const chosen = await this.#choose(now, language);
          now.chosen.set(language, chosen);
          return chosen;
        } catch (error) {
          // The link to the workspace may be down, for now.
          now.byLanguage.delete(language);
          throw error;
        }
      }));
    return now === this.#now ? choice : "The language servers are restarting.";
  }

  async #choose(now: Generation, language: string): Promise<Choice> {
    const { workspace, trust, notify } = this.context;
    const { isTrusted } = trust;
    const all = await (now.definitions ??= this.#readDefinitions());
    const candidates = all.filter((it) => speaks(it, language));
    let waiting: string | undefined;
    for (const definition of candidates) {
      const { name, command, runsProjectCode = true } = definition;
      const mayRun = isTrusted || !runsProjectCode;
      const program = mayRun && (await locate(workspace, command[0]!, isTrusted));
      if (program) {
        const { Server } = await import("./server.ts");
        const make = (): Server => now.own(new Server(this.context, definition, program));
        return cached(now.byName, name, make);
      }
      if (!isTrusted && (await locate(workspace, command[0]!, true))) waiting ??= name;
    }
    if (waiting) {
      const reason = `${waiting} may run this project's code, so it waits for the command Trust This Workspace.`;
      const notice = notify.info(reason);
      now.onDispose(() => notify.hide(notice));
      return reason;
    }
    const names = candidates.map(({ command }) => command[0]).join(" or ");
    return names
      ? `None is installed for ${language}: install ${names}.`
      : `None is known for ${language}: add one to ${path.join(configFolder(), FILE)}.`;
  }

  /** A project's own file is never read: it would name a program to run. */
  async #readDefinitions(): Promise<readonly ServerDefinition[]> {
    const { machine, notify } = this.context;
    let definitions = BUILT_IN;
    for (const folder of [...siteFolders().reverse(), configFolder()]) {
      const file = path.join(folder, FILE);
      try {
        const { tree } = await readJsonObject(machine.fs, file);
        definitions = withDefinitions(definitions, tree, file);
      } catch (error) {
        notify.error(error);
      }
    }
    return definitions;
  }
}

function unfitness({ path: file, text }: SourceDocument): string | undefined {
  if (!file) return "This text has no file yet: save it first.";
  if (gradedFileAt(file)) return "This is a student's code, and a server would not be isolated.";
  const isLarge = text.length > MAX_MILLIONS * 1e6;
  return isLarge ? `This file has more than ${MAX_MILLIONS} million characters.` : undefined;
}
