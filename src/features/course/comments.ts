// Shows a teacher's comments beside the lines that they are about.
import path from "node:path";
import { isWithin } from "../../base/paths.ts";
import { decodeText } from "../../base/text-file.ts";
import type { Feedback } from "../../course/grading/feedback.ts";
import type { SessionServices } from "../../kernel/plugin.ts";
import type { Diagnostic, DiagnosticCollection } from "../problems/api.ts";

type Comment = Feedback["comments"][number];

const MAX_FILE_BYTES = 16 * 1024 * 1024;
/** A longer first line would be cut as a message, so it goes in the explanation. */
const MAX_MESSAGE = 140;

export async function showComments(
  { workspace, documents }: Pick<SessionServices, "workspace" | "documents">,
  collection: DiagnosticCollection,
  folder: string,
  comments: readonly Comment[],
): Promise<void> {
  for (const name of new Set(comments.map(({ file }) => file))) {
    const file = path.resolve(folder, name);
    if (!isWithin(folder, file)) continue;
    const open = documents.find(file);
    await open?.loaded.catch(() => {});
    const text = open
      ? String(open.text)
      : await workspace.fs.readFile(file, { maxBytes: MAX_FILE_BYTES }).then(decodeText, () => "");
    const lines = text.split(/\r\n?|\n/);
    const own = comments.filter((comment) => comment.file === name);
    collection.set(
      file,
      own.map((comment) => toDiagnostic(comment, lines)),
    );
  }
}

/** The student may have edited the file since. The nearest line with the same code is then meant. */
export function findLine({ line, code }: Comment, lines: readonly string[]): number | undefined {
  const same = lines.flatMap((text, at) => (text.trim() === code.trim() ? at : []));
  return same.sort((a, b) => Math.abs(a - line) - Math.abs(b - line))[0];
}

function toDiagnostic(comment: Comment, lines: readonly string[]): Diagnostic {
  const found = findLine(comment, lines);
  const line = found ?? Math.min(comment.line, lines.length - 1);
  const [first = "", ...rest] = comment.text.trim().split("\n");
  const isShort = first.length <= MAX_MESSAGE;
  const explanation = [
    ...(isShort ? rest : [first, ...rest]),
    ...(found === undefined
      ? [`This was about a line that has changed: ${comment.code.trim()}`]
      : []),
  ];
  const text = lines[line] ?? "";
  return {
    severity: "info",
    message: isShort ? `Teacher: ${first}` : "Your teacher's comment",
    explanation: explanation.join("\n") || undefined,
    range: {
      from: { line, column: text.length - text.trimStart().length },
      to: { line, column: text.length },
    },
  };
}
