import test from "ava";
import { graphemes, printable, textWidth, truncate, wrap } from "../../src/base/graphemes.ts";

test("widths count cells, not code units", (t) => {
  const widths = ["abc", "漢字", "e\u0301", "😀", "👩‍👩‍👧", "🇳🇱", "❤️", "─▶", "\x1b"].map(textWidth);
  t.deepEqual(widths, [3, 4, 1, 2, 2, 2, 2, 2, 1]);
});

test("marks stay with their letter", (t) => {
  t.deepEqual(graphemes("ne\u0301é"), ["n", "e\u0301", "é"]);
});

test("truncating never splits a wide character", (t) => {
  t.is(truncate("漢字漢字", 4), "漢…");
  t.is(truncate("/home/lab3", 5, "start"), "…lab3");
});

test("wrapping breaks at spaces, and inside a word that is too long", (t) => {
  t.deepEqual(wrap("one two three\n\nabcdefghij", 7), ["one two", "three", "", "abcdefg", "hij"]);
});

test("escapes in a name print as symbols", (t) => {
  t.is(printable("a\x1b[2J\x9b\n"), "a␛[2J\ufffd\n");
});
