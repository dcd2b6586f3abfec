// A file's content on its way over the link. A large one goes as a stream, so that terminals and
// other calls are not held up behind it.
import { Readable } from "node:stream";
import { UserError } from "../../base/errors.ts";

const MAX_INLINE_BYTES = 16 * 1024;

export interface Bulk {
  readonly size: number;
  readonly pieces: readonly Uint8Array[] | Readable;
}

export function toBulk(data: string | Uint8Array | readonly Uint8Array[]): Bulk {
  const pieces =
    typeof data === "string" ? [Buffer.from(data)] : data instanceof Uint8Array ? [data] : data;
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const inline = size <= MAX_INLINE_BYTES;
  return { size, pieces: inline ? pieces : Readable.from(pieces, { objectMode: false }) };
}

/** All of it, or a failure: nothing is ever done with a part. */
export async function fromBulk({ size, pieces }: Bulk): Promise<Buffer> {
  const received: Uint8Array[] = [];
  for await (const piece of pieces) received.push(piece as Uint8Array);
  const content = Buffer.concat(received);
  if (content.length === size) return content;
  throw new UserError("The link was lost half way through the file.", { code: "EDISCONNECT" });
}
