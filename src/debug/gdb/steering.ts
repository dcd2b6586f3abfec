// One step of the user's can be several of gdb's: it may land in a library, or be cut short by a
// log point, a new breakpoint or the end of recording. The stack says how to carry on.
import type { Frame, Stack } from "./stack.ts";

export type StepKind = "over" | "into" | "out" | "overInstruction" | "intoInstruction";

export const CONTINUE = "-exec-continue";

const COMMANDS = {
  over: "-exec-next",
  into: "-exec-step",
  overInstruction: "-exec-next-instruction",
  intoInstruction: "-exec-step-instruction",
};

export class Step {
  /** The frame that the user is stepping, which is not the top one inside a library. */
  readonly #origin: Frame | undefined;
  readonly #originDepth: number;
  readonly #isOwn: (frame: Frame) => boolean;

  constructor(
    readonly kind: StepKind,
    readonly thread: number,
    private readonly start: Stack,
  ) {
    if (kind.endsWith("Instruction")) this.#isOwn = () => true;
    else if (start.frames.some(({ path }) => path)) this.#isOwn = ({ path }) => !!path;
    else this.#isOwn = ({ inSharedLibrary, name }) => !inSharedLibrary && name !== "??";
    this.#origin = start.frames.find(this.#isOwn);
    this.#originDepth = start.frames.length - (this.#origin?.level ?? 0);
  }

  /** Whether the step can find its frame again after a halt, which takes a known depth. */
  get resumable(): boolean {
    return this.start.complete;
  }

  get firstCommand(): string {
    const { frames } = this.start;
    const level = this.#origin?.level;
    if (level === undefined) return CONTINUE;
    if (level > 0) return this.#returnTo(frames, level);
    if (this.kind === "out") return this.#returnTo(frames, 1);
    return `${COMMANDS[this.kind]} --thread ${this.thread}`;
  }

  /** Whether ending in the function `name` may mean that the step has just entered it. */
  entered(name: string | undefined): boolean {
    return this.kind === "into" && name !== this.#origin?.name;
  }

  /** What to send next, if anything. `arrived` is whether gdb thinks that its step is over. */
  nextCommand({ frames, complete }: Stack, arrived: boolean): string | undefined {
    const top = frames[0];
    if (!top || (arrived && this.#isOwn(top))) return undefined;
    if (!complete || !this.resumable) {
      return this.#isOwn(top) ? undefined : this.#returnTo(frames, 1);
    }
    const deeper = frames.length - this.#originDepth;
    const leftLibrary = this.kind === "out" && this.#origin?.level !== 0;
    const entering = this.kind.startsWith("into");
    const toLeave = entering ? 0 : deeper + (this.kind === "out" && !leftLibrary ? 1 : 0);
    if (toLeave > 0 || !this.#isOwn(top)) return this.#returnTo(frames, Math.max(toLeave, 1));
    if (this.kind === "out" || deeper !== 0) return undefined;
    const unmoved = this.kind.endsWith("Instruction")
      ? top.address === this.#origin?.address
      : top.line === this.#origin?.line;
    return unmoved ? `${COMMANDS[this.kind]} --thread ${this.thread}` : undefined;
  }

  /** Runs to the user's first frame from `level` on. With none, as past `main`, just runs. */
  #returnTo(frames: readonly Frame[], level: number): string {
    const target = frames.slice(level).find(this.#isOwn);
    return target ? `-exec-finish --thread ${this.thread} --frame ${target.level - 1}` : CONTINUE;
  }
}
