// A pause in a few lines that need no panel, for those who follow the host.
import type { Span } from "../../../widgets/canvas.ts";
import { factsOf, isCheap, readingOf } from "../../debug/pause.ts";
import type { DebugSummary } from "./api.ts";
import type { PauseScene } from "./controller.ts";
import type { VariableNode } from "./inspector.ts";

export function summarize({ frame, scopes, watches, crash }: PauseScene): DebugSummary {
  const sections = [
    ...scopes.flatMap(({ scope, variables }) =>
      variables && isCheap(scope) ? { caption: scope.type, variables } : [],
    ),
    { caption: "Watches", variables: watches },
  ];
  const rows = sections
    .filter(({ variables }) => variables.length > 0)
    .flatMap(({ caption, variables }): Span[][] => [
      [{ text: caption, look: "accent" }],
      ...variables.flatMap((node) => rowsOf(node, " ")),
    ]);
  const where = frame ? ` in ${frame.name}` : "";
  return { heading: `${crash ? "Crashed" : "Paused"}${where}`, crash: crash?.message, rows };
}

function rowsOf({ variable, changed, children = [] }: VariableNode, indent: string): Span[][] {
  const { sign, text } = readingOf(variable);
  const value: Span = factsOf(variable).uninitialized
    ? { text: "(unset)", look: "muted" }
    : { text, look: changed ? "changed" : undefined };
  const own = [{ text: `${indent}${variable.name} ${sign} ` }, value];
  return [own, ...children.flatMap((child) => rowsOf(child, `${indent} `))];
}
