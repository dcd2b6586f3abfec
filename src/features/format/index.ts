import type { ChangeSpec } from "@codemirror/state";
import { within } from "../../base/async.ts";
import { addTo, type Registration } from "../../base/disposable.ts";
import { reasonFor, reportFailure, UserError } from "../../base/errors.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import { diffTexts } from "../../text/files/diff.ts";
import type { TextEditor } from "../editor/api.ts";
import type { Formatter } from "./api.ts";

/** The keys that follow wait no longer than this for a formatter. */
const PROMPT_MS = 250;
/** A save waits no longer than this. */
const SAVE_SECONDS = 3;

export default definePlugin({
  name: "format",
  consumes: ["commands", "menus", "textEditors", "save", "settings", "input", "notify"],
  provides: ["format"],
  setup({ commands, menus, textEditors, save, settings, input, notify }) {
    const formatters: Formatter[] = [];
    const onSave = settings.define({
      key: "editor.formatOnSave",
      title: "Format on save",
      section: "Editor",
      default: false,
      project: true,
    });
    const formatterOf = (language: string): Formatter | undefined =>
      formatters.findLast(({ languages }) =>
        languages.some((each) => each.toLowerCase() === language.toLowerCase()),
      );
    /** A slow formatter lets the user type on. Its result is then dropped. */
    async function patiently<T>(work: Promise<T>): Promise<T> {
      const isPrompt = await within(
        PROMPT_MS,
        work.then(() => true),
      );
      return isPrompt ? work : input.inBackground(work);
    }
    // `current` passes over a text that has no path, for a file that may be out of sight.
    const target = (): TextEditor | undefined => textEditors.focused ?? textEditors.current;

    async function formatCode(language?: string): Promise<void> {
      const editor = target();
      if (!editor) return;
      const name = language ?? editor.session.options.language.name;
      const formatter = formatterOf(name);
      if (!formatter) {
        throw new UserError(`There is no formatter for ${name}.`, {
          hint: "A language server or a plugin can add one.",
        });
      }
      await patiently(apply(formatter, editor));
    }

    /** The file is saved whatever becomes of this. */
    async function formatWhole(formatter: Formatter, editor: TextEditor): Promise<void> {
      const late = new AbortController();
      const work = apply(formatter, editor, { isWhole: true, signal: late.signal });
      const outcome = work.then(
        () => ({ failure: undefined }),
        (error: unknown) => ({ failure: reasonFor(error) }),
      );
      const { failure } = (await patiently(within(SAVE_SECONDS * 1000, outcome))) ?? {
        failure: `The formatter took more than ${SAVE_SECONDS} seconds`,
      };
      late.abort();
      if (failure) notify.info(`${failure}. ${editor.tab.title} is saved as it is.`);
    }

    save.on("beforeSave", ({ tab }) => {
      const editor = onSave.value ? textEditors.of(tab) : undefined;
      const formatter = editor && formatterOf(editor.session.options.language.name);
      return formatter && formatWhole(formatter, editor);
    });

    function addFormatter(formatter: Formatter): Registration {
      const run = (): void => {
        const editor = target();
        if (editor) apply(formatter, editor).catch(reportFailure);
      };
      const item = menus.addEntries("Edit/Format With", 591, () => [
        { label: formatter.title, disabled: !target(), run },
      ]);
      const entry = addTo(formatters, formatter);
      item.whenDisposed(() => entry.dispose());
      return item;
    }

    commands.addCommand({
      name: "formatcode",
      title: "Format Code",
      group: "Editing",
      menu: ["Edit", 590],
      isAvailable: () => formatters.length > 0 && target() !== undefined,
      exec: () => formatCode(),
    });
    return { format: { addFormatter, formatCode } };
  },
});

async function apply(
  formatter: Formatter,
  editor: TextEditor,
  { isWhole = false, signal }: { isWhole?: boolean; signal?: AbortSignal } = {},
): Promise<void> {
  const { doc, selection } = editor.state;
  const empty = isWhole || selection.main.empty;
  const { from, to } = empty ? { from: 0, to: doc.length } : selection.main;
  const text = doc.sliceString(from, to);
  const result = await formatter.format(text, editor);
  if (typeof result !== "string" || result === text || editor.tab.closed || signal?.aborted) return;
  if (editor.state.doc !== doc) {
    throw new UserError("The text changed while it was being formatted.", { hint: "Try again." });
  }
  const insert = editor.state.toText(result.replaceAll("\r\n", "\n"));
  const changes: ChangeSpec[] = [];
  diffTexts(doc.slice(from, to), insert).iterChanges((start, end, _from, _to, inserted) =>
    changes.push({ from: from + start, to: from + end, insert: inserted }),
  );
  editor.dispatch({
    changes,
    selection: empty ? undefined : { anchor: from, head: from + insert.length },
    scrollIntoView: !isWhole,
  });
}
