// Text with its selection marked: `|` is a cursor, and `«` to `»` a selection with its head at `»`.
import { EditorSelection, Text } from "@codemirror/state";
import { TextBuffer } from "../../src/text/buffer.ts";
import { indent } from "../../src/text/commands/lines.ts";
import { insertNewline, typeText } from "../../src/text/commands/typing.ts";
import { EditSession } from "../../src/text/session.ts";
import { LANGUAGES, languageNamed } from "../../src/text/syntax/languages.ts";
import { loadMode } from "../../src/text/syntax/modes.ts";

const modes = new Map();
for (const language of LANGUAGES) modes.set(language, await loadMode(language));

export function sessionOn(text, { language: name = "C", ...options } = {}) {
  const buffer = new TextBuffer();
  buffer.load(Text.of(text.split("\n")));
  const language = languageNamed(name);
  return new EditSession(buffer, { language, mode: modes.get(language), ...options });
}

export function open(marked, options) {
  const ranges = [];
  const ends = {};
  let text = "";
  for (const character of marked) {
    if (character === "|") ranges.push(EditorSelection.cursor(text.length));
    else if ("«»".includes(character)) ends[character] = text.length;
    else text += character;
    if ("«" in ends && "»" in ends) {
      ranges.push(EditorSelection.range(ends["«"], ends["»"]));
      delete ends["«"];
      delete ends["»"];
    }
  }
  const session = sessionOn(text, options);
  if (ranges.length > 0) {
    session.dispatch(session.state.update({ selection: EditorSelection.create(ranges) }));
  }
  return session;
}

export function show({ state }) {
  let text = state.doc.toString();
  for (const { from, to, empty, head } of state.selection.ranges.toReversed()) {
    const [before, after] = empty ? ["|", ""] : head === to ? "«»" : "»«";
    text = text.slice(0, from) + before + text.slice(from, to) + after + text.slice(to);
  }
  return text;
}

/** A step is a command, or a string to type key by key. */
export function perform(session, ...steps) {
  const keys = { "\n": insertNewline, "\t": indent };
  for (const step of steps) {
    if (typeof step !== "string") session.run(step);
    else for (const key of step) session.run(keys[key] ?? typeText(key));
  }
  return session;
}

export function check(t, before, steps, after, options) {
  t.is(show(perform(open(before, options), ...[steps].flat())), after, before);
}
