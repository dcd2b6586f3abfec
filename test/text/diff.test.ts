import test from "ava";
import fc from "fast-check";
import { Text } from "@codemirror/state";
import { diffTexts } from "../../src/text/files/diff.ts";
import { lineMapper } from "../../src/text/map-lines.ts";

const textOf = (text) => Text.of(text.split("\n"));

const BEFORE = `int main(void)
{
  int i=0;
  if (i)
  {
    i++;
  }
  else
  {
    i++;
  }
  while(i<3) { puts("x");
  i++; }
  return 0;
}`;
const AFTER = `int main(void) {
    int i = 0;
    if (i) {
        i++;
    } else {
        i++;
    }
    while (i < 3) {
        puts("x");
        i++;
    }
    return 0;
}`;

test("formatting that moves braces leaves each line on its own statement", (t) => {
  const [before, after] = [textOf(BEFORE), textOf(AFTER)];
  const map = lineMapper(diffTexts(before, after), before, after);
  t.deepEqual([2, 3, 5, 9, 11, 12, 13].map(map), [1, 2, 3, 5, 7, 9, 11]);
});

test("formatting changes only white space", (t) => {
  const touched = [];
  diffTexts(textOf(BEFORE), textOf(AFTER)).iterChanges((from, to, _from, _to, inserted) =>
    touched.push(BEFORE.slice(from, to), inserted.toString()),
  );
  t.is(touched.join("").trim(), "");
});

test("no change begins or ends inside an emoji", (t) => {
  // The first two share their first half, and the first and the last their second.
  const piece = fc.constantFrom("😀", "😁", "\u{1f200}", "a", "\n");
  const text = fc.array(piece, { maxLength: 5 }).map((all) => textOf(all.join("")));
  const property = fc.property(text, text, (a, b) => {
    const parts = [];
    diffTexts(a, b).iterChanges((from, to, _from, _to, insert) => {
      parts.push(a.sliceString(0, from), a.sliceString(to), String(insert));
    });
    return parts.every((part) => part.isWellFormed());
  });
  t.notThrows(() => fc.assert(property, { seed: 2, numRuns: 500 }));
});

test("the changes always give the new text", (t) => {
  const piece = fc.constantFrom("a", "bb", "x1", " ", "  ", "\t", "\n", "\n", "{", "}", ";", "😀");
  const text = fc.array(piece, { maxLength: 60, size: "max" }).map((all) => textOf(all.join("")));
  const property = fc.property(text, text, (a, b) => diffTexts(a, b).apply(a).eq(b));
  t.notThrows(() => fc.assert(property, { seed: 2, numRuns: 2000 }));
});
