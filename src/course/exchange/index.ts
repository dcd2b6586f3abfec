// Runs a step of the exchange on the machine that has the files: it needs their owners and times.
import { signalOf, withAborted, type Aborted } from "../../workspace/rpc/abort.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Context, STEPS } from "./steps.ts";

export type { Report } from "./report.ts";
export type { Standing } from "./status.ts";

export type StepName = keyof typeof STEPS;
export type StepRequest<Name extends StepName> = Parameters<(typeof STEPS)[Name]>[0];
export type StepResult<Name extends StepName> = Awaited<ReturnType<(typeof STEPS)[Name]>>;

declare module "../../workspace/workspace.ts" {
  interface AgentServices {
    exchange(name: StepName, request: unknown, aborted: Aborted): Promise<unknown>;
  }
}

export async function runStep<Name extends StepName>(
  workspace: Workspace,
  name: Name,
  request: StepRequest<Name>,
  signal?: AbortSignal,
): Promise<StepResult<Name>> {
  const { link } = workspace;
  const result = link
    ? withAborted(signal, async (aborted) =>
        (await link.services()).exchange(name, request, aborted),
      )
    : runHere(name, request, { workspace, signal });
  return (await result) as StepResult<Name>;
}

/** The remote end's half of `runStep`. */
export function serveStep(
  workspace: Workspace,
  name: StepName,
  request: unknown,
  aborted: Aborted,
): Promise<unknown> {
  return runHere(name, request, { workspace, signal: signalOf(aborted) });
}

async function runHere(name: StepName, request: unknown, context: Context): Promise<unknown> {
  const { STEPS } = await import("./steps.ts");
  return STEPS[name](request as never, context);
}
