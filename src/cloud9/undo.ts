// A document's `undoManager`, with the calls that read and replace its whole history.
import { ChangeSet } from "@codemirror/state";
import { isRecord } from "../base/values.ts";
import type { Document } from "../features/tabs/api.ts";
import type { UndoItem, UndoStep } from "../text/undo-stack.ts";
import type { Context } from "./context.ts";
import { extend, unsupported } from "./objects.ts";
import { createEvents, only, relayOf } from "./plugin.ts";

interface UndoState {
  readonly mark: number;
  readonly position: number;
  readonly stack: readonly unknown[];
}

type Item = UndoItem & { getState?(): unknown };
type Step = Pick<UndoStep, "changes" | "item">;

const NATIVE_METHODS = [
  "add",
  "undo",
  "redo",
  "canUndo",
  "canRedo",
  "bookmark",
  "isAtBookmark",
  "reset",
] as const;

/** An edit of the text has a form of tty9's, which only `setState` reads. */
function stateOf({ changes, item }: Step): unknown {
  return item ? ((item as Item).getState?.() ?? item) : { $changes: changes.toJSON() as unknown };
}

export function undoManagerOf(context: Context, document: Document): object {
  const history = document.undoManager;
  const fromHistory = relayOf(history);
  const { api, emit } = createEvents(
    context,
    only(context, "UndoManager", "change itemFind", (name, listener) =>
      name === "change" ? fromHistory(name, listener) : undefined,
    ),
  );

  /** As in Cloud9, the plugin makes an item of its state only when that is undone or redone. */
  function itemOf(state: unknown): Item {
    if (isRecord(state) && typeof state.undo === "function") return state as unknown as Item;
    let found: Item | undefined;
    const find = (): Item => {
      found ??= emit("itemFind", { state }) as Item | undefined;
      if (!found?.undo) throw new Error("No listener of itemFind gave an item for an undo state");
      return found;
    };
    return {
      undo: () => find().undo(),
      redo: () => find().redo(),
      getState: () => found?.getState?.() ?? state,
    };
  }

  /** `states` lead away from the present text. */
  function stepsOf(states: readonly unknown[]): Step[] {
    let { length } = document.buffer.text;
    return states.map((state) => {
      if (!isRecord(state) || !state.$changes) {
        return { changes: ChangeSet.empty(length), item: itemOf(state) };
      }
      const changes = ChangeSet.fromJSON(state.$changes);
      if (changes.length !== length) throw new Error("undoManager.setState: it is of another text");
      length = changes.newLength;
      return { changes };
    });
  }

  function setState(state?: UndoState | null): void {
    if (!state?.stack.length) return history.reset();
    const { stack, position, mark } = state;
    history.restore(
      stepsOf(stack.slice(0, position + 1).reverse()),
      stepsOf(stack.slice(position + 1)),
    );
    history.bookmark(mark);
  }

  return extend(api, {
    ...Object.fromEntries(NATIVE_METHODS.map((name) => [name, history[name].bind(history)])),
    ...unsupported("undoManager", "remove"),
    get length() {
      return history.length;
    },
    get position() {
      return history.position;
    },
    item(index: number) {
      const step = history.steps[index];
      return step ? (step.item ?? stateOf(step)) : null;
    },
    getState: (): UndoState => ({
      mark: history.positionOf(document.buffer.savedRevision) ?? -2,
      position: history.position,
      stack: history.steps.map(stateOf),
    }),
    setState,
    clearUndo: () => history.forget("undo"),
    clearRedo: () => history.forget("redo"),
  });
}
