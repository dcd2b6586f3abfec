// The lines that open a connection: the remote end's greeting, our request, and its answer.
import type { Readable, Writable } from "node:stream";
import packageJson from "../../../package.json" with { type: "json" };
import type { Login } from "../../base/login.ts";

/** Raised with every change to what the two ends say, `RemoteWorkspace` and `AgentServices` included. */
export const AGENT_PROTOCOL = 3;
export const VERSION = packageJson.version;

/** The shape of this one never changes: it is how two versions find out that they differ. */
export interface Greeting {
  readonly protocol: number;
  readonly version: string;
}

export interface HandshakeRequest {
  /** The agent to go on with, if it is still there. */
  readonly agent?: string;
}

export type HandshakeReply =
  { readonly agent: string; readonly login?: Login } | { readonly fault: string };

/** Tells our lines from whatever a login script prints. */
export const MARK = "tty9-agent ";
const MAX_NOISE_BYTES = 2 ** 20;

export function writeLine(output: Writable, value: object): void {
  output.write(`\n${MARK}${JSON.stringify(value)}\n`);
}

/** `undefined` if the input ends, or runs on, with no such line. What follows stays unread. */
export function readLine<Line>(input: Readable): Promise<Line | undefined> {
  return new Promise((resolve) => {
    let text = "";
    const finish = (line?: Line): void => {
      input.off("data", onData).off("close", onClose).pause();
      resolve(line);
    };
    const onClose = (): void => finish();
    const onData = (chunk: Buffer): void => {
      text += chunk.toString("latin1");
      const found = new RegExp(`\n${MARK}(\\{.*\\})\n`).exec(text);
      if (!found) return text.length > MAX_NOISE_BYTES ? finish() : undefined;
      try {
        finish(JSON.parse(Buffer.from(found[1]!, "latin1").toString()) as Line);
      } catch {
        finish();
      }
      input.unshift(Buffer.from(text.slice(found.index + found[0].length), "latin1"));
    };
    if (input.closed) return resolve(undefined);
    input.on("data", onData).on("close", onClose).resume();
  });
}
