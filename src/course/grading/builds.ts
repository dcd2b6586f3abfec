// A finished build is kept among the results, so that a changed test needs no compiler.
import fs from "node:fs";
import { decodeFields, encodeFields } from "../isolation/fields.ts";
import type { Entry } from "../isolation/sandbox.ts";
import type { ReadyTarget } from "../tests/types.ts";
import { digestOf, replaceFile, VERSION } from "./store.ts";

const MAX_KEPT_BYTES = 32 * 2 ** 20;

export interface Build {
  readonly built: ReadyTarget;
  /** The sandbox's files, as the build left them. They are only ever unpacked in another sandbox. */
  readonly entries: readonly Entry[];
}

/** `key` stands for all that went into it. */
export function keepBuild(file: string, key: string, { built, entries }: Build): void {
  const fields = entries.flatMap(({ name, mode, data }) => [name, mode, data]);
  const body = encodeFields([JSON.stringify(built), ...fields]);
  if (body.length > MAX_KEPT_BYTES) return;
  replaceFile(file, encodeFields([VERSION, digestOf(key, body), body]));
}

/** Nothing where it is missing, damaged or out of date. */
export function keptBuild(file: string, key: string): Build | undefined {
  try {
    const [version, digest, body] = decodeFields(fs.readFileSync(file));
    if (String(version) !== String(VERSION) || String(digest) !== digestOf(key, body!)) return;
    const [built, ...fields] = decodeFields(body!);
    const entries = fields.flatMap((name, at) =>
      at % 3 === 0
        ? { name: String(name), mode: Number(String(fields[at + 1])), data: fields[at + 2]! }
        : [],
    );
    return { built: JSON.parse(String(built)) as ReadyTarget, entries };
  } catch {
    return undefined;
  }
}
