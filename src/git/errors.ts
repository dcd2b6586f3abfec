import { quote } from "shell-quote";
import { UserError } from "../base/errors.ts";

const MAX_QUOTED_LINES = 3;
const NO_IDENTITY = /tell me who you are|empty ident name|auto-detect/;
/** Lines that do not say what went wrong: advice, and the progress of a transfer. */
const NOISE =
  /^(hint:|From |To |Please make sure you have|and the repository exists|\s*$)|^ .* -> /;

/** What git says, and what that means to somebody who is new to it. The first match counts. */
const EXPLANATIONS: readonly [said: RegExp, message: string, hint: string][] = [
  [
    /(local changes to|untracked working tree) .*would be (overwritten|removed)/i,
    "That would overwrite changes that are not committed$FILES.",
    "Commit them first, or discard them in Show Changes.",
  ],
  [
    /\[rejected\].*\((fetch first|non-fast-forward)\)/,
    "The remote has commits that you do not have, so nothing was pushed.",
    "Pull, then push again.",
  ],
  [/^CONFLICT \(/m, "Both sides changed the same lines.", "Show Changes resolves that."],
  [NO_IDENTITY, "Git does not know your name and e-mail.", "Commit asks for them."],
  [
    /Authentication failed for/,
    "The remote did not accept that name and password.",
    "Many sites want an access token in place of the password.",
  ],
  [
    /Permission denied \(.*publickey/,
    "The remote did not accept your ssh key or password.",
    "Add your public key to your account there.",
  ],
  [
    /refusing to merge unrelated histories/,
    "Your commits and the remote's began apart, so nothing was merged.",
    "If they are one project, run in a terminal: git pull --no-rebase --allow-unrelated-histories",
  ],
  [
    /Unable to create '.*\.lock': File exists/,
    "Another git is working in this repository, or one has crashed.",
    "Try again. If no git is running, delete the .lock file in .git.",
  ],
  [
    /unmerged files|resolve your current index first|unresolved conflict/,
    "Some conflicts are not resolved yet.",
    "Show Changes lists them.",
  ],
];

/** A git command that failed. */
export class GitError extends UserError {
  /** All that it printed. */
  readonly output: string;
  /** Whether the message leaves out something that may matter. */
  readonly isAbridged: boolean;

  constructor(root: string, exitCode: number, stderr: string, stdout: string) {
    const output = [stderr.trim(), stdout.trim()].filter(Boolean).join("\n");
    const lines = output.split(/[\r\n]+/).filter((line) => !NOISE.test(line));
    const known = explain(root, output);
    const quoted = lines
      .slice(0, MAX_QUOTED_LINES)
      .map((line) => line.replace(/^(fatal|error): /, ""));
    const said = quoted.join(" ") || `it failed with code ${exitCode}, and did not say why.`;
    super(known?.message ?? `git: ${said}`, { hint: known?.hint });
    this.output = output;
    this.isAbridged = !known && lines.length > MAX_QUOTED_LINES;
  }

  /** The address of a remote led to no repository. */
  get lacksRemote(): boolean {
    return /not appear to be a git repository|repository (.* )?not found|resolve host/i.test(
      this.output,
    );
  }

  get lacksIdentity(): boolean {
    return NO_IDENTITY.test(this.output);
  }
}

function explain(root: string, output: string): { message: string; hint: string } | undefined {
  if (/dubious ownership|unsafe repository/.test(output)) {
    return {
      message: "This repository belongs to another account, so git will not read it.",
      hint: `If you trust its owner, run: git config --global --add safe.directory ${quote([root])}`,
    };
  }
  const [, message, hint] = EXPLANATIONS.find(([said]) => said.test(output)) ?? [];
  if (!message || !hint) return undefined;
  const files = [...output.matchAll(/^\t(.+)$/gm)].map(([, name]) => name!);
  return { message: message.replace("$FILES", () => `: ${listNames(files)}`), hint };
}

/** `a, b and 3 more`. */
export function listNames(names: readonly string[], most = 5): string {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
