import path from "node:path";
import type { Span } from "../../../widgets/canvas.ts";
import type { ListRow } from "../../../widgets/list.ts";
import { within } from "../../base/async.ts";
import { graphemes } from "../../base/graphemes.ts";
import { isWithin, shortPath } from "../../base/paths.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { Position } from "../tabs/api.ts";
import { rank, type Ranked } from "./rank.ts";

const MAX_FILES = 500_000;
const MAX_LISTED = 100;
/** After this long, a search makes do with the files that have been found so far. */
const LISTING_PATIENCE_MS = 2500;
/** As much of a path as the picker has room for. */
const MAX_SHOWN_LENGTH = 60;

type Needs = Pick<Services, "workspace" | "prompts" | "tabManager" | "input" | "notify">;

interface Destination extends Ranked {
  readonly position?: Position;
}

/** Lists the files afresh each time, so that nothing is watched or kept in between. */
export async function goToFile({
  workspace,
  prompts,
  tabManager,
  input,
  notify,
}: Needs): Promise<void> {
  const { info } = workspace;
  const open = tabManager.getTabs().flatMap((tab) => (tab.path ? shortPath(info, tab.path) : []));
  const known = new Set(open);
  const files = [...known];
  const closing = new AbortController();

  async function list(): Promise<void> {
    for await (const batch of workspace.search.files(info.root, closing.signal)) {
      files.push(...batch.filter((file) => !known.has(file)));
      if (files.length < MAX_FILES) continue;
      return void notify.info(`Go to File knows only the ${MAX_FILES} files nearest the root.`);
    }
  }
  const listed = within(
    LISTING_PATIENCE_MS,
    list().catch((error) => notify.error(error)),
  );

  async function search(query: string, signal: AbortSignal): Promise<Destination[]> {
    const [, typed = "", line, column = "1"] =
      /^(.*?)(?::(\d+)(?::(\d+))?)?:?$/s.exec(query.trim()) ?? [];
    const position = line
      ? { line: Math.max(0, +line - 1), column: Math.max(0, +column - 1) }
      : undefined;
    const current = tabManager.currentFileTab?.path;
    if (typed === "" && position && current) {
      return [{ file: shortPath(info, current), score: 0, matched: [], position }];
    }
    await listed;
    if (typed === "")
      return files.slice(0, MAX_LISTED).map((file) => ({ file, score: 0, matched: [] }));
    const name = isWithin(info.root, typed) ? shortPath(info, typed) : typed.replace(/^\.\//, "");
    const found = await rank(files, name, signal);
    // What is ignored, or not listed yet, is still there for whoever types its whole path.
    if (found.length === 0 && !signal.aborted) {
      const stat = await workspace.fs.stat(path.resolve(info.root, name)).catch(() => undefined);
      if (stat?.kind === "file") found.unshift({ file: name, score: 0, matched: [] });
    }
    return found.map((each) => ({ ...each, position }));
  }

  const placeholder = "Part of a name, or name:line";
  const choice = await prompts.pick<Destination>({ title: "Go to File", placeholder, search, describe });
  closing.abort();
  if (!choice) return;
  await input.hold(tabManager.open({ path: choice.file, position: choice.position, focus: true }));
}

/** A long path loses its start, never its name. */
function describe({ file, matched }: Ranked): ListRow {
  const nameStart = file.lastIndexOf("/") + 1;
  const start =
    file.length > MAX_SHOWN_LENGTH ? Math.min(nameStart, file.length - MAX_SHOWN_LENGTH) : 0;
  const lookAt = (index: number): Span["look"] =>
    matched.includes(index) ? "accent" : index < nameStart ? "muted" : "text";
  const spans: Span[] = [{ text: start > 0 ? " …" : " ", look: "muted" }];
  let index = start;
  for (const grapheme of graphemes(file.slice(start))) {
    spans.push({ text: grapheme, look: lookAt(index) });
    index += grapheme.length;
  }
  return { spans };
}
