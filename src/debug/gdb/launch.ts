// Starts gdb. Users' text reaches gdb as its own arguments and environment, never as a command.
import { posix } from "node:path";
import { errorCode, reasonFor, UserError } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { GdbLaunchArguments } from "./extensions.ts";
import { MiClient } from "./mi-client.ts";
import { quote } from "./mi-parser.ts";

type Environment = Record<string, string | null>;

/** Launch arguments that have been checked, with absolute paths. */
export interface Launch extends GdbLaunchArguments {
  cwd: string;
}

/** Keeps the C library to instructions that gdb can record. Older glibc names them `…_Usable`. */
export const RECORDABLE_CPU = `glibc.cpu.hwcaps=${[
  ...["AVX", "AVX2", "AVX512F", "AVX512VL", "AVX512BW", "AVX512DQ", "AVX512CD", "BMI2"],
  ...["FMA", "FMA4", "XSAVE", "XSAVEC", "AVX_Fast_Unaligned_Load"],
  ...["AVX_Usable", "AVX2_Usable", "AVX512F_Usable", "XSAVEC_Usable"],
]
  .map((feature) => `-${feature}`)
  .join(",")}`;

/** What gdb runs with. The program gets the user's values back. */
const GDB_ENVIRONMENT: Environment = {
  SHELL: "/bin/sh",
  LC_ALL: "C.UTF-8",
  LANGUAGE: null,
  DEBUGINFOD_URLS: null,
  // gdb sets these to its own size.
  LINES: null,
  COLUMNS: null,
};

/** A gdb that is too old for one of these refuses it, and does without. */
const SETTINGS = [
  "mi-async on",
  "confirm off",
  "pagination off",
  "width 0",
  "charset UTF-8",
  "startup-with-shell on",
  "non-stop off",
  "unwindonsignal on",
  "backtrace past-main off",
  "print pretty off",
  "print null-stop on",
  "print elements 200",
  "print max-depth 4",
  "print frame-arguments none",
  "print static-members off",
  "print object on",
  "record full stop-at-limit off",
];

const LIMIT = String.raw`ulimit( -[A-Za-z]+| \d+)+|export ASAN_OPTIONS="\$ASAN_OPTIONS:\w+=\d+"`;
const LIMITS = new RegExp(`^((${LIMIT})( 2>/dev/null)?(; ?|$))*$`);

export async function checkLaunch(workspace: Workspace, given: unknown): Promise<Launch> {
  checkShape(given);
  const cwd = posix.resolve(workspace.info.root, given.cwd ?? ".");
  const program = posix.resolve(cwd, given.program);
  const stdin = given.stdin && posix.resolve(cwd, given.stdin);
  const check = (path: string, role: string, hint: string): ReturnType<Workspace["fs"]["stat"]> =>
    workspace.fs.stat(path).catch((cause: unknown) => {
      throw new UserError(`Could not ${role} ${path}: ${reasonFor(cause)}.`, { hint, cause });
    });
  const [folder, file] = await Promise.all([
    check(cwd, "run in", "Choose another working folder."),
    check(program, "debug", "Build it first."),
    stdin && check(stdin, "read input from", "Check the file's name."),
  ]);
  if (folder.kind !== "folder") throw new UserError(`Could not run in ${cwd}: it is not a folder.`);
  if (file.kind !== "file" || !(file.mode & 0o111)) throw notAProgram(program);
  return { ...given, cwd, program, stdin };
}

export function notAProgram(path: string): UserError {
  return new UserError(`Could not debug ${path}: it is not a compiled program.`, {
    hint: "Build it with gcc -g, and debug the file that gcc makes.",
  });
}

function checkShape(given: unknown): asserts given is GdbLaunchArguments {
  const isText = (value: unknown): boolean => typeof value === "string" && !value.includes("\0");
  const need = (met: unknown, name: string, what: string): void => {
    if (!met) throw new UserError(`The launch argument "${name}" must be ${what}.`);
  };
  const fields = isRecord(given) ? given : {};
  const { program, args = [], env = {} } = fields;
  need(program && isText(program), "program", "the path of the program to debug");
  need(Array.isArray(args) && args.every(isText), "args", "a list of strings");
  for (const name of ["cwd", "tty", "stdin", "stdout", "gdb"]) {
    need(isText(fields[name] ?? ""), name, "a path");
  }
  const { limits = "" } = fields;
  need(typeof limits === "string" && LIMITS.test(limits), "limits", "ulimit commands");
  const isVariable = ([name, value]: [string, unknown]): boolean =>
    /^[A-Za-z_]\w*$/.test(name) && isText(value ?? "");
  need(
    isRecord(env) && Object.entries(env).every(isVariable),
    "env",
    "an object of strings, whose names have only letters, digits and _",
  );
}

/** Gives the client at once: commands wait their turn behind the settings. */
export async function startGdb(
  workspace: Workspace,
  launch: Launch,
  tty: string,
): Promise<MiClient> {
  const { script, variables } = startScript(launch, workspace.info.env);
  const early = [
    "set debuginfod enabled off",
    // The C library's debug symbols double the time to start, and show nothing that users need.
    "set debug-file-directory",
  ];
  const args = [
    ...(launch.gdbinit ? [] : ["-nx"]),
    ...["-q", "--interpreter=mi", `--tty=${tty}`],
    ...early.flatMap((command) => ["-iex", command]),
    launch.program,
  ];
  const env = { ...GDB_ENVIRONMENT, ...variables, TTY9_START: script };
  const command = launch.gdb ?? "gdb";
  const child = await workspace.proc
    .spawn(command, args, { cwd: launch.cwd, env })
    .catch((cause: unknown) => {
      const reason = errorCode(cause) === "ENOENT" ? "it is not installed" : reasonFor(cause);
      throw new UserError(`Could not start ${command}: ${reason}.`, {
        hint: "Install gdb (on Debian or Ubuntu: sudo apt install gdb), or ask your administrator.",
        cause,
      });
    });
  const gdb = new MiClient(child);
  for (const setting of SETTINGS) void gdb.attempt(`-gdb-set ${setting}`);
  void gdb.attempt("-enable-pretty-printing");
  for (const line of [
    // gdb appends the program's path, and quotes it badly. The `#` hides it from the shell.
    'set exec-wrapper /bin/sh -c "$TTY9_START" #',
    "handle SIGSTOP SIGTSTP nopass",
    // Waking from a suspension is no crash.
    "handle SIGCONT nostop noprint",
  ]) {
    void gdb.attempt(`-interpreter-exec console ${quote(line)}`);
  }
  return gdb;
}

/** A script that starts the program. It names variables, which hold the user's text. */
function startScript(
  launch: Launch,
  inherited: Readonly<Record<string, string>>,
): { script: string; variables: Record<string, string> } {
  const variables: Record<string, string> = {};
  let count = 0;
  const hold = (text: string): string => {
    const name = `TTY9_${count++}`;
    variables[name] = text;
    return `"$${name}"`;
  };
  const lines = [`set -- ${[launch.program, ...(launch.args ?? [])].map(hold).join(" ")}`];
  if (launch.stdin) lines.push(`exec <${hold(launch.stdin)}`);
  else if (!launch.tty) lines.push("exec </dev/null");
  if (launch.stdout) lines.push(`exec >${hold(launch.stdout)}`);
  for (const [name, value] of Object.entries(programEnvironment(launch, inherited))) {
    lines.push(value === null ? `unset ${hold(name)}` : `export ${hold(`${name}=${value}`)}`);
  }
  if (launch.limits) lines.push(launch.limits);
  lines.push(`unset TTY9_START ${Object.keys(variables).join(" ")}`, 'exec "$@"');
  return { script: lines.join("\n"), variables };
}

/** How the program's environment differs from gdb's. */
function programEnvironment(
  launch: Launch,
  inherited: Readonly<Record<string, string>>,
): Environment {
  const env: Environment = {};
  for (const name of Object.keys(GDB_ENVIRONMENT)) env[name] = inherited[name] ?? null;
  Object.assign(env, launch.env);
  const append = (name: string, options: string): void => {
    env[name] = [name in env ? env[name] : inherited[name], options].filter(Boolean).join(":");
  };
  // A report must end in a signal for gdb to stop at it. The leak check cannot run under gdb.
  append("ASAN_OPTIONS", "abort_on_error=1:detect_leaks=0");
  append("UBSAN_OPTIONS", "abort_on_error=1:halt_on_error=1");
  if (launch.stepBack !== false) {
    append("GLIBC_TUNABLES", RECORDABLE_CPU);
    // Else the sanitizer's malloc reads the clock, with an instruction that gdb cannot record.
    append("ASAN_OPTIONS", "allocator_release_to_os_interval_ms=-1");
    env.LD_BIND_NOW = "1";
  }
  return env;
}
