import { crc32 } from "node:zlib";

/** Tells a file that was touched from one that was changed, at gigabytes a second. */
export function fingerprint(pieces: readonly Uint8Array[]): string {
  const filled = pieces.filter(({ length }) => length > 0);
  const size = filled.reduce((sum, { length }) => sum + length, 0);
  return `${size}:${filled.reduce((sum, piece) => crc32(piece, sum), 0)}`;
}
