import { Registration, type Disposable } from "../../base/disposable.ts";
import type { TerminalSize, Tty } from "../../workspace/workspace.ts";
import type { TerminalView } from "../terminal/api.ts";

/** A window that comes late is shown this much of the output so far. */
const REPLAYED_BYTES = 64 * 1024;
const BUILD_ERROR = /\berror(\[\w+\])?:|undefined reference|multiple definition/i;

/** A run's terminal, in each window that shows it. It has the size of the one last typed in. */
export class RunOutput {
  /** Each with its connection to the program. The one that was typed in last comes last. */
  readonly #views = new Map<TerminalView, Disposable | undefined>();
  /** The latest program, and the same for as long as it takes keys. */
  #shown: Tty | undefined;
  #program: Tty | undefined;
  #folder: string | undefined;
  #recent: Buffer[] = [];
  #recentBytes = 0;

  get viewCount(): number {
    return this.#views.size;
  }

  get size(): TerminalSize {
    return this.#leader?.size ?? { cols: 80, rows: 24 };
  }

  /** Where relative `file:line` references start from. */
  set folder(folder: string) {
    this.#folder = folder;
    for (const view of this.#views.keys()) view.folder = folder;
  }

  add(view: TerminalView): Registration {
    const others = [...this.#views];
    this.#views.clear();
    for (const [each, connection] of [[view, undefined] as const, ...others]) {
      this.#views.set(each, connection);
    }
    view.folder = this.#folder ?? view.folder;
    this.#connect(view);
    if (this.#recent.length > 0) void view.write(Buffer.concat(this.#recent));
    return new Registration(() => {
      this.#views.get(view)?.dispose();
      this.#views.delete(view);
      if (this.#leader) this.#program?.resize(this.size);
    });
  }

  /** Gives the program this view's size, and takes the terminal's answers from it. */
  lead(view: TerminalView): void {
    if (view === this.#leader || !this.#views.has(view)) return;
    const connection = this.#views.get(view);
    this.#views.delete(view);
    this.#views.set(view, connection);
    this.#program?.resize(view.size);
  }

  /** Empties the views and shows a program in them. Resolves when its output has ended. */
  async show(program: Tty): Promise<void> {
    this.#program = this.#shown = program;
    [this.#recent, this.#recentBytes] = [[], 0];
    for (const view of this.#views.keys()) {
      view.reset();
      this.#connect(view);
    }
    // Waiting for the views holds a flood back. Output that is no longer wanted is still drained.
    for await (const chunk of program.output as AsyncIterable<Buffer>) {
      if (this.#shown !== program) continue;
      this.#remember(chunk);
      await Promise.all([...this.#views.keys()].map((view) => view.write(chunk)));
    }
  }

  /** A build's first error is the one to mend, and is often the cause of the others. */
  revealFirstError(program: Tty): void {
    if (program !== this.#shown) return;
    for (const view of this.#views.keys()) view.revealFirst(BUILD_ERROR);
  }

  /** The program takes no more keys. */
  disconnect(program: Tty): void {
    if (program !== this.#program) return;
    this.#program = undefined;
    for (const view of this.#views.keys()) this.#connect(view);
  }

  get #leader(): TerminalView | undefined {
    return [...this.#views.keys()].at(-1);
  }

  #connect(view: TerminalView): void {
    const program = this.#program;
    this.#views.get(view)?.dispose();
    const connection =
      program &&
      view.connect({
        write: (data) => {
          this.lead(view);
          program.write(data);
        },
        reply: (data) => void (view === this.#leader && program.write(data)),
        resize: (size) => void (view === this.#leader && program.resize(size)),
      });
    this.#views.set(view, connection);
  }

  #remember(chunk: Buffer): void {
    this.#recent.push(chunk);
    this.#recentBytes += chunk.length;
    if (this.#recentBytes < 2 * REPLAYED_BYTES) return;
    const all = Buffer.concat(this.#recent).subarray(-REPLAYED_BYTES);
    this.#recent = [all.subarray(all.indexOf("\n") + 1)];
    this.#recentBytes = all.length;
  }
}
