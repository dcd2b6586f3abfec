// Our end of a supervisor. It answers requests in order, one at a time.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { getSystemErrorName } from "node:util";
import { type Deferred, deferred } from "../../base/async.ts";
import { reasonFor } from "../../base/errors.ts";
import { decodeFields, encodeFields, type Field, messageSize } from "./fields.ts";
import { MachineFault } from "./sandbox.ts";

export class Connection {
  fault: MachineFault | undefined;
  /** How many have been sent. */
  requests = 0;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #waiting: Deferred<Buffer[]>[] = [];
  readonly #ended = deferred();
  #chunks: Buffer[] = [];
  #received = 0;

  constructor([command = "", ...args]: readonly string[]) {
    // In a group of its own, Ctrl-C cannot end it before we have heard of that.
    const child = (this.#child = spawn(command, args, { cwd: "/", env: {}, detached: true }));
    let complaint = "";
    const end = (why: string): void => {
      this.fail(`The sandbox ended: ${why}.`);
      this.#ended.resolve();
    };
    child.on("error", (error) => end(reasonFor(error)));
    child.on("close", (code, signal) => end(complaint.trim() || (signal ?? `code ${code}`)));
    child.stdin?.on("error", () => {});
    child.stderr?.on("data", (data) => (complaint += data));
    child.stdout?.on("data", (data: Buffer) => this.#receive(data));
  }

  /** A refusal has the `code` of its errno. */
  async ask(...request: Field[]): Promise<Buffer[]> {
    if (this.fault) throw this.fault;
    const reply = deferred<Buffer[]>();
    this.#waiting.push(reply);
    this.requests++;
    this.#child.stdin.write(encodeFields(request));
    const [errno, ...fields] = await reply.promise;
    if (String(errno) === "0") return fields;
    const code = getSystemErrorName(-Number(String(errno)));
    throw Object.assign(new Error(`${code}: ${String(request[0])} failed`), { code });
  }

  /** Ends the sandbox. Every request fails from now on. */
  fail(message: string): MachineFault {
    this.fault ??= new MachineFault(message);
    // An idle supervisor ends with its input, and bubblewrap then collects its usage.
    if (this.#waiting.length > 0) this.#child.kill("SIGKILL");
    else this.#child.stdin?.end();
    for (const reply of this.#waiting.splice(0)) reply.reject(this.fault);
    return this.fault;
  }

  close(): Promise<void> {
    this.fail("The sandbox was closed.");
    return this.#ended.promise;
  }

  #receive(data: Buffer): void {
    this.#chunks.push(data);
    this.#received += data.length;
    while (this.#received >= 4) {
      const size = messageSize(Buffer.concat(this.#chunks, 4));
      if (this.#received < size) return;
      const all = this.#chunks.length === 1 ? this.#chunks[0]! : Buffer.concat(this.#chunks);
      this.#received -= size;
      this.#chunks = this.#received > 0 ? [all.subarray(size)] : [];
      this.#waiting.shift()?.resolve(decodeFields(all.subarray(0, size)));
    }
  }
}
