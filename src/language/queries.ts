// The questions that need no language server. Each is answered where the files are, since it may
// read hundreds of them.
import { type Aborted, signalOf, withAborted } from "../workspace/rpc/abort.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type * as Names from "./names/index.ts";

const names = (): Promise<typeof Names> => import("./names/index.ts");

const QUERIES = {
  check: async () => (await import("./check/index.ts")).checkFile,
  definitions: async () => (await names()).definitionsAt,
  references: async () => (await names()).referencesAt,
  completions: async () => (await names()).completionsAt,
  description: async () => (await names()).descriptionAt,
  symbols: async () => (await names()).projectSymbols,
  counterparts: async () => (await import("./counterparts.ts")).counterpartsOf,
};

type Name = keyof typeof QUERIES;
type Query<Of extends Name> = Awaited<ReturnType<(typeof QUERIES)[Of]>>;
export type QueryRequest<Of extends Name> = Parameters<Query<Of>>[1];
export type QueryAnswer<Of extends Name> = Awaited<ReturnType<Query<Of>>>;

declare module "../workspace/workspace.ts" {
  interface AgentServices {
    language(name: Name, request: QueryRequest<Name>, aborted: Aborted): Promise<unknown>;
  }
}

export async function query<Of extends Name>(
  workspace: Workspace,
  name: Of,
  request: QueryRequest<Of>,
  signal: AbortSignal,
): Promise<QueryAnswer<Of>> {
  const { link } = workspace;
  const answer = link
    ? withAborted(signal, async (aborted) =>
        (await link.services()).language(name, request, aborted),
      )
    : (await QUERIES[name]())(workspace, request as never, signal);
  return (await answer) as QueryAnswer<Of>;
}

/** The remote end's half of `query`. */
export function serveQuery(
  workspace: Workspace,
  name: Name,
  request: QueryRequest<Name>,
  aborted: Aborted,
): Promise<unknown> {
  return query(workspace, name, request, signalOf(aborted));
}
