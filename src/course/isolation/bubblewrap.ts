// What a sandbox sees of this machine, as arguments for bubblewrap.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../base/errors.ts";
import { isWithin } from "../../base/paths.ts";
import type { Workspace } from "../../workspace/workspace.ts";

const SYSTEM_FOLDERS = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store"];
/** The rest of /etc may hold secrets, and tells who has an account. */
const SYSTEM_SETTINGS = /^(ld\.so\.cache|alternatives|java(-.*)?)$/;
/** Other variables may hold the teacher's tokens, and would make marks depend on who grades. */
const SEARCH_PATHS = ["PATH", "LD_LIBRARY_PATH", "LIBRARY_PATH", "CPATH"];

export const ALLOW_NAMESPACES =
  "Ask your administrator to allow user namespaces for it: Ubuntu 24.04 and most containers do not.";

export interface Visibility {
  /** Further folders to show, read-only: a compiler outside /usr. */
  readonly expose: readonly string[];
  /** Folders that must stay unseen, even if they are inside one that is shown. */
  readonly conceal: readonly string[];
}

/** Isolation is not to be had on this machine. */
export class NoIsolation extends UserError {
  constructor(reason: string, remedy: string) {
    super(`Students' programs cannot be isolated here: ${reason}.`, {
      hint: `${remedy} Or add --unisolated, which lets them read and change all your files.`,
      code: "NO_ISOLATION",
    });
  }
}

export class Bubblewrap {
  readonly env: Readonly<Record<string, string>>;
  readonly #shown: string[];
  readonly #concealed: string[];
  readonly #mounts: string[] = [];

  private constructor(
    private readonly program: string,
    /** Tells which options this version has. */
    private readonly help: string,
    { info }: Workspace,
    { expose, conceal }: Visibility,
  ) {
    const settings = fs.readdirSync("/etc").filter((name) => SYSTEM_SETTINGS.test(name));
    const system = [...SYSTEM_FOLDERS, ...settings.map((name) => `/etc/${name}`)].filter((each) =>
      fs.existsSync(each),
    );
    this.#shown = [...system, ...expose];
    for (const each of system) {
      const real = fs.realpathSync(each);
      const isAlias = real !== each && isWithin("/usr", real);
      this.#mounts.push(isAlias ? "--symlink" : "--ro-bind", real, each);
    }
    const secrets = conceal.filter((each) => fs.existsSync(each)).map((e) => fs.realpathSync(e));
    // Some accounts have a home such as /usr/sbin.
    const isSystem = (folder: string): boolean => /^\/usr(\/(s?bin|lib|local))?$/.test(folder);
    this.#concealed = this.#shown.flatMap((shown) => {
      const real = fs.realpathSync(shown);
      const inside = secrets.filter((secret) => isWithin(real, secret) && !isSystem(secret));
      return inside.map((secret) => path.join(shown, path.relative(real, secret)));
    });
    for (const each of expose) this.#mounts.push("--ro-bind", each, each);
    // The deepest first: nothing can be mounted inside a folder that is already covered.
    for (const each of new Set(this.#concealed.toSorted((a, b) => b.length - a.length))) {
      const isFolder = fs.statSync(each).isDirectory();
      if (isFolder) this.#mounts.push("--tmpfs", each, "--remount-ro", each);
      else this.#mounts.push("--ro-bind", "/dev/null", each);
    }
    const env: Record<string, string> = { HOME: "/tmp", LANG: "C.UTF-8", PATH: "/usr/bin:/bin" };
    for (const name of SEARCH_PATHS) {
      const folders = info.env[name]?.split(":").filter((folder) => this.shows(folder));
      if (folders?.length) env[name] = folders.join(":");
    }
    this.env = env;
  }

  static async find(host: Workspace, visibility: Visibility): Promise<Bubblewrap> {
    if (host.info.platform !== "linux") {
      throw new NoIsolation("bubblewrap needs Linux", "Grade on a Linux machine.");
    }
    const program = await host.proc.which("bwrap");
    if (!program) {
      throw new NoIsolation(
        "bubblewrap is not installed",
        "Install it (on Debian or Ubuntu: sudo apt install bubblewrap).",
      );
    }
    const { stdout } = await host.proc.exec(program, ["--help"]);
    return new Bubblewrap(program, stdout, host, visibility);
  }

  /** Whether a sandbox has the machine's own file at this path. */
  shows(file: string): boolean {
    const holds = (folder: string): boolean => isWithin(folder, file);
    return file === path.normalize(file) && this.#shown.some(holds) && !this.#concealed.some(holds);
  }

  /**
   * The words to put before a command. `scratch` are folders in memory, of `megabytes` each, and
   * `files` are further read-only mounts, by their paths inside.
   */
  command(
    scratch: readonly string[],
    megabytes: number,
    files: Readonly<Record<string, string>>,
  ): string[] {
    const has = (option: string): boolean => this.help.includes(`${option} `);
    const size = has("--size") ? ["--size", String(Math.ceil(megabytes) * 2 ** 20)] : [];
    return [
      this.program,
      ...["--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"],
      // In a user namespace of its own, a program could mount a folder with no cap. A setuid
      // bubblewrap is for kernels that allow none anyway.
      ...(fs.statSync(this.program).mode & 0o4000
        ? []
        : ["--unshare-user", ...(has("--disable-userns") ? ["--disable-userns"] : [])]),
      ...["--proc", "/proc", "--dev", "/dev"],
      ...scratch.flatMap((folder) => [...size, "--tmpfs", folder]),
      ...this.#mounts,
      ...Object.entries(files).flatMap(([inside, outside]) => ["--ro-bind", outside, inside]),
      ...["--remount-ro", "/dev", "--remount-ro", "/"],
    ];
  }
}
