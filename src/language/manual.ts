// The manual page of a name, as plain text.
import { UserError } from "../base/errors.ts";
import { safePath } from "../run/c/background.ts";
import type { Workspace } from "../workspace/workspace.ts";

const MAX_MS = 10_000;
/** C's library and the system's calls come before the commands of the same names. */
const SECTIONS = { code: "3:2:3type:3const:3p:7:4:5:1:8", shell: "1:8:5:7:3:2" };

export interface ManualPage {
  /** Such as `printf(3)`. */
  readonly title: string;
  readonly text: string;
}

export async function manualPage(
  workspace: Workspace,
  name: string,
  { width, isShell }: { readonly width: number; readonly isShell: boolean },
): Promise<ManualPage> {
  const { root, hostname } = workspace.info;
  const env = {
    PATH: safePath(workspace, root),
    MANWIDTH: String(width),
    MANSECT: SECTIONS[isShell ? "shell" : "code"],
    MANPAGER: "cat",
    MANOPT: null,
    GROFF_NO_SGR: "1",
  };
  const man = async (page: string): Promise<string | undefined> => {
    const options = { cwd: "/", env, signal: AbortSignal.timeout(MAX_MS) };
    const result = await workspace.proc.exec("man", ["--", page], options).catch(() => undefined);
    // A system without manuals may have a `man` that only says so.
    return result?.code === 0 && /^\S+\(\w+\)/m.test(plain(result.stdout))
      ? result.stdout
      : undefined;
  };
  const page = await man(name);
  if (page) {
    const text = plain(page).trim();
    return { title: `${name}(${/\((\w+)\)/.exec(text)?.[1]})`, text: `${text}\n` };
  }
  if (await man(isShell ? "ls" : "malloc")) {
    throw new UserError(`There is no manual page for ${name}.`);
  }
  throw new UserError(`The manual pages are not installed on ${hostname}.`, {
    hint: "Ask the administrator for man and its pages: on Debian, man-db and manpages-dev.",
  });
}

/** Bold and underlined letters are written twice, with a backspace between. */
function plain(text: string): string {
  return text.replace(/.\x08|\x1b\[[\d;]*m/gu, "");
}
