// Finds a server's program. Before trust, nothing inside the workspace counts.
import path from "node:path";
import { expandHome, isWithin } from "../../base/paths.ts";
import type { Workspace, WorkspaceInfo } from "../../workspace/workspace.ts";

/** Installers put programs here, and a login's PATH often lacks them. */
const HOME_FOLDERS = [".local/bin", "go/bin", ".cargo/bin"];
const PROJECT_FOLDERS = ["node_modules/.bin", ".venv/bin", "venv/bin"];
/** Debian and Ubuntu name each clangd by its version. */
const CLANGD_VERSIONS = Array.from({ length: 12 }, (_, index) => `clangd-${23 - index}`);

/** A workspace that holds the user's whole home is nobody else's project. */
function isProjects({ root, home }: WorkspaceInfo, file: string): boolean {
  return isWithin(root, path.resolve(root, file)) && !isWithin(root, home);
}

/** Where a server, and the programs that it starts, are looked for. */
export function searchPath(info: WorkspaceInfo, isTrusted: boolean): string[] {
  const usual = [
    ...(info.env.PATH ?? "").split(":"),
    ...HOME_FOLDERS.map((folder) => path.join(info.home, folder)),
  ];
  return isTrusted
    ? [...PROJECT_FOLDERS, ...usual].map((folder) => path.resolve(info.root, folder))
    : usual.filter((folder) => path.isAbsolute(folder) && !isProjects(info, folder));
}

export async function locate(
  { info, fs, proc }: Pick<Workspace, "info" | "fs" | "proc">,
  command: string,
  isTrusted: boolean,
): Promise<string | undefined> {
  const name = expandHome(info.home, command);
  const candidates = name.includes("/")
    ? [path.resolve(info.root, name)]
    : searchPath(info, isTrusted).map((folder) => path.join(folder, name));
  async function ifAllowed(candidate: string): Promise<string | undefined> {
    const file = await proc.which(candidate);
    if (!file || isTrusted) return file;
    // A link from outside may lead into the project.
    return isProjects(info, file) || isProjects(info, await fs.realpath(file)) ? undefined : file;
  }
  const found = (await Promise.all(candidates.map(ifAllowed))).find(Boolean);
  if (found || name !== "clangd") return found;
  const versions = await Promise.all(CLANGD_VERSIONS.map(ifAllowed));
  return versions.find(Boolean);
}
