import { PassThrough } from "node:stream";
import type { DebugLauncher, DebugTarget } from "../workspace/debug-target.ts";
import type { Pty, TerminalSize, Tty, Workspace } from "../workspace/workspace.ts";
import type { ProgramLaunch, OutputListener, Stage } from "./stage.ts";

/** As much as a terminal's own queue takes. */
const MAX_TYPE_AHEAD_BYTES = 4096;
const MAX_KEPT_KEY_BYTES = 1024 * 1024;
const CTRL_C = 3;
const SPACE = 32;

/**
 * One terminal for all of a run: the build's messages, then the program's pty, then the exit code.
 * What is typed before the program starts waits for it.
 */
export class PtyStage implements Stage, Tty {
  readonly output = new PassThrough();
  readonly color = true;
  wasTypedInto = false;
  /** The first has the keyboard. */
  readonly #ptys = new Set<Pty>();
  #typeAhead = Buffer.alloc(0);
  readonly #keys: Buffer[] = [];
  #keyBytes = 0;
  #atLineStart = true;

  constructor(
    private readonly workspace: Workspace,
    private size: TerminalSize,
    private readonly hooks: {
      /** For Ctrl-C while there is no program to take it. */
      readonly interrupt: () => void;
      readonly launchDebugger: DebugLauncher;
      readonly onOutput?: OutputListener;
    },
  ) {}

  get columns(): number {
    return this.size.cols;
  }

  /** All that was typed, unless that is too much to keep. */
  get keys(): Buffer | undefined {
    return this.#keyBytes > MAX_KEPT_KEY_BYTES ? undefined : Buffer.concat(this.#keys);
  }

  say(text: string): void {
    if (text === "") return;
    const lines = this.#atLineStart || this.#ptys.size > 0 ? text : `\n${text}`;
    this.#atLineStart = true;
    if (this.output.writable) this.output.write(lines.replace(/\r?\n/g, "\r\n"));
  }

  async start({ command, args, cwd, env }: ProgramLaunch, onOutput: OutputListener): Promise<Pty> {
    const size = this.size;
    const pty = await this.workspace.proc.pty(command, args, { cwd, env, ...size });
    return this.#attach(pty, size, onOutput);
  }

  async debug(target: DebugTarget, onOutput: OutputListener): Promise<Pty> {
    const size = this.size;
    return this.#attach(await this.hooks.launchDebugger(target, size), size, onOutput);
  }

  write(data: string | Uint8Array): void {
    const bytes = Buffer.from(data);
    // A control key or a terminal's answer is no input.
    this.wasTypedInto ||= (bytes[0] ?? 0) >= SPACE;
    if ((this.#keyBytes += bytes.length) <= MAX_KEPT_KEY_BYTES) this.#keys.push(bytes);
    const [pty] = this.#ptys;
    if (pty) return pty.write(data);
    if (bytes.includes(CTRL_C)) return this.hooks.interrupt();
    this.#typeAhead = Buffer.concat([this.#typeAhead, bytes]).subarray(0, MAX_TYPE_AHEAD_BYTES);
  }

  resize(size: TerminalSize): void {
    this.size = size;
    for (const pty of this.#ptys) pty.resize(size);
  }

  end(): void {
    this.output.end();
  }

  #attach(pty: Pty, startedAt: TerminalSize, onOutput: OutputListener): Pty {
    this.#ptys.add(pty);
    const forget = (): boolean => this.#ptys.delete(pty);
    void pty.exited.then(forget, forget);
    pty.output.pipe(this.output, { end: false });
    pty.output.on("data", (chunk: Buffer) => {
      this.#atLineStart = chunk.at(-1) === 0x0a;
      onOutput(chunk);
      this.hooks.onOutput?.(chunk);
    });
    if (this.size !== startedAt) pty.resize(this.size);
    if (this.#typeAhead.length > 0) pty.write(this.#typeAhead);
    this.#typeAhead = Buffer.alloc(0);
    return pty;
  }
}
