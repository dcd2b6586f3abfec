// Why a connection could not be made, in words.
import { UserError } from "../../base/errors.ts";
import { COPY_FAILED, type RemoteMachine } from "./command.ts";
import { AGENT_PROTOCOL, type Greeting, VERSION } from "./handshake.ts";

export class ConnectError extends UserError {
  /** Trying again unasked would not help, and might get the account locked. */
  readonly needsUser: boolean;

  constructor(message: string, options: { hint?: string; needsUser?: boolean } = {}) {
    super(message, { hint: options.hint, code: "EDISCONNECT" });
    this.needsUser = options.needsUser ?? false;
  }
}

/** ssh got in, but found no tty9 of this version that starts. A copy of this one would help. */
export class UnfitError extends ConnectError {
  constructor(
    { message, hint }: UserError,
    readonly host: string,
    readonly machine: RemoteMachine,
    /** The version there, if it can work with this one. */
    readonly usableVersion?: string,
  ) {
    super(message, { hint, needsUser: true });
  }
}

/** ssh's own failures have this code; any other is the remote end's. */
export const SSH_FAILED = 255;
const NOT_FOUND = 127;

export function explainMismatch(host: string, theirs: Greeting): ConnectError {
  const older = theirs.protocol < AGENT_PROTOCOL ? `on ${host}` : "on this machine";
  return new ConnectError(
    `tty9 ${theirs.version} on ${host} cannot work with tty9 ${VERSION} on this machine.`,
    { hint: `Upgrade the one ${older}.`, needsUser: true },
  );
}

export function explainTimeout(host: string, started: boolean, asked: boolean): ConnectError {
  if (started) {
    const hint = "Check that tty9 --version works there, and that no login script hangs.";
    return new ConnectError(`tty9 on ${host} did not answer.`, { hint, needsUser: asked });
  }
  return new ConnectError(`Could not connect to ${host}: there was no answer.`, {
    hint: "It may be out of reach, or a start-up file there may be waiting for input.",
    needsUser: asked,
  });
}

export function explainExit(exit: {
  host: string;
  code: number | null;
  errors: string;
  /** Whether the user was asked a question on the way. */
  asked: boolean;
  /** Whether the remote command had begun. `errors` then holds only what came after that. */
  started: boolean;
}): ConnectError {
  const { host, code, errors, asked, started } = exit;
  const said = lastError(errors);
  const forUser = (message: string, hint: string): ConnectError =>
    new ConnectError(message, { hint, needsUser: true });

  if (/REMOTE HOST IDENTIFICATION HAS CHANGED/.test(errors)) {
    return forUser(
      `The key of ${host} is not the one that ssh knows. Somebody may be posing as it.`,
      "Ask its administrator whether the key was changed; ssh-keygen -R forgets the old one.",
    );
  }
  if (code === SSH_FAILED || code === null) {
    const refused = /Permission denied|Host key verification|Too many authentication/.test(errors);
    const reason = (started ? said : sshReason(errors)) || "the connection closed";
    return new ConnectError(`Could not connect to ${host}: ${reason}.`, {
      hint: "Check that ssh alone can log in there.",
      needsUser: asked || refused,
    });
  }
  if (code === COPY_FAILED) {
    // The first complaint is the cause. The others follow from it.
    const cause = lastError(
      errors
        .split("\n")
        .find((line) => /\w/.test(line))
        ?.replace(/^\W+/, "") ?? "",
    );
    return forUser(
      `Could not copy tty9 to ${host}: ${cause || "it failed there"}.`,
      "What was there is unchanged.",
    );
  }
  if (code === NOT_FOUND && /\bnode\W*: (No such file|not found)/.test(errors)) {
    return forUser(
      `tty9 is on ${host}, but Node is not on the PATH there.`,
      'Name both with --remote-command "/path/to/node /path/to/tty9".',
    );
  }
  if (code === NOT_FOUND || /command not found/i.test(errors)) {
    return forUser(
      `tty9 was not found on ${host}${said && ` (${said})`}.`,
      "Install it there, or give its path with --remote-command.",
    );
  }
  return forUser(
    `tty9 did not start on ${host}: ${said || `the command ended with code ${code}`}.`,
    `Check that tty9 --version prints ${VERSION} there.`,
  );
}

/** What ssh says after a jump host or a proxy has given the real reason. */
const SECONDARY = /^(kex_exchange_identification|Connection closed by UNKNOWN|stdio forwarding)/;

/** ssh ends its own messages with CR LF. A jump host's banner and a proxy's words mostly lack CR. */
function sshReason(errors: string): string {
  const lines = errors.split("\n").filter((line) => /^\w/.test(line));
  const own = lines.filter((line) => line.endsWith("\r") && !line.startsWith("Warning: Perm"));
  const telling = [own, lines].map((some) => some.findLast((line) => !SECONDARY.test(line)));
  return lastError(telling[0] ?? telling[1] ?? lines.at(-1) ?? "");
}

/** Node follows an error with its stack and its own version. */
function lastError(errors: string): string {
  const lines = errors.split(/[\r\n]+/).filter((line) => /^\w/.test(line));
  const line = lines.findLast((each) => /^\w*Error\b/.test(each)) ?? lines.at(-1) ?? "";
  return line
    .replace(/^ssh: /, "")
    .replace(/\.?\s*$/, "")
    .slice(0, 300);
}
