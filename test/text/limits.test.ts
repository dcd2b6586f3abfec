import { EditorSelection } from "@codemirror/state";
import test from "ava";
import fc from "fast-check";
import { editRanges } from "../../src/text/commands/command.ts";
import { deleteWordBackward } from "../../src/text/commands/deletion.ts";
import { Search } from "../../src/text/search.ts";
import { check, open } from "./marked.ts";

test("editing at many cursors gives what CodeMirror's slower way does", (t) => {
  const parts = fc.array(fc.constantFrom("ab|cd", "x«yz»w", "»q«r\n"), { minLength: 1 });
  const property = fc.property(parts, fc.stringOf(fc.constantFrom("a", "\n")), (marked, insert) => {
    const { state } = open(marked.join(" "));
    const edit = ({ from, to }) => ({
      changes: { from, to, insert },
      range: EditorSelection.range(from, from + insert.length),
    });
    const [ours, theirs] = [editRanges(state, edit), state.changeByRange(edit)];
    t.is(ours.changes.apply(state.doc).toString(), theirs.changes.apply(state.doc).toString());
    t.deepEqual(ours.selection.toJSON(), theirs.selection.toJSON());
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
  check(t, "x ab|cd|ef y|", deleteWordBackward, "x |ef |");
  check(t, "|\n|", "f(a)", "f(a)|\nf(a)|");
});

test("a pattern that V8 would take minutes to compile is refused", (t) => {
  const search = (pattern) => new Search({ pattern, regex: true });
  t.throws(() => search(`${"(?:|)".repeat(150)}b`), { message: /too intricate/ });
  t.throws(() => search("a".repeat(2001)), { message: /over 2000 characters/ });
  t.is(search(String.raw`\p{Lu}\w+`).matchesIn(open("a Éa").state.doc, 0, 4).length, 1);
});
