// `language`, `language.complete` and `jsonalyzer`. Handlers run in the session, not in a worker.
import path from "node:path/posix";
import { addTo, Owner } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import { splitCallback, type Context, type Keeper } from "../context.ts";
import { extend, notSupported, unsupported } from "../objects.ts";
import { createEvents, only } from "../plugin.ts";
import { snippets } from "../snippets.ts";
import { followDocuments } from "./analysis.ts";
import { Handler, runningHandlers } from "./handler.ts";
import { addProviders } from "./providers.ts";

interface Language {
  unregisterLanguageHandler(this: void, id: string): void;
}

export function language(context: Context): Language {
  const registered = new Map<string, { owner: Owner; refresh?: () => void }>();

  /** A handler knows itself by its id from Cloud9's root. */
  function sourceOf(id: string): string {
    const { folder } = context.package;
    return id.startsWith(folder) ? `plugins/${path.relative(path.dirname(folder), id)}` : id;
  }

  function unregister(id: string): void {
    registered.get(id)?.owner.dispose();
    registered.delete(id);
  }

  function register(id: string, ...rest: unknown[]): void {
    const [[contents], callback] = splitCallback(rest);
    // A plugin that stands in for one of Cloud9's own handlers puts that back as it unloads.
    if (context.unloading) return;
    if (typeof contents === "string") throw notSupported("A language handler given as source text");
    unregister(id);
    const entry: { owner: Owner; refresh?: () => void } = { owner: new Owner() };
    const { owner } = entry;
    registered.set(id, entry);
    const keeper = rest.at(-1) as Keeper | undefined;
    context.own(
      context.owner.onDispose(() => owner.dispose()),
      keeper,
    );

    async function start(): Promise<void> {
      const handler = new Handler(context, sourceOf(id), context.package.require(sourceOf(id)));
      await handler.call("init", undefined);
      if (owner.disposed) return;
      owner.own(addTo(runningHandlers, handler));
      callback?.(null, handler.channel);
      addProviders(context, handler, owner);
      entry.refresh = followDocuments(context, handler, owner);
    }
    // Many callbacks drop the error, so it is shown whatever they do.
    start().catch((error: unknown) => {
      reportFailure(error);
      callback?.(error);
    });
  }

  return extend(createEvents(context, only(context, "language", "")).api, {
    ...unsupported("language", "getWorker setContinuousCompletionEnabled"),
    registerLanguageHandler: register,
    unregisterLanguageHandler: unregister,
    refreshAllMarkers: () => registered.forEach(({ refresh }) => refresh?.()),
    isEditorSupported: (tab?: { editorType?: string }) => tab?.editorType === "ace",
    isContinuousCompletionEnabled: () => false,
    isInferAvailable: () => false,
  });
}

export function completer(context: Context): object {
  const store = context.get(snippets);
  return {
    addSnippet: (text: string, keeper?: Keeper) =>
      void store.add(store.parse(text), undefined, keeper),
  };
}

/** Its handlers index a whole project for Cloud9's outline. A package's other handlers work without. */
export function jsonalyzer(context: Context): object {
  const skip = (id: string): void =>
    context.note(`tty9 does not run the jsonalyzer handler ${id}.`);
  const { unregisterLanguageHandler } = context.get(language);
  return {
    registerWorkerHandler: skip,
    registerServerHandler: skip,
    unregisterWorkerHandler: unregisterLanguageHandler,
    unregisterServerHandler: unregisterLanguageHandler,
  };
}
