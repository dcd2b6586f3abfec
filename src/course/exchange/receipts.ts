// A student's own record of what they handed in. They cannot list the course's folder of hand-ins.
import fs from "node:fs/promises";
import path from "node:path";
import { ignoreMissing } from "../../base/errors.ts";
import { myUid } from "./accounts.ts";
import type { Course } from "./course.ts";
import { findEntry, type Entry } from "./drop-box.ts";
import type { Files } from "./files.ts";
import { ensureFolder, formatRecord, parseRecord, sha256, writeWhole } from "./stored.ts";
import { notesFolder } from "./students.ts";

export interface Receipt extends Entry {
  /** The SHA-256 of each file, by its name. */
  readonly files: Readonly<Record<string, string>>;
}

export interface CheckedReceipt extends Receipt {
  /** Whether the course still has the hand-in. Where it does, `time` is the one that counts now. */
  readonly isThere: boolean;
}

/** What student and staff both call an attempt: the start of its hash. */
export function receiptCode({ hash }: Pick<Entry, "hash">): string {
  return [0, 4, 8].map((at) => hash.slice(at, at + 4)).join("-");
}

export function hashesOf(files: Files): Record<string, string> {
  return Object.fromEntries(Array.from(files, ([name, { bytes }]) => [name, sha256(bytes)]));
}

export async function keepReceipt(course: Course, receipt: Receipt): Promise<void> {
  const folder = receiptsFolder(course, receipt.topic);
  await ensureFolder(folder, 0o700);
  await writeWhole(path.join(folder, `${receiptCode(receipt)}.json`), formatRecord(receipt), 0o600);
}

/** The oldest first. */
export async function myReceipts(course: Course, name: string): Promise<CheckedReceipt[]> {
  const folder = receiptsFolder(course, name);
  const receipts: CheckedReceipt[] = [];
  for (const each of (await fs.readdir(folder).catch(ignoreMissing)) ?? []) {
    if (!each.endsWith(".json")) continue;
    const file = path.join(folder, each);
    const receipt = parseRecord<Receipt>(await fs.readFile(file), file);
    const entry = await findEntry(course, receipt);
    const isThere = entry?.uid === myUid();
    receipts.push({ ...receipt, isThere, time: isThere ? entry.time : receipt.time });
  }
  return receipts.sort((a, b) => a.time - b.time);
}

export function receiptsFolder(course: Course, name: string): string {
  return path.join(notesFolder(course), "receipts", name);
}
