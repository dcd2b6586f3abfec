import { binary, utf8, type Codec } from "./codecs.ts";
import { detectCodec } from "./detect.ts";
import { diffLines, splitLines, type Hunk } from "./line-diff.ts";

/** Larger files are not compared. */
export const MAX_COMPARED_BYTES = 8 * 2 ** 20;

/** One version of a file. Each character of `lines` is a byte, so that a hunk is applied exactly. */
export interface Version {
  readonly lines: readonly string[];
  readonly codec: Codec;
}

/** Two versions of a text, and where they differ. */
export interface Comparison {
  readonly before: Version;
  readonly after: Version;
  readonly hunks: readonly Hunk[];
  /** False where the lines are not the file's own bytes, so that no hunk can be applied. */
  readonly isExact: boolean;
}

/** Gives nothing where either side is not text. */
export function compareBytes(old: Buffer, current: Buffer): Comparison | undefined {
  const codecs = [detectCodec(old), detectCodec(current)] as const;
  if (codecs.includes(binary)) return undefined;
  const [before, after] = [versionOf(old, codecs[0]), versionOf(current, codecs[1])];
  const isExact = !codecs.some(isWide);
  return { before, after, hunks: diffLines(before.lines, after.lines), isExact };
}

/** UTF-16 cannot be cut at the byte of a line feed, so it is compared as UTF-8. */
export function versionOf(bytes: Buffer, codec = detectCodec(bytes)): Version {
  if (isWide(codec)) return versionOf(utf8.encode(codec.decode(bytes)), utf8);
  return { lines: splitLines(bytes.toString("latin1")), codec };
}

function isWide({ lineFeed }: Codec): boolean {
  return lineFeed.length > 1;
}

/** With its line end. */
export function lineText({ lines, codec }: Version, line: number): string {
  return codec.decode(bytesOf([lines[line] ?? ""]));
}

export function bytesOf(lines: readonly string[]): Buffer {
  return Buffer.from(lines.join(""), "latin1");
}

/** The old version, with one hunk of the new. */
export function applyHunk({ before, after }: Comparison, hunk: Hunk): Buffer {
  const added = after.lines.slice(hunk.newFrom, hunk.newTo).join("");
  return bytesOf(before.lines.toSpliced(hunk.from, hunk.to - hunk.from, added));
}

/** The new version, without one of its hunks. */
export function revertHunk({ before, after }: Comparison, hunk: Hunk): Buffer {
  const removed = before.lines.slice(hunk.from, hunk.to).join("");
  return bytesOf(after.lines.toSpliced(hunk.newFrom, hunk.newTo - hunk.newFrom, removed));
}

/** What a diff shows of one file: a comparison, a note, or both. */
export interface FileDiff {
  /** A heading, where several files are shown together. */
  readonly name?: string;
  readonly note?: string;
  readonly comparison?: Comparison;
}

/** `undefined` stands for a version that is too large to compare. */
export function diffFiles(before: Buffer | undefined, after: Buffer | undefined): FileDiff {
  if (!before || !after || Math.max(before.length, after.length) > MAX_COMPARED_BYTES) {
    return { note: `Larger than ${MAX_COMPARED_BYTES / 2 ** 20} MB, so not compared.` };
  }
  if (before.equals(after)) return { note: after.length ? "The content is the same." : "Empty." };
  const comparison = compareBytes(before, after);
  if (!comparison) return { note: `Not text: ${before.length} bytes, now ${after.length}.` };
  return comparison.hunks.length > 0 ? { comparison } : { note: "Only the encoding differs." };
}
