import { UserError } from "../base/errors.ts";
import type { Prompts } from "../features/prompts/api.ts";
import { openLocalWorkspace } from "../workspace/local/index.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Launch } from "./connect.ts";

function isRemote({ location }: Launch): boolean {
  return location.startsWith("ssh://");
}

/** The machine that this process runs on. */
export function openMachine(launch: Launch): Promise<Workspace> {
  return openLocalWorkspace(isRemote(launch) ? "/" : launch.location);
}

/** The screen is live while this runs, so `prompts` can ask for a password. */
export function openWorkspace(
  launch: Launch,
  machine: Workspace,
  _prompts: Prompts,
): Promise<Workspace> {
  if (!isRemote(launch)) return Promise.resolve(machine);
  return Promise.reject(new UserError("Remote workspaces are not built yet."));
}
