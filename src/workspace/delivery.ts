import type { Readable } from "node:stream";

/**
 * For a stream that has been given its end: settles when its reader has had everything. A stream
 * that nobody reads keeps its content for later, and holds nothing up.
 */
export async function delivered(stream: Readable): Promise<void> {
  // Whoever was just handed the stream has this turn to start reading.
  await new Promise((resolve) => setImmediate(resolve));
  const hasReader = stream.readableFlowing !== null || stream.listenerCount("readable") > 0;
  if (!hasReader || stream.closed || stream.readableEnded) return;
  await new Promise((resolve) => stream.once("end", resolve).once("close", resolve));
}
