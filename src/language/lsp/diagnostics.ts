// A server's diagnostics, as problems. clangd's get the explanations that a build's have.
import type { Text } from "@codemirror/state";
import * as lsp from "vscode-languageserver-protocol/node";
import { Aftermath } from "../../run/diagnostics/build/aftermath.ts";
import { explain } from "../../run/diagnostics/build/explain.ts";
import { fixIn, type Repair } from "../../run/diagnostics/build/repairs.ts";
import type { SourcePlace } from "../../run/problem.ts";
import type { TextRange } from "../../text/positions.ts";
import type { Encoding } from "./definitions.ts";
import { editsByPath, editsIn, type FileEdit } from "./edits.ts";
import { fromServer, pathOf } from "./positions.ts";

/** One more than a collection lists, so that it can say that there are more. */
const MAX_DIAGNOSTICS = 501;
const MAX_EXPLAINED = 20;
const MAX_RELATED = 8;
const MAX_MESSAGE = 500;
const UNTIL_BUILT = "Nothing else is checked. If a build finds the header, clangd will too.";
const SEVERITIES = { 1: "error", 2: "warning", 3: "info", 4: "info" } as const;

export interface ServerProblem {
  readonly severity: "error" | "warning" | "info";
  readonly message: string;
  readonly range: TextRange;
  readonly explanation?: string;
  readonly related: readonly { readonly label: string; readonly place: SourcePlace }[];
  readonly fixes: readonly { readonly label: string; readonly edits: readonly FileEdit[] }[];
}

interface Subject {
  readonly path: string;
  readonly text: Text;
  readonly encoding: Encoding;
}

/** Hints are for fading text. A flag that only gcc knows is no mistake of the user's. */
export function isListed(diagnostic: unknown): diagnostic is lsp.Diagnostic {
  return (
    lsp.Diagnostic.is(diagnostic) &&
    diagnostic.severity !== lsp.DiagnosticSeverity.Hint &&
    !/^(drv_|-W(unknown-warning-option|ignored-optimization))/.test(String(diagnostic.code))
  );
}

export function problemsOf(all: readonly lsp.Diagnostic[], subject: Subject): ServerProblem[] {
  return all.slice(0, MAX_DIAGNOSTICS).map((diagnostic) => {
    const { path, text, encoding } = subject;
    const { message, source, severity = 1, relatedInformation } = diagnostic;
    const { start, end } = diagnostic.range;
    // pylsp passes on the starts that Python's syntax tree has, and those count bytes.
    const from = fromServer(text, start, source === "pyflakes" ? "utf-8" : encoding);
    const [first = "", ...rest] = (typeof message === "string" ? message : message.value)
      .slice(0, MAX_MESSAGE)
      .trim()
      .split("\n");
    const related = (relatedInformation ?? []).slice(0, MAX_RELATED).flatMap((note) => {
      const file = pathOf(note.location.uri);
      const at = fromServer(file === path ? text : undefined, note.location.range.start, encoding);
      return file
        ? [{ label: note.message.slice(0, MAX_MESSAGE), place: { path: file, ...at } }]
        : [];
    });
    return {
      severity: SEVERITIES[severity] ?? "error",
      message: first.replace(/ \(fix(es)? available\)$/, ""),
      explanation: rest.join(" ").replace(/\s+/g, " ").trim() || undefined,
      range: { from, to: fromServer(text, end, encoding) },
      related,
      fixes: fixesOf(diagnostic, subject),
    };
  });
}

/** Only those that edit the file itself: the server may know an older text of any other. */
function fixesOf(
  diagnostic: lsp.Diagnostic,
  { path, text, encoding }: Subject,
): ServerProblem["fixes"] {
  const { codeActions = [] } = diagnostic as { codeActions?: lsp.CodeAction[] };
  return codeActions.flatMap(({ title, edit = {} }) => {
    const files = editsByPath(edit);
    const own = files.size === 1 && files.get(path);
    return own ? [{ label: title, edits: editsIn(text, own.edits, encoding) }] : [];
  });
}

/**
 * For a file whose flags are not known. A header may be missing only for that reason, and all that
 * clangd says without it is unsound.
 */
export function untilBuilt(problems: readonly ServerProblem[]): readonly ServerProblem[] {
  const missing = problems.filter(({ message }) => message.endsWith(" file not found"));
  const doubted = missing.map((problem): ServerProblem => {
    const explanation = [problem.explanation, UNTIL_BUILT].filter(Boolean).join(" ");
    return { ...problem, severity: "warning", explanation };
  });
  return doubted.length > 0 ? doubted : problems;
}

/** clangd words its messages as clang does, but for their first capital. */
export function withExplanations(
  problems: readonly ServerProblem[],
  { path, text }: Subject,
  isCpp: boolean,
): ServerProblem[] {
  const asClang = (message: string): string =>
    message.replace(/^[A-Z](?![A-Z])/, (it) => it.toLowerCase());
  const lines = problems.length > 0 ? text.toJSON() : [];
  const aftermath = new Aftermath();
  return problems.map((problem, index) => {
    const { severity, range, related } = problem;
    if (severity === "info" || index >= MAX_EXPLAINED) return problem;
    const place = { file: path, line: range.from.line + 1 };
    const heard = { severity, text: asClang(problem.message), place };
    const fixes: ServerProblem["fixes"][number][] = [];
    const offer = (repair: Repair): void => void fixes.push(fixIn(path, repair));
    const explanation = explain(
      {
        ...{ ...heard, tool: "compiler", isCpp },
        ...{ folders: [], inFunction: undefined, includers: [] },
        notes: related.map(({ label }) => ({ text: asClang(label) })),
        follows: aftermath.add(heard, [], isCpp),
      },
      { place: { path, ...range.from }, lines, related, offer },
    );
    // Our own repair does what the explanation says. The compiler's may do otherwise.
    return {
      ...problem,
      explanation: explanation ?? problem.explanation,
      fixes: fixes[0] ? [fixes[0]] : problem.fixes,
    };
  });
}
