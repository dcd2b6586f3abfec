import type { RangeMark } from "../documents/api.ts";
import type { SourceLocation } from "./api.ts";
import type { LanguagesContext } from "./context.ts";

const MAX_PLACES = 50;

/** The places that Go Back and Go Forward lead to. They follow edits. */
export class Jumps {
  /** In both, the nearest comes last. */
  readonly back: RangeMark[] = [];
  readonly forward: RangeMark[] = [];

  constructor(private readonly context: LanguagesContext) {}

  async to(target: SourceLocation): Promise<void> {
    await this.#leaveFor(target, this.back);
    for (const mark of this.forward.splice(0)) mark.dispose();
  }

  goBack(): Promise<void> {
    return this.#retrace(this.back, this.forward);
  }

  goForward(): Promise<void> {
    return this.#retrace(this.forward, this.back);
  }

  async #retrace(places: RangeMark[], origins: RangeMark[]): Promise<void> {
    const mark = places.pop();
    mark?.dispose();
    if (mark) await this.#leaveFor({ path: mark.path, ...mark.range.from }, origins);
  }

  async #leaveFor(target: SourceLocation, origins: RangeMark[]): Promise<void> {
    const { documents, tabManager, textEditors } = this.context;
    const { tab, cursor } = textEditors.current ?? {};
    await tabManager.open({ path: target.path, position: target, focus: true });
    if (!tab?.path || !cursor) return;
    origins.push(documents.markRange(tab.path, { from: cursor, to: cursor }));
    if (origins.length > MAX_PLACES) origins.shift()?.dispose();
  }
}
