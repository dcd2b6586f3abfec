import {
  ChangeSet,
  type ChangeSpec,
  type EditorSelection,
  type EditorState,
  type Text,
} from "@codemirror/state";
import type { Command } from "../../../text/commands/command.ts";
import { Layout } from "../../../text/layout.ts";
import type { EditSession } from "../../../text/session.ts";

/** Changes that follow each other. Composing equal runs keeps n of them to n log n. */
class ChangeLog {
  readonly #runs: { changes: ChangeSet; count: number }[] = [];

  add(changes: ChangeSet): void {
    let count = 1;
    while (this.#runs.at(-1)?.count === count) {
      changes = this.#runs.pop()!.changes.compose(changes);
      count *= 2;
    }
    this.#runs.push({ changes, count });
  }

  take(): ChangeSet | undefined {
    const sets = this.#runs.splice(0).map(({ changes }) => changes);
    return sets.length > 0 ? sets.reduceRight((later, each) => each.compose(later)) : undefined;
  }
}

/**
 * A command's work, apart from the session. A command makes many small edits; the session gets
 * them as one, or not at all if the command fails.
 */
export class Draft {
  doc: Text;
  selection: EditorSelection;
  #state: EditorState;
  readonly #all = new ChangeLog();
  readonly #sinceState = new ChangeLog();

  constructor(
    private readonly session: EditSession,
    private readonly onChange: (changes: ChangeSet) => void,
  ) {
    this.#state = session.state;
    ({ doc: this.doc, selection: this.selection } = session.state);
  }

  /** Made only when syntax or layout is asked for: most edits need neither. */
  get state(): EditorState {
    const changes = this.#sinceState.take();
    if (changes || !this.selection.eq(this.#state.selection)) {
      this.#state = this.#state.update({ changes, selection: this.selection }).state;
    }
    return this.#state;
  }

  get layout(): Layout {
    return new Layout(this.state, this.session.width);
  }

  edit(spec: ChangeSpec): ChangeSet {
    const changes = ChangeSet.of(spec, this.doc.length, "\n");
    if (changes.empty) return changes;
    this.selection = this.selection.map(changes, 1);
    this.doc = changes.apply(this.doc);
    this.#sinceState.add(changes);
    this.#record(changes);
    return changes;
  }

  run(command: Command): void {
    const { state, layout } = this;
    command({
      state,
      layout,
      height: this.session.height,
      scrollBy: () => {},
      dispatch: (transaction) => {
        this.#state = transaction.state;
        ({ doc: this.doc, selection: this.selection } = transaction.state);
        if (transaction.docChanged) this.#record(transaction.changes);
      },
    });
  }

  commit(): void {
    const { session, selection } = this;
    const changes = this.#all.take();
    if (!changes && selection.eq(session.state.selection)) return;
    session.dispatch(session.state.update({ changes, selection, scrollIntoView: true }));
  }

  #record(changes: ChangeSet): void {
    this.#all.add(changes);
    this.onChange(changes);
  }
}
