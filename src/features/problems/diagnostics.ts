import { Registration } from "../../base/disposable.ts";
import type { Diagnostic, DiagnosticCollection, Diagnostics } from "./api.ts";
import type { ProblemEntry, Finding } from "./entry.ts";
import type { ProblemList } from "./list.ts";

/** Of one owner in one file. Each follows every key. */
const MAX_DIAGNOSTICS = 500;

export function diagnosticsIn(list: ProblemList): Diagnostics {
  return {
    on: (name, listener) => list.on(name, listener),
    once: (name, listener) => list.once(name, listener),
    createCollection: (owner, options) => new Collection(list, owner, options?.compiles ?? false),
    of: (path) => list.entries.filter(({ place }) => place?.path === path).map(toDiagnostic),
  };
}

class Collection extends Registration implements DiagnosticCollection {
  #entries: ProblemEntry[] = [];
  #disposed = false;

  constructor(
    private readonly list: ProblemList,
    private readonly owner: string,
    private readonly compiles: boolean,
  ) {
    super(() => {
      this.#disposed = true;
      this.clear();
    });
  }

  set(path: string, diagnostics: readonly Diagnostic[]): void {
    if (this.#disposed) return;
    const { compiles } = this;
    const findings = withinLimit(diagnostics).map((it) => ({ ...toFinding(path, it), compiles }));
    if (compiles) this.list.retireBuilt(path, findings);
    const former = new Set(this.#entries.filter(({ place }) => place?.path === path));
    if (former.size + findings.length === 0) return;
    const fresh = this.list.replace([...former], this.owner, findings);
    this.#entries = [...this.#entries.filter((entry) => !former.has(entry)), ...fresh];
  }

  clear(): void {
    this.list.remove(this.#entries.splice(0));
  }
}

function withinLimit(diagnostics: readonly Diagnostic[]): readonly Diagnostic[] {
  const next = diagnostics[MAX_DIAGNOSTICS];
  if (!next) return diagnostics;
  const message = `${diagnostics.length - MAX_DIAGNOSTICS} more in this file are not listed`;
  return [
    ...diagnostics.slice(0, MAX_DIAGNOSTICS),
    { severity: "info", message, range: next.range },
  ];
}

function toFinding(path: string, diagnostic: Diagnostic): Finding {
  const { severity, message, explanation, range, related = [], fixes = [] } = diagnostic;
  return {
    ...{ severity, message, explanation, related },
    place: { path, ...range.from },
    ranges: [range],
    fixes: fixes.map(({ label, edits }) => ({
      label,
      edits: edits.map((edit) => ({ ...edit, path: edit.path ?? path })),
    })),
  };
}

function toDiagnostic(entry: ProblemEntry): Diagnostic & { owner: string } {
  const { owner, problem, underlines, fixes, related } = entry;
  const { severity, message, explanation } = problem;
  const start = { line: entry.place?.line ?? 0, column: entry.place?.column ?? 0 };
  const range = underlines[0]?.range ?? { from: start, to: start };
  return { owner, severity, message, explanation, range, fixes, related };
}
