// The command line that starts tty9 on another machine. ssh_config(5) describes each option.
import { parse } from "shell-quote";
import { UserError } from "../../base/errors.ts";
import type { MachineKind } from "../../install/runtime.ts";
import type { SshAddress } from "./address.ts";
import { VERSION } from "./handshake.ts";

export interface SshCommands {
  /** Words to run in place of `ssh`, split as a shell would. */
  readonly sshCommand?: string;
  /** Shell code that starts tty9 at the remote end. */
  readonly remoteCommand?: string;
}

/** These undo what ~/.ssh/config sets for the user's own logins. `--ssh-command` still wins. */
export const OVERRIDES = [
  // We use a shared connection that is there. If we were its master, other logins would end with us.
  "ControlMaster=no",
  "ClearAllForwardings=yes",
  "PermitLocalCommand=no",
  // QUIET hides why ssh failed, and INFO mixes the server's banner into the reason.
  "LogLevel=ERROR",
  // Since OpenSSH 7.6.
  "RemoteCommand=none",
  // Since OpenSSH 8.7.
  "SessionType=default",
  "StdinNull=no",
  "ForkAfterAuthentication=no",
];

/** Goes to stderr once ssh has logged in. Before it come banners and what start-up files print. */
export const STARTED = "tty9-starting";

/**
 * The user's shell reads this first. To be the same in sh, fish and csh, `commands` must have no
 * single quote, backslash, exclamation mark or line end.
 */
export function inSh(commands: readonly string[]): string {
  return `sh -c '${[`echo ${STARTED} >&2`, ...commands].join("; ")}'`;
}

/** Where copy.ts puts a tty9, as the shell spells it. */
export const COPY_FOLDER = "${XDG_DATA_HOME:-$HOME/.local/share}/tty9/program";
export const START_COPY = 'exec "$copy/bin/tty9" --agent';
/** The exit code of a copy that could not be put in place. */
export const COPY_FAILED = 73;

export interface RemoteMachine extends MachineKind {
  /** Which Node the copy there has, if there is one. */
  readonly copiedNode?: string;
}

const MACHINE = "tty9-machine";

/** What `FIND_TTY9` said of the machine. */
export function machineIn(output: string): RemoteMachine | undefined {
  const line = new RegExp(`^${MACHINE} (.*)\\|(?:glibc )?(.*)\\|(.*)\\n`, "m");
  const [, system, glibc, copiedNode] = line.exec(output) ?? [];
  return system ? { system, glibc: glibc || undefined, copiedNode } : undefined;
}

/** tty9 or Node may be only on a login's PATH. csh takes -l alone, and then reads its input. */
const FIND_TTY9 = inSh([
  `copy=${COPY_FOLDER}; system=$(uname -sm); made=`,
  '[ -r "$copy/VERSION" ] && read version node made <"$copy/VERSION"',
  // Machines of two kinds may share a home.
  '[ "$made" = "$system" ] || version= node=',
  `echo; echo "${MACHINE} $system|$(getconf GNU_LIBC_VERSION 2>/dev/null)|$node"`,
  `[ "$version" = ${VERSION} ] && ${START_COPY}`,
  "for flags in -ilc -lc -l",
  // The tty9 of an archive needs no Node on the PATH.
  'do tty9=$(command -v tty9) && { command -v node || grep -q libexec/node "$tty9"; } >/dev/null && break',
  'ask="echo; exec env"',
  'if [ $flags = -l ]; then set -- -l; ask="unset savehist; $ask"; else set -- $flags "$ask"; fi',
  'found=$(echo "$ask" | TTY9_LOGIN_PROBE=1 "$SHELL" "$@" 2>/dev/null | sed -n "/^PATH=/{s///p;q;}")',
  "PATH=${found:+$found:}$PATH",
  "done",
  `command -v tty9 >/dev/null || { [ "$version" ] && ${START_COPY}; }`,
  "exec tty9 --agent",
]);

/** `flags` go to ssh. Nothing is run at the remote end. */
export function sshWords(
  { user, host, port }: SshAddress,
  { sshCommand = "ssh" }: SshCommands,
  flags: readonly string[],
): string[] {
  const words = parse(sshCommand, process.env);
  if (words.length === 0 || !words.every((word) => typeof word === "string")) {
    throw new UserError("--ssh-command takes a program and its arguments, not shell code.", {
      hint: "Quote special characters, or put the code in a script.",
    });
  }
  return [
    ...words,
    ...flags,
    ...(user ? ["-l", user] : []),
    ...(port ? ["-p", String(port)] : []),
    ...["--", host],
  ];
}

export function remoteCode({ remoteCommand }: SshCommands): string {
  return remoteCommand ? `${inSh([])}; ${remoteCommand} --agent` : FIND_TTY9;
}

/**
 * The option of ours that an old ssh refused. `IgnoreUnknown` cannot spare us this: only its first
 * value counts, so ours would cancel the user's.
 */
export function refusedOption(errors: string, options: readonly string[]): string | undefined {
  const name = /^command-line:? line 0: Bad configuration option: (\w+)/im.exec(errors)?.[1];
  return options.find((option) => option.toLowerCase().startsWith(`${name?.toLowerCase()}=`));
}
