// `:g` and `:v`. The engine's own recurses once for each line, so it overflows the stack at a few
// thousand, and it gives up at the first line where a `:s` finds nothing.
import { MapMode, type ChangeSet } from "@codemirror/state";
import type { CodeMirrorV, ExFn, ExParams, Vim } from "@replit/codemirror-vim-core";
import { UserError } from "../../../base/errors.ts";
import { checkPattern } from "../../../base/patterns.ts";
import { adapterOf } from "./adapter.ts";
import { interruptibly } from "./budget.ts";
import { separateAddress } from "./line-commands.ts";

const PARTS = /^(!?)\s*\/((?:\\.|[^\\/])*)\/?(.*)$/s;
const ASKS_EACH_TIME = /^\s*s.*\/[a-z]*c[a-z]*$/;

/** Lines still to visit, as distances from the end of the text, which edits above them leave alone. */
class Pending {
  /** The next is last. */
  constructor(private distances: number[]) {}

  next(length: number): number | undefined {
    const distance = this.distances.pop();
    return distance === undefined ? undefined : length - distance;
  }

  map(changes: ChangeSet): void {
    let reach = 0;
    changes.iterChangedRanges((_from, to) => (reach = to));
    const reached: number[] = [];
    while (changes.length - (this.distances.at(-1) ?? -1) < reach) {
      const start = changes.length - this.distances.pop()!;
      const mapped = changes.mapPos(start, 1, MapMode.TrackAfter);
      if (mapped !== null) reached.push(changes.newLength - mapped);
    }
    for (const distance of reached.reverse()) this.distances.push(distance);
  }
}

export function defineGlobal(vim: Vim): void {
  function global(this: { global: ExFn }, editor: CodeMirrorV, params: ExParams): void {
    const [, bang, pattern = "", command] = PARTS.exec(params.argString ?? "") ?? [];
    const cm = adapterOf(editor);
    const state = vim.getVimGlobalState_();
    // A malformed pattern must not leave the last one to choose the lines.
    if (pattern) state.query = undefined;
    // With no command, and no line to look at, the engine's only reads the pattern.
    cm.quietly(() =>
      this.global(editor, { ...params, argString: `/${pattern}/`, line: 2, lineEnd: 1 }),
    );
    const query = state.query as RegExp | undefined;
    if (!query || command === undefined) {
      throw new UserError("That is not :g/pattern/command with a valid pattern.");
    }
    checkPattern(query.source, query.flags);
    const wanted = !bang && !params.commandName.startsWith("v");
    const { doc } = cm;
    const last = Math.min(params.lineEnd ?? params.line ?? Infinity, doc.lines - 1);
    const distances: number[] = [];
    interruptibly(() => {
      for (let number = last; number >= Math.max(0, params.line ?? 0); number--) {
        const { text, from } = doc.line(number + 1);
        if (query.test(text) === wanted) distances.push(doc.length - from);
      }
    });
    if (!command || ASKS_EACH_TIME.test(command)) return this.global(editor, params);
    const pending = new Pending(distances);
    const listener = cm.events.on("edit", (changes) => pending.map(changes));
    try {
      for (let start; (start = pending.next(cm.doc.length)) !== undefined;) {
        cm.setCursor(cm.posFromIndex(start).line, 0);
        cm.quietly(() => vim.handleEx(editor, separateAddress(command)));
      }
    } finally {
      listener.dispose();
    }
  }
  // Under longer names, which leaves the engine's own within reach.
  vim.defineEx("global!", "g", global);
  vim.defineEx("vglobal!", "v", global);
}
