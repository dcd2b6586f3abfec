import { Delay } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import type { SessionServices } from "../../kernel/plugin.ts";
import { isHeader, isSource } from "../../run/c/layout.ts";
import { encodeFile } from "../../text/files/encode.ts";

/** Longer than the pause before a check, whose result the user sees and so wants first. */
const PAUSE_MS = 500;

const isCode = (path: string | undefined): path is string =>
  path !== undefined && (isSource(path) || isHeader(path));

/** Builds the last program again whenever the user pauses after an edit of C or C++. */
export class AheadBuilder extends Owner {
  readonly #pause = this.own(new Delay(PAUSE_MS, () => this.#build()));
  #work: AbortController | undefined;

  constructor(
    private readonly services: Pick<SessionServices, "workspace" | "documents" | "run">,
    private readonly setting: { readonly value: boolean },
  ) {
    super();
    const { documents, run } = services;
    this.own(documents.on("change", ({ document }) => isCode(document.path) && this.#postpone()));
    // A save may trim spaces, or end the last line.
    this.own(documents.on("save", ({ path }) => isCode(path) && this.#pause.request()));
    this.own(run.on("starting", () => this.#pause.dispose()));
    this.onDispose(() => this.#work?.abort());
  }

  #postpone(): void {
    this.#work?.abort();
    this.#work = undefined;
    this.#pause.restart();
  }

  async #build(): Promise<void> {
    const { workspace, documents } = this.services;
    if (!this.setting.value || !workspace.connected) return;
    this.#work?.abort();
    const { signal } = (this.#work = new AbortController());
    try {
      const { buildAhead } = await import("../../run/c/ahead.ts");
      const unsaved = documents.all.flatMap(({ path, changed, text, content }) =>
        changed && isCode(path)
          ? [[path, Buffer.concat(encodeFile(text, content.format))] as const]
          : [],
      );
      await buildAhead(workspace, Object.fromEntries(unsaved), signal);
    } catch {
      // Nobody asked for this build. If its obstacle lasts, the next run names it.
    }
  }
}
