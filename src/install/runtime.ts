// The native parts of this tty9, and what they need of a machine.
import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { UserError } from "../base/errors.ts";
import { packageFolder } from "../base/folders.ts";

export const PLATFORM = `${process.platform}-${process.arch}`;
export const PTY_PACKAGE = `@lydell/node-pty-${PLATFORM}`;
/** Two copies with the same one have the same Node. */
export const NODE_ID = `${process.version}-${PLATFORM}`;

export interface MachineKind {
  /** As `uname -sm` prints it. */
  readonly system: string;
  /** Missing where the C library is another, such as musl. */
  readonly glibc?: string;
}

/** The prebuilt one, which asks less of a machine than one that was compiled here. */
export function ptyFolder(): string {
  try {
    const { resolve } = createRequire(path.join(packageFolder, "package.json"));
    return path.dirname(resolve(`${PTY_PACKAGE}/pty.node`));
  } catch (cause) {
    throw new UserError(`This tty9 lacks ${PTY_PACKAGE}, so a copy would have no terminals.`, {
      hint: "Install it again, with its optional dependencies.",
      cause,
    });
  }
}

/** Where an archive of ours, Node's own archive and Linux packages keep it. */
export function nodeLicenceFile(): string | undefined {
  const places = ["..", "../share/doc/nodejs", "../share/doc/node", "../share/licenses/nodejs"];
  return ["NODE-LICENSE.txt", ...places.map((folder) => `${folder}/LICENSE`)]
    .map((name) => path.resolve(path.dirname(process.execPath), name))
    .find((file) => existsSync(file));
}

/** A distribution's Node is mostly split into libraries, which other machines lack. */
export function checkNodeIsWhole(): void {
  const variables = Object.entries(process.config.variables as Record<string, unknown>);
  if (
    variables.some(([name, value]) => name.startsWith("node_shared") && String(value) === "true")
  ) {
    throw new UserError(
      `${process.execPath} needs this system's libraries, so it cannot be copied.`,
      {
        hint: "Run tty9 with a Node from nodejs.org.",
      },
    );
  }
}

function compareVersions(a: string, b: string): number {
  return a.localeCompare(b, "en", { numeric: true });
}

/** The versions of glibc's symbols that a binary names. */
function glibcVersionsIn(binary: Buffer): string[] {
  const versions = [];
  for (let at = 0; (at = binary.indexOf("\0GLIBC_2.", at) + 1);) {
    versions.push(...(/2[.\d]+/.exec(binary.toString("latin1", at, at + 16)) ?? []));
  }
  return versions;
}

/** The least that a machine must be for a copy to run on it. */
export async function requiredMachine(): Promise<MachineKind> {
  const files = [process.execPath, path.join(ptyFolder(), "pty.node")];
  const versions = (await Promise.all(files.map((file) => fs.readFile(file)))).flatMap(
    glibcVersionsIn,
  );
  return { system: `${os.type()} ${os.machine()}`, glibc: versions.sort(compareVersions).at(-1) };
}

/** Why a copy would not run on `actual`, as a clause. */
export function mismatch(required: MachineKind, actual: MachineKind): string | undefined {
  if (actual.system !== required.system) {
    return `this one is for ${required.system}, and that machine is ${actual.system}`;
  }
  if (!required.glibc) return "it is copied only between Linux machines that have glibc";
  if (actual.glibc && compareVersions(actual.glibc, required.glibc) >= 0) return undefined;
  return `this one needs glibc ${required.glibc}, and that machine has ${actual.glibc ?? "none"}`;
}
