import test from "ava";
import { Text } from "@codemirror/state";
import fc from "fast-check";
import { completionsOf, plainText, signatureOf } from "../../src/language/lsp/answers.ts";
import { BUILT_IN, withDefinitions } from "../../src/language/lsp/definitions.ts";
import { edited, editsIn } from "../../src/language/lsp/edits.ts";
import { OpenFiles } from "../../src/language/lsp/open-files.ts";
import { pathOf, uriOf } from "../../src/language/lsp/positions.ts";
import { messagesIn } from "../../src/language/lsp/reader.ts";

const RUNS = { numRuns: Number(process.env.RUNS ?? 200), seed: Number(process.env.SEED ?? 1) };
const source = fc
  .array(fc.constantFrom("a", "bc ", "\t", "\n", "\n", "😀", "😁", "é", "e\u0301", "語"))
  .map((pieces) => pieces.join(""));
const textOf = (string) => Text.of(string.split("\n"));
const range = (line, from, endLine, to) => ({
  start: { line, character: from },
  end: { line: endLine, character: to },
});

/** Where a position is in a string, counted as a server does. */
function offsetIn(string, { line, character }, encoding) {
  const lines = string.split("\n");
  const start = {
    "utf-8": () => Buffer.from(lines[line]).toString("utf8", 0, character),
    "utf-16": () => lines[line].slice(0, character),
    "utf-32": () => [...lines[line]].slice(0, character).join(""),
  }[encoding]();
  return [...lines.slice(0, line), start].join("\n").length;
}

test("a server that applies our changes has our text, however it counts", (t) => {
  const encodings = fc.constantFrom("utf-8", "utf-16", "utf-32");
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), source), { maxLength: 6 });
  const property = fc.property(encodings, source, edits, (encoding, first, steps) => {
    let [ours, theirs] = [[...first], undefined];
    function notify(_type, { textDocument, contentChanges = [] }) {
      theirs ??= textDocument.text;
      for (const { range: span, text } of contentChanges) {
        const [from, to] = [span.start, span.end].map((at) => offsetIn(theirs, at, encoding));
        theirs = theirs.slice(0, from) + text + theirs.slice(to);
      }
    }
    const files = new OpenFiles({ notify, capabilities: { textDocumentSync: 2 } }, encoding);
    return [[0, 0, ""], ...steps].every(([at, removed, added]) => {
      ours = ours.toSpliced(at % (ours.length + 1), removed, ...added);
      files.send("/a.c", textOf(ours.join("")), "C");
      return theirs === ours.join("");
    });
  });
  t.notThrows(() => fc.assert(property, RUNS));
});

test("a whole new text becomes small edits that give it", (t) => {
  const property = fc.property(source, source, (before, after) => {
    const text = textOf(before);
    const edits = editsIn(text, [{ range: range(0, 0, 999, 0), newText: after }], "utf-16");
    return edited(text, edits, 0, text.length) === after;
  });
  t.notThrows(() => fc.assert(property, RUNS));
});

test("edits that overlap are refused", (t) => {
  const edits = [range(0, 0, 0, 2), range(0, 1, 0, 3)].map((it) => ({ range: it, newText: "" }));
  t.throws(() => editsIn(textOf("abc"), edits, "utf-16"), { message: /overlap/ });
});

async function read(chunks) {
  const messages = [];
  for await (const message of messagesIn(chunks)) messages.push(message);
  return messages;
}

test("messages come whole wherever the stream is cut", async (t) => {
  const property = fc.asyncProperty(
    fc.array(source),
    fc.integer({ min: 1, max: 60 }),
    async (texts, size) => {
      const bodies = texts.map((text) => JSON.stringify({ text }));
      const frames = bodies.map((it) => `Content-Length: ${Buffer.byteLength(it)}\r\n\r\n${it}`);
      const bytes = Buffer.from(`Welcome!\n${frames.join("")}`);
      const chunks = [];
      for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
      return JSON.stringify(await read(chunks)) === `[${bodies.join()}]`;
    },
  );
  await t.notThrowsAsync(fc.assert(property, RUNS));
});

test("a message that is too large, or no JSON, is refused", async (t) => {
  const refusal = (text, message) => t.throwsAsync(read([Buffer.from(text)]), { message });
  await refusal("Content-Length: 99999999999\r\n\r\n", /more than 8 MB/);
  await refusal("Content-Length: 2\r\n\r\n{x", /not valid JSON/);
});

test("odd file names survive as URIs", (t) => {
  for (const name of ["/a b/c#1?.c", "/100%/é😀.c", "/c++/x\n.c"]) t.is(pathOf(uriOf(name)), name);
  t.is(pathOf("jdt://contents/String.class"), undefined);
});

test("a completion that puts the dot back is listed by its name", (t) => {
  const textEdit = { range: range(0, 1, 0, 3), newText: ".length" };
  const items = [{ label: "length", filterText: ".length", textEdit }, { label: "other" }];
  const found = completionsOf(items, textOf("s.l"), { line: 0, column: 3 }, "utf-16");
  t.like(found, [{ label: "length", insert: "length", from: { line: 0, column: 2 } }]);
  t.is(found.length, 1);
});

test("a parameter is found after the ones before it", (t) => {
  const signatures = [{ label: "a(aa, a)", parameters: [{ label: "aa" }, { label: "a" }] }];
  t.deepEqual(signatureOf({ signatures, activeParameter: 1 }).parameter, { from: 6, to: 7 });
});

test("Markdown loses its fences and escapes, but code keeps its backslashes", (t) => {
  const value = "```c\nchar c = '\\'';\n```\nmy\\_name";
  t.is(plainText({ kind: "markdown", value }), "char c = '\\'';\nmy_name");
});

test("a user's servers come first, and change or remove the built-in ones", (t) => {
  const servers = { pylsp: { command: ["~/pylsp"] }, gopls: false };
  const all = withDefinitions(BUILT_IN, { version: 1, servers }, "f");
  t.like(all[0], { name: "pylsp", languages: ["Python"], command: ["~/pylsp"] });
  t.is(all.length, BUILT_IN.length - 1);
  t.throws(() => withDefinitions(BUILT_IN, { version: 2 }, "f"), { message: /only version 1/ });
});
