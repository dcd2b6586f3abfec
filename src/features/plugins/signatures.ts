// What the services' methods take. Each keeps its arguments for later, when a mistake in them would
// fail far from the plugin that made it.
import path from "node:path";
import { terminalTheme } from "../../../widgets/theme.ts";
import { comparePositions, type TextEdit } from "../../text/positions.ts";
import { callback, fields, is, listOf, oneOf, optional, text, type Shape } from "./shapes.ts";
import type { Signature, Signatures } from "./signature.ts";
import { menuEntry, tab, WORKBENCH } from "./signatures-workbench.ts";
import { eventOf, languageNames, lookName } from "./unknown-names.ts";

const absolute = is("an absolute path", (it) => typeof it === "string" && path.isAbsolute(it));
const normal = is("a path with no ., .. or // in it", (it) => path.normalize(String(it)) === it);
/** Files are told apart by their paths, so each must have only one spelling. */
const file: Shape = (value, name) => [absolute, normal].forEach((shape) => shape(value, name));
const index = is("a whole number from 0", (it) => Number.isInteger(it) && Number(it) >= 0);
const look = optional(
  is(
    "a role of the theme",
    (it) => typeof it === "number" || Object.hasOwn(terminalTheme, String(it)),
  ),
);
const position = fields({ line: index, column: index });
const range = { from: position, to: position };
const place = fields({ path: file, line: index, column: optional(index) });
const languages = optional(languageNames);

const sign: Shape = (value, name) => {
  fields({ text })(value, name);
  fields("lane" in (value as object) ? { lane: text } : { column: oneOf(0, 1) })(value, name);
};
const decoration = fields({
  sign: optional(sign),
  look: lookName,
  note: optional(listOf(fields({ text, look: lookName }))),
});

function editsIn(pathShape: Shape): Shape {
  return (value, name) => {
    listOf(fields({ ...range, text, path: pathShape }))(value, name);
    const edits = (value as TextEdit[]).map(({ path, from, to }, index) => {
      const [start = from, end = to] = [from, to].sort(comparePositions);
      return { path, start, end, index };
    });
    edits.sort((a, b) => comparePositions(a.start, b.start) || comparePositions(a.end, b.end));
    const latest = new Map<string, (typeof edits)[number]>();
    for (const edit of edits) {
      const before = latest.get(edit.path);
      if (before && comparePositions(edit.start, before.end) < 0) {
        throw new RangeError(`${name}[${edit.index}] overlaps edits[${before.index}]`);
      }
      latest.set(edit.path, edit);
    }
  };
}

const diagnostic = fields({
  severity: oneOf("error", "warning", "info"),
  message: text,
  range: fields(range),
  explanation: optional(text),
  related: optional(listOf(fields({ label: text, place }))),
  fixes: optional(listOf(fields({ label: text, edits: editsIn(optional(file)) }))),
});

const completion = fields({
  label: text,
  detail: optional(text),
  documentation: optional(text),
  insert: optional(text),
  snippet: optional(text),
  edits: optional(editsIn(optional(file))),
  from: optional(position),
  apply: optional(callback),
});

const symbol: Shape = (value, name) => {
  place(value, name);
  fields({ name: text, kind: text, container: optional(text) })(value, name);
};
const callSignature = fields({
  label: text,
  parameter: optional(fields({ from: index, to: index })),
});
const action = fields({ label: text, edits: optional(editsIn(file)), run: optional(callback) });

/** Of a method that adds a language provider, whose `method` gives `answer` or nothing. */
function provider(method: string, answer: Shape): Signature {
  const tier = optional(oneOf("primary", "fallback"));
  const triggerCharacters = optional(listOf(text));
  return {
    takes: { provider: fields({ languages, tier, triggerCharacters, [method]: callback }) },
    answers: { [method]: optional(answer) },
  };
}

/** Of every service and object. */
export function listenersOf(name: string): Signatures {
  const signature = { takes: { event: eventOf(name), listener: callback } };
  return { on: signature, once: signature };
}

export const SIGNATURES: Readonly<Record<string, Signatures | undefined>> = {
  ...WORKBENCH,
  documents: {
    find: { takes: { path: file } },
    open: { takes: { path: file } },
    edit: {
      takes: { edits: editsIn(file), label: optional(text) },
    },
    markLine: { takes: { path: file, line: index, decoration } },
    markRange: {
      takes: { path: file, range: fields(range), decoration: optional(fields({ look })) },
    },
  },
  diagnostics: {
    of: { takes: { path: file } },
    createCollection: {
      takes: { owner: is("a name of your own", (it) => typeof it === "string" && it !== "run") },
      gives: { set: { takes: { path: file, diagnostics: listOf(diagnostic) } } },
    },
  },
  languages: {
    addCompletionProvider: provider("complete", listOf(completion)),
    addHoverProvider: provider("hover", text),
    addDefinitionProvider: provider("define", listOf(place)),
    addReferenceProvider: provider("references", listOf(place)),
    addDocumentSymbolProvider: provider("symbols", listOf(symbol)),
    addProjectSymbolProvider: provider("search", listOf(symbol)),
    addSignatureProvider: provider("signature", callSignature),
    addRenameProvider: provider("rename", editsIn(file)),
    addCodeActionProvider: provider("actions", listOf(action)),
  },
  fileTree: {
    reveal: { takes: { path: file } },
    decorate: { takes: { path: file, decoration: fields({ badge: optional(text), look }) } },
    addMenuEntries: { takes: { entriesFor: callback }, lists: { entriesFor: menuEntry } },
  },
  textEditors: {
    markLine: {
      takes: { path: optional(text), line: optional(is("a number", Number.isFinite)), decoration },
    },
    of: { takes: { tab: optional(tab) } },
    interceptKeys: { takes: { interceptor: callback } },
  },
  storage: { get: { takes: { key: text } }, set: { takes: { key: text } } },
};
