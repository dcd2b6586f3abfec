import path from "node:path";
import { UserError } from "../../base/errors.ts";
import { configFolder } from "../../base/folders.ts";
import { isWithin, shortPath } from "../../base/paths.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Secrets } from "../secrets/secrets.ts";

const RULE =
  "Guests edit the workspace's files, except hidden ones, secrets and links that lead outside.";

/** Decides which files a guest may open. The answer never tells whether another file exists. */
export class FileAccess {
  readonly #granted = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly secrets: Secrets,
  ) {}

  /** By the name alone. A name that starts with a dot may be a setting, a plugin, a runner or a hook. */
  isPermitted(file: string): boolean {
    const { root, stateFolder, cacheFolder } = this.workspace.info;
    const isHidden = /(^|\/)\./.test(path.relative(root, file));
    const isOurs = [configFolder(), stateFolder, cacheFolder].some((it) => isWithin(it, file));
    return isWithin(root, file) && !isHidden && !isOurs && !this.secrets.isSecret(file);
  }

  /** Looks at the disk, and remembers the answer for `require`. */
  async check(file: string): Promise<boolean> {
    const { fs } = this.workspace;
    const isOrdinary = async (): Promise<boolean> => {
      const [real, stat] = await Promise.all([fs.realpath(file), fs.stat(file)]);
      // A second hard link may be anywhere.
      return stat.kind === "file" && (stat.links ?? 1) === 1 && this.isPermitted(real);
    };
    const isGranted = this.isPermitted(file) && (await isOrdinary().catch(() => false));
    this.#granted[isGranted ? "add" : "delete"](file);
    return isGranted;
  }

  require(file: string | undefined): void {
    if (file !== undefined && this.#granted.has(file) && this.isPermitted(file)) return;
    const name = file === undefined ? "that" : shortPath(this.workspace.info, file);
    throw new UserError(`You cannot open ${name}.`, { hint: RULE });
  }
}
