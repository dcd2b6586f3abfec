import path from "node:path/posix";
import type { Workspace } from "../workspace/workspace.ts";

const PACKAGES = new Map(
  Object.entries({
    cc: "gcc",
    "c++": "g++",
    java: "default-jdk",
    javac: "default-jdk",
    go: "golang",
    node: "nodejs",
    python: "python-is-python3",
  }),
);

const PACKAGED_BY_NAME =
  /^(bash|gcc|g\+\+|clang|gdb|make|cmake|valgrind|python3|rustc|cargo|ruby|php)$/;

/** What to do about a program that is not installed. */
export function remedyFor(program: string): string {
  if (/^mpi(cc|cxx|exec)$/.test(program)) {
    return `${program} is not on the PATH. On a cluster, load an MPI before you start tty9 (see module avail). Elsewhere install one (on Debian and Ubuntu: sudo apt install mpich libmpich-dev).`;
  }
  if (/^s(run|batch)$/.test(program)) {
    return `${program} is not on the PATH, so this machine seems to be no part of a Slurm cluster. Log in to the cluster's login node.`;
  }
  const name = PACKAGES.get(program) ?? (PACKAGED_BY_NAME.test(program) ? program : undefined);
  return name
    ? `${program} is not installed, or not on the PATH. Install it (on Debian and Ubuntu: sudo apt install ${name}), or ask your administrator to.`
    : `There is no program called ${program} on the PATH. Check its spelling, or install it.`;
}

/** The last program that a shell reported missing in `output`. */
export function missingProgram(output: string): string | undefined {
  return [...output.matchAll(/: ([^\s:]+): (?:command )?not found/g)].at(-1)?.[1];
}

const MAX_SCRIPT_BYTES = 1024 * 1024;

/** What to do about a script that the system or a shell would misread for its line ends or its first bytes. */
export async function scriptRemedy(
  { fs }: Workspace,
  file: string,
  isExecuted: boolean,
): Promise<string | undefined> {
  const isShell = /\.(ba)?sh$/.test(file);
  if (!isShell && !isExecuted) return undefined;
  const text = await fs.readFile(file, { maxBytes: MAX_SCRIPT_BYTES }).then(String, () => "");
  const name = path.basename(file);
  if (!isShell && !/^\ufeff?#!/.test(text)) return undefined;
  if (text.startsWith("\ufeff") || /^\ufffd{2}.\0/s.test(text)) {
    return `${name} begins with a byte-order mark, which a shell takes for part of the first word. Save it as plain UTF-8: File > Encoding > Convert to Encoding.`;
  }
  return /^[^\n]*\r\n/.test(text)
    ? `${name} has Windows line ends (CRLF), and the CR counts as part of each line's last word. Save it with LF: File > Encoding > Convert Line Endings.`
    : undefined;
}
