import { ChangeSet, Text } from "@codemirror/state";
import test from "ava";
import fc from "fast-check";
import { TextBuffer } from "../../src/text/buffer.ts";
import { utf8 } from "../../src/text/files/codecs.ts";
import { FileContent } from "../../src/text/files/content.ts";
import { decodeFile } from "../../src/text/files/decode.ts";
import { diffTexts } from "../../src/text/files/diff.ts";
import { encodeFile } from "../../src/text/files/encode.ts";
import { ENCODINGS, loadCodec } from "../../src/text/files/encodings.ts";
import * as journal from "../../src/text/files/journal.ts";

const quick = { seed: 9, numRuns: 200 };
const raw = (source) => Buffer.from(source, "latin1");
const textOf = (source) => Text.of(source.split("\n"));
const joined = (parts, maxLength = 40) =>
  fc.array(fc.constantFrom(...parts), { maxLength, size: "max" }).map((list) => list.join(""));

const AWKWARD = ["\n", "\r", "\r\n", "a", "\0", "\xff\xfe", "\xfe\xff", "\xef\xbb\xbf", "\xc3\xa9"];
const anyBytes = fc
  .array(fc.oneof(fc.constantFrom(...AWKWARD).map(raw), fc.uint8Array({ maxLength: 4 })), {
    maxLength: 30,
    size: "max",
  })
  .map((parts) => Buffer.concat(parts));

function open(bytes, codec) {
  const content = new FileContent(new TextBuffer());
  content.load(decodeFile(bytes, codec));
  return content;
}

const saved = (content) => Buffer.concat(content.encode()).toString("latin1");

function holds(t, property, options = quick) {
  t.notThrows(() => fc.assert(property, options));
}

test("any bytes come back unchanged, in any encoding", async (t) => {
  const codecs = await Promise.all(ENCODINGS.map(({ name }) => loadCodec(name)));
  for (const codec of [undefined, ...codecs]) {
    const property = fc.property(anyBytes, fc.constantFrom(2, 8, Infinity), (bytes, block) => {
      const { text, format } = decodeFile(bytes, codec, block);
      return Buffer.concat(encodeFile(text, format)).equals(bytes);
    });
    holds(t, property, { ...quick, numRuns: codecs.indexOf(codec) < 6 ? 200 : 25 });
  }
});

for (const [title, bytes, encoding, shown] of [
  ["an empty file", "", "UTF-8", ""],
  ["a byte order mark", "\xef\xbb\xbfcaf\xc3\xa9", "UTF-8", "café"],
  ["a stray byte", "caf\xc3\xa9 \xff", "UTF-8", "café \udcff"],
  ["an encoded surrogate", "\xc3\xa9\xed\xb2\x80", "UTF-8", "é\udced\udcb2\udc80"],
  ["Windows text", "\x93caf\xe9\x94\r\n", "Windows-1252", "“café”\n"],
  ["old Mac text", "a\rb\r", "UTF-8", "a\nb\n"],
  ["Notepad's Unicode", "\xff\xfea\0\r\0\n\0\xe9\0", "UTF-16 LE", "a\né"],
  ["UTF-16 with no mark", "\0h\0i\0\n", "UTF-16 BE", "hi\n"],
  ["UTF-16 cut short", "\xff\xfea\0b", "UTF-16 LE", "a"],
  ["a program", "\x7fELF\x02\x01\0\0\r\n", "Binary", "\x7fELF\x02\x01\0\0\r\n"],
]) {
  test(`reads ${title}`, (t) => {
    const { text, format } = decodeFile(raw(bytes));
    t.deepEqual([format.codec.name, text.toString()], [encoding, shown]);
  });
}

test("a character with two spellings keeps the one it had", async (t) => {
  const content = open(raw("\x81\xe0\x87\x90\x82\xa0"), await loadCodec("Shift_JIS"));
  content.buffer.edit({ from: 0, insert: "い" });
  t.is(saved(content), "\x82\xa2\x81\xe0\x87\x90\x82\xa0");
});

test("a character that does not fit is reported with its place", async (t) => {
  for (const name of ["Windows-1252", "Latin-1", "KOI8-R", "Shift_JIS"]) {
    const content = open(raw("one\r\ntwo"), await loadCodec(name));
    content.buffer.edit({ from: 6, insert: "😀" });
    const message = `${name} cannot hold "😀" (U+1F600) at line 2, column 3.`;
    t.throws(() => content.encode(), { message });
  }
});

const anyEdit = fc.tuple(fc.nat(), fc.nat(6), joined(["x", "\n"], 3));

function place([start, size, insert], length) {
  const from = start % (length + 1);
  return { from, to: Math.min(from + size, length), insert };
}

test("mixed line ends survive edits, undo and redo; new lines take the usual one", (t) => {
  const action = fc.oneof(anyEdit, anyEdit, fc.constantFrom("undo", "redo"));
  const file = joined(["a", "b\n", "\r\n", "\rc"]);
  const property = fc.property(file, fc.array(action, { maxLength: 20 }), (source, actions) => {
    const content = open(raw(source));
    const { buffer } = content;
    const usual = { LF: "\n", CRLF: "\r\n", CR: "\r" }[content.format.lineEnd];
    // The model: what each position of the text is written as, at each step of the history.
    const history = [source.match(/\r\n|[^]/g) ?? []];
    return actions.every((action) => {
      if (typeof action === "string") {
        buffer.undoManager[action]();
      } else {
        const units = history[buffer.undoManager.position + 1];
        const { from, to, insert } = place(action, units.length);
        buffer.edit({ from, to, insert }, { group: action[0] % 2 });
        const typed = [...insert].map((c) => (c === "\n" ? usual : c));
        history[buffer.undoManager.position + 1] = units.toSpliced(from, to - from, ...typed);
      }
      return saved(content) === history[buffer.undoManager.position + 1].join("");
    });
  });
  holds(t, property);
});

test("a conversion is one step of the history", (t) => {
  const content = open(raw("\xe9\r\nb\nc\r\n"));
  content.convert({ codec: utf8, lineEnd: "LF", oddBreaks: {} });
  t.true(content.buffer.changed);
  t.is(saved(content), "\xc3\xa9\nb\nc\n");
  content.buffer.undoManager.undo();
  content.buffer.edit({ from: 0, insert: "a" });
  t.is(saved(content), "a\xe9\r\nb\nc\r\n");
});

test("editing the bytes of any file changes just those, and undoes", (t) => {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.uint8Array({ maxLength: 2 }));
  const property = fc.property(anyBytes, edit, (bytes, edit) => {
    const content = open(bytes);
    const { from, to, insert } = place(edit, bytes.length);
    content.replaceBytes(from, to, Buffer.from(insert));
    const expected = Buffer.concat([bytes.subarray(0, from), insert, bytes.subarray(to)]);
    const edited = content.readBytes(0, content.byteLength);
    content.buffer.undoManager.undo();
    return edited.equals(expected) && saved(content) === bytes.toString("latin1");
  });
  holds(t, property);
});

test("text that is decoded on demand behaves as any other", (t) => {
  const file = joined(["word", "é", "\n", "\n", "\r\n"], 1500).map((source) => Buffer.from(source));
  const blocks = fc.constantFrom(2, 50, 400);
  const property = fc.property(file, blocks, fc.array(anyEdit), (bytes, block, edits) => {
    let lazy = decodeFile(bytes, utf8, block).text;
    let plain = decodeFile(bytes, utf8).text;
    const format = { codec: utf8, lineEnd: block === 2 ? "CRLF" : "LF", oddBreaks: {} };
    return edits.every((edit) => {
      const changes = ChangeSet.of(place(edit, plain.length), plain.length);
      [lazy, plain] = [changes.apply(lazy), changes.apply(plain)];
      const facts = (text) => {
        const { number, from } = text.lineAt(edit[0] % (text.length + 1));
        const written = Buffer.concat(encodeFile(text, format));
        return [text.lines, text.length, number, from, ...text.iter(-1), written].join("|");
      };
      return facts(lazy) === facts(plain);
    });
  });
  holds(t, property, { ...quick, numRuns: 40 });
});

test("a diff leads from one text to the other, and keeps places by their lines", (t) => {
  const text = joined(["a", "b", "cc", "\n", "\n"]).map(textOf);
  const property = fc.property(text, text, (a, b) => diffTexts(a, b).apply(a).eq(b));
  holds(t, property);
  const changes = diffTexts(textOf("one\ntwo\nthree"), textOf("zero\n1\ntwo\n3"));
  t.is(changes.mapPos("one\nt".length), "zero\n1\nt".length);
});

test("a journal cut off anywhere gives back every whole record", async (t) => {
  const { format } = decodeFile(raw("\xe9\r\n\n\r\n"));
  const header = journal.headerRecord({ path: "/a", snapshot: ["é", "", "", ""] });
  const start = header + journal.formatRecord(format);
  const edit = journal.editRecord(ChangeSet.of({ from: 0, insert: "\udcff\n" }, 4));
  for (let kept = 0; kept <= edit.length; kept++) {
    const found = await journal.replay(journal.parseJournal(start + edit.slice(0, kept)));
    const bytes = Buffer.concat(encodeFile(found.text, found.format)).toString("latin1");
    t.is(bytes, `${kept < edit.length - 1 ? "" : "\xff\r\n"}\xe9\r\n\n\r\n`);
  }
  t.throws(() => journal.parseJournal(header.slice(0, 20)), { message: /damaged/ });
  t.throws(() => journal.parseJournal('{"version":2}'), { message: /newer/ });
});

test("the journal of a large file is never applied to other content", async (t) => {
  const header = journal.headerRecord({ path: "/a", disk: { fingerprint: "", encoding: "UTF-8" } });
  const edit = journal.editRecord(ChangeSet.of({ from: 1, insert: "typed" }, 3));
  const found = journal.parseJournal(header + edit);
  t.is((await journal.replay(found, decodeFile(raw("abc")))).text.toString(), "atypedbc");
  t.is(await journal.replay(found), undefined);
  t.is(journal.salvage(found).toString(), "typed");
});
