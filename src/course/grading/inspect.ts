// Lays out one student's code for the editor, and makes it ready to debug in a sandbox.
import fs from "node:fs";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import tar from "tar-stream";
import { UserError } from "../../base/errors.ts";
import { packageFolder } from "../../base/folders.ts";
import type { GdbLaunchArguments } from "../../debug/gdb/extensions.ts";
import { isSource } from "../../run/c/layout.ts";
import { imposeLimits } from "../../run/limits.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { Bubblewrap } from "../isolation/bubblewrap.ts";
import { CODE, type Entry } from "../isolation/sandbox.ts";
import type { TestCase } from "../tests/types.ts";
import { isolationFor, secretsOf } from "./batch.ts";
import { SANDBOX_FOLDER } from "./code-folder.ts";
import { type Group, readPlan, stage } from "./plan.ts";
import { buildIn } from "./run-group.ts";
import { compileRuntime } from "./solution.ts";
import { type GradingIndex, readIndex, replaceFile } from "./store.ts";
import { listSubmissions } from "./submissions/list.ts";
import { readWork } from "./submissions/read.ts";

const INPUT = "input";
const SEED = "/tty9/files.tar";
const DEBUG_DISK_MB = 256;

export interface TestOfStudent {
  readonly out: string;
  readonly student: string;
  readonly test: string;
}

export interface OpenedCode {
  readonly folder: string;
  /** The student's own, from `folder`. The program's is first. */
  readonly files: readonly string[];
}

export interface IsolatedDebugging {
  /** The words of a DAP adapter. What it says is as untrusted as the program. */
  readonly adapter: readonly string[];
  readonly launch: GdbLaunchArguments;
}

interface Staged {
  readonly index: GradingIndex;
  readonly root: string;
  readonly group: Group;
  readonly test: TestCase;
  readonly entries: readonly Entry[];
  readonly files: readonly string[];
}

async function stageFor(
  host: Workspace,
  { out, student, test: name }: TestOfStudent,
): Promise<Staged> {
  const index = readIndex(out);
  const plan = await readPlan(host, index.assignment);
  const group = plan.groups.find(({ cases }) => cases.some((each) => each.name === name));
  const test = group?.cases.find((each) => each.name === name);
  const hint = "Grade again first.";
  if (!group || !test) {
    throw new UserError(`The assignment no longer has the test ${name}.`, { hint });
  }
  const { submissions } = listSubmissions(index.unpacked, plan.wanted, out);
  const parts = submissions.find((each) => each.student.name === student)?.parts ?? [];
  const { files, digest } = await readWork(parts, plan.wanted);
  if (digest !== index.students.find((each) => each.name === student)?.digest) {
    throw new UserError(`The files of ${student} have changed since they were graded.`, { hint });
  }
  if (files.size === 0) throw new UserError(`${student} handed in none of the files.`);
  const root = path.join(out, student, SANDBOX_FOLDER);
  const entries = stage(plan, group, files);
  // These are the files as they were read, which no program has touched: none is a link.
  for (const { name, data } of entries) {
    const file = path.join(root, name);
    const isThere = fs.existsSync(file) && fs.readFileSync(file).equals(data);
    if (!isThere) replaceFile(file, data);
    fs.chmodSync(file, 0o444);
  }
  const isProgram = (file: string): number => Number(file === group.target.file);
  const names = [...files.keys()].sort(
    (a, b) => isProgram(b) - isProgram(a) || Number(isSource(b)) - Number(isSource(a)),
  );
  return { index, root, group, test, entries, files: names };
}

export async function openCode(host: Workspace, wanted: TestOfStudent): Promise<OpenedCode> {
  const { root, files } = await stageFor(host, wanted);
  return { folder: path.join(root, CODE), files };
}

/** What a build left may hold links, so it is only ever unpacked inside a sandbox. */
function archiveOf(entries: readonly Entry[]): Promise<Buffer> {
  const { S_IFMT, S_IFDIR, S_IFLNK } = fs.constants;
  const archive = tar.pack();
  for (const { name, mode, data } of entries) {
    const header = { name, mode: mode & 0o777 };
    if ((mode & S_IFMT) === S_IFDIR) archive.entry({ ...header, type: "directory" });
    else if ((mode & S_IFMT) === S_IFLNK) {
      archive.entry({ ...header, type: "symlink", linkname: String(data) });
    } else archive.entry(header, Buffer.from(data));
  }
  archive.finalize();
  return buffer(archive);
}

/** tty9's own program, without the examples and whatever else a checkout holds. */
function ownFiles({ info }: Workspace): Record<string, string> {
  const parts = ["bin", "dist", "package.json", "node_modules"];
  const parent = path.dirname(packageFolder);
  const files = [
    ...info.selfCommand,
    ...parts.map((part) => path.join(packageFolder, part)),
    // npm may have put the terminal's library beside the package.
    ...(path.basename(parent) === "node_modules" ? ["node-pty", "@lydell"] : []).map((name) =>
      path.join(parent, name),
    ),
  ];
  return Object.fromEntries(
    files.filter((file) => fs.existsSync(file)).map((file) => [file, file]),
  );
}

/** The build, the adapter, gdb and the program all run in sandboxes, even after --unisolated. */
export async function prepareDebugging(
  host: Workspace,
  wanted: TestOfStudent,
): Promise<IsolatedDebugging> {
  const { index, root, group, test, entries } = await stageFor(host, wanted);
  const refusal = `${test.name} cannot be debugged here: only a C or C++ program can.`;
  if (test.command) throw new UserError(refusal);
  const batch = { ...index, out: wanted.out, isolate: true };
  const isolation = await isolationFor(host, batch);
  if (isSource(group.target.file ?? "")) await compileRuntime(isolation, group, true);
  const sandbox = await isolation.open({ diskMB: 0, root });
  try {
    await sandbox.unpack([
      ...entries,
      { name: INPUT, mode: fs.constants.S_IFREG | 0o644, data: test.input },
    ]);
    const built = await buildIn(sandbox, group, true);
    if (!built.ok) throw new UserError(`It does not build.\n${built.output.trimEnd()}`);
    if (!built.program) throw new UserError(refusal);
    const seed = path.join(root, path.basename(SEED));
    replaceFile(seed, await archiveOf(await sandbox.pack()));

    const visibility = { expose: index.expose ?? [], conceal: secretsOf(batch) };
    const bubblewrap = await Bubblewrap.find(host, visibility);
    const adapter = [
      ...["env", "-i", ...Object.entries(bubblewrap.env).map((pair) => pair.join("="))],
      ...bubblewrap.command(["/tmp", "/dev/shm", root], DEBUG_DISK_MB, {
        ...ownFiles(host),
        [SEED]: seed,
      }),
      ...[
        "sh",
        "-c",
        `cd "$0" && tar -xof ${SEED} && exec "$@"`,
        root,
        ...host.info.selfCommand,
        "dap",
      ],
    ];
    const launch: GdbLaunchArguments = {
      program: built.program,
      args: test.args,
      cwd: built.cwd,
      env: { ...built.env, ...test.env },
      stdin: path.join(root, INPUT),
      console: "internalConsole",
      limits: imposeLimits({ ...test.limits, fileSizeMB: test.limits.diskMB }, "sh", true),
    };
    return { adapter, launch };
  } finally {
    await sandbox.close();
  }
}
