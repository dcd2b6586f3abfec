import type { Prompts } from "../features/prompts/api.ts";
import { openLocalWorkspace } from "../workspace/local/index.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Launch } from "./connect.ts";

export function isRemote({ location }: Launch): boolean {
  return location.startsWith("ssh://");
}

/** The machine that this process runs on. */
export function openMachine(launch: Launch): Promise<Workspace> {
  return openLocalWorkspace(isRemote(launch) ? "/" : launch.location);
}

/** The screen is live while this runs, so `prompts` can ask for a password. */
export async function openWorkspace(
  launch: Launch,
  machine: Workspace,
  prompts: Prompts,
): Promise<Workspace> {
  if (!isRemote(launch)) return machine;
  const { location, sshCommand, remoteCommand } = launch;
  const { logIn } = await import("../features/remote/log-in.ts");
  return logIn(location, { sshCommand, remoteCommand }, prompts, machine);
}
