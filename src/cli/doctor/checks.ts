import path from "node:path";
import { describeLimits } from "../../base/account-limits.ts";
import { errorCode, reasonFor, UserError } from "../../base/errors.ts";
import { cacheFolder, stateFolder } from "../../base/folders.ts";
import { ALLOW_NAMESPACES, Bubblewrap } from "../../course/isolation/bubblewrap.ts";
import { hardwareWatchpointsWork } from "../../debug/gdb/watchpoint-probe.ts";
import { locate } from "../../language/lsp/locate.ts";
import { socketFolder } from "../../session/address.ts";
import { profileOf } from "../../terminal/profile.ts";
import type { Scratch } from "./scratch.ts";
import { checkSettings } from "./settings.ts";
import { tryDebug, tryRun, trySession } from "./trials.ts";

interface Check {
  /** Gives what it found, or throws what is wrong and how to mend it. */
  readonly run: (scratch: Scratch) => string | Promise<string>;
  /** It is not tried if one of these has failed. */
  readonly needs?: readonly string[];
  /** tty9 works without it, with less. */
  readonly optional?: boolean;
}

/** The parts come before the trials that use them, so that the first failure is the cause. */
export const CHECKS: Record<string, Check> = {
  // First, since doctor itself can die of a low limit.
  ulimit: { run: () => checkAccountLimits("fatal") },
  settings: { run: checkSettings },
  sockets: { run: () => socketFolder() },
  state: { run: (scratch) => checkFolder(scratch, stateFolder(), "XDG_STATE_HOME") },
  cache: { run: checkCache },
  pty: { run: checkPty },
  compiler: { run: checkCompiler },
  gdb: { run: (scratch) => versionOf(scratch, "gdb") },
  ptrace: { run: checkPtrace, needs: ["gdb"] },
  run: { run: tryRun, needs: ["ulimit", "cache", "pty", "compiler"] },
  debug: { run: tryDebug, needs: ["run", "ptrace"] },
  session: { run: trySession, needs: ["run", "sockets"] },
  headroom: { run: () => checkAccountLimits("ample"), needs: ["ulimit"], optional: true },
  watch: { run: checkWatchpoints, needs: ["ptrace"], optional: true },
  locale: { run: checkLocale, optional: true },
  terminal: { run: checkTerminal, optional: true },
  make: { run: (scratch) => versionOf(scratch, "make"), optional: true },
  "g++": { run: (scratch) => versionOf(scratch, "g++"), optional: true },
  valgrind: { run: (scratch) => versionOf(scratch, "valgrind"), optional: true },
  git: { run: (scratch) => versionOf(scratch, "git"), optional: true },
  clangd: { run: checkClangd, optional: true },
  bwrap: { run: checkBubblewrap, optional: true },
  slurm: { run: checkSlurm, optional: true },
};

/** `use` is given a program that was written there. */
async function checkFolder(
  { workspace: { fs } }: Scratch,
  folder: string,
  variable: string,
  use?: (program: string) => Promise<unknown>,
): Promise<string> {
  const probe = path.join(folder, `doctor-${process.pid}`);
  try {
    await fs.mkdir(folder, { mode: 0o700 });
    await fs.writeFile(probe, "#!/bin/sh\n", { mode: 0o700 });
  } catch (cause) {
    throw new UserError(`Could not write in ${folder}: ${reasonFor(cause)}.`, {
      hint: `Make room there, or set ${variable} to another folder.`,
    });
  }
  try {
    await use?.(probe);
    return folder;
  } finally {
    await fs.remove(probe);
  }
}

function checkCache(scratch: Scratch): Promise<string> {
  const folder = cacheFolder();
  return checkFolder(scratch, folder, "XDG_CACHE_HOME", (program) =>
    scratch.exec(program, []).catch((error: unknown) => {
      if (errorCode(error) !== "EACCES") throw error;
      throw new UserError(`Programs are built in ${folder}, but its disk is mounted noexec.`, {
        hint: "Set XDG_CACHE_HOME to a folder of your own on another disk.",
      });
    }),
  );
}

async function checkPty({ workspace: { proc } }: Scratch): Promise<string> {
  const pty = await proc.pty("/bin/sh", ["-c", "test -t 0"], { cols: 80, rows: 24 });
  pty.output.resume();
  if ((await pty.exited).code === 0) return "programs get a terminal of their own";
  throw new UserError("A program got no terminal.", { hint: "Check that /dev/pts is mounted." });
}

async function checkCompiler(scratch: Scratch): Promise<string> {
  const [compiler = "gcc", ...flags] = (process.env.CC || "gcc").split(/\s+/);
  const version = await versionOf(scratch, compiler, "build-essential");
  const source = "#include <stdio.h>\nint main(void) {}\n";
  await scratch.workspace.fs.mkdir(scratch.path(".plain"));
  await scratch.workspace.fs.writeFile(scratch.path(".plain/a.c"), source);
  const { code, stderr } = await scratch.exec(compiler, [...flags, ".plain/a.c", "-o", ".plain/a"]);
  if (code === 0) return version;
  throw new UserError(`${compiler} cannot build a program: ${firstLine(stderr)}.`, {
    hint: describeLimits() ?? install("build-essential"),
  });
}

async function checkPtrace(scratch: Scratch): Promise<string> {
  const args = ["-nx", "-batch", "-ex", "set startup-with-shell off", "-ex", "run"];
  const { stdout, stderr } = await scratch.exec("gdb", [...args, "--args", "/bin/sh", "-c", ":"]);
  if (stdout.includes("exited normally")) return "gdb can start and trace a program";
  throw new UserError(`gdb cannot trace a program: ${firstLine(stderr)}.`, {
    hint:
      describeLimits() ??
      "kernel.yama.ptrace_scope must be 0 or 1, and a container must allow ptrace.",
  });
}

function checkAccountLimits(level: "fatal" | "ample"): string {
  const low = describeLimits(level);
  if (low) throw new UserError(low, { hint: "Ask your administrator to raise it." });
  return `the account's limits ${level === "fatal" ? "let tty9 run" : "leave room for large programs"}`;
}

async function checkWatchpoints({ workspace }: Scratch): Promise<string> {
  if (await hardwareWatchpointsWork(workspace, "gdb", { retry: true })) {
    return "hardware watchpoints fire";
  }
  throw new UserError("Hardware watchpoints do not fire on this machine.", {
    hint: "The debugger uses software ones, which slow the program while one is set.",
  });
}

async function checkClangd(scratch: Scratch): Promise<string> {
  const program = await locate(scratch.workspace, "clangd", false);
  return versionOf(scratch, program ?? "clangd", "clangd");
}

/** An installed bubblewrap may still be refused its namespaces. */
async function checkBubblewrap(scratch: Scratch): Promise<string> {
  const version = await versionOf(scratch, "bwrap", "bubblewrap");
  const bubblewrap = await Bubblewrap.find(scratch.workspace, { expose: [], conceal: [] });
  const [program = "", ...args] = bubblewrap.command(["/tmp"], 1, {});
  const { code, stderr } = await scratch.exec(program, [...args, "/bin/sh", "-c", ":"]);
  if (code === 0) return `${version} can isolate students' programs`;
  throw new UserError(`tty9 grade cannot isolate students' programs: ${firstLine(stderr)}.`, {
    hint: ALLOW_NAMESPACES,
  });
}

/** It runs none of Slurm's commands: with no controller to answer, even --version can wait. */
async function checkSlurm({ workspace: { proc } }: Scratch): Promise<string> {
  const commands = ["srun", "sbatch", "squeue", "scancel", "scontrol", "sinfo"];
  const found = await Promise.all(commands.map((command) => proc.which(command)));
  const missing = commands.find((_, at) => !found[at]);
  if (!missing) return `its commands are in ${path.dirname(found[0]!)}`;
  throw new UserError(`${missing} is not on the PATH.`, {
    hint: "Only the runner C (cluster) and tty9 grade --slurm need Slurm.",
  });
}

function checkLocale(): string {
  if (profileOf(process.env).unicode) return "UTF-8";
  throw new UserError("The locale is not UTF-8, so the screen is drawn in ASCII.", {
    hint: "If your terminal speaks UTF-8: export LANG=C.UTF-8, and unset LC_ALL.",
  });
}

function checkTerminal(): string {
  const { name, colours } = profileOf(process.env);
  const { isTTY, columns, rows } = process.stdout;
  const hint = "Run this in the terminal that you use; over SSH, use ssh -t.";
  if (!isTTY) throw new UserError("The output is not a terminal.", { hint });
  if (name === "dumb") {
    throw new UserError("TERM is dumb.", { hint: "Try export TERM=xterm-256color." });
  }
  const found = `${name}, ${columns}x${rows}, ${colours || "no"} colours`;
  if (columns >= 80 && rows >= 24) return found;
  throw new UserError(`${found}.`, { hint: "Side panels need a window of 80x24." });
}

async function versionOf(
  scratch: Scratch,
  command: string,
  debianPackage = command,
): Promise<string> {
  if (!(await scratch.workspace.proc.which(command))) {
    throw new UserError(`${command} is not installed.`, { hint: install(debianPackage) });
  }
  const { code, stdout, stderr } = await scratch.exec(command, ["--version"]);
  if (code === 0) return firstLine(stdout);
  const reason = firstLine(stderr) || `it ended with code ${code}`;
  throw new UserError(`${command} does not start: ${reason}.`, { hint: describeLimits() });
}

function install(debianPackage: string): string {
  return `On Debian or Ubuntu, an administrator runs: apt install ${debianPackage}`;
}

function firstLine(text: string): string {
  return text.trim().split("\n", 1)[0]?.replace(/\.$/, "") ?? "";
}
