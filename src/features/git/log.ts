// The log, a file's history, and blame.
import type { Owner } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import { textWidth, truncate } from "../../base/graphemes.ts";
import { describeTime, formatTime } from "../../base/times.ts";
import {
  blame,
  diffCommit,
  readLog,
  type Commit,
  type LogOptions,
  type Origin,
} from "../../git/log.ts";
import { splitLines } from "../../text/files/line-diff.ts";
import { REPORT, type Context } from "./context.ts";
import type { LineChanges, Place } from "./line-changes.ts";

/** The last row asks for so many more. */
const PAGE = 200;
const MORE = "more";
const AUTHOR_COLUMNS = 10;

export async function showLog(
  context: Context,
  options: Omit<LogOptions, "limit"> = {},
  title = "Log",
): Promise<void> {
  const { repository, watched, diffs, git } = context;
  let limit = options.from ? 1 : PAGE;
  let onMore = (): void => {};
  await watched.refresh();
  await diffs.review<Commit | typeof MORE, { note?: string }>({
    id: `git log ${JSON.stringify([repository.root, options])}`,
    title,
    emptyText: "No commits yet.",
    async list() {
      const commits = watched.status?.head ? await readLog(repository, { ...options, limit }) : [];
      return commits.length === limit && !options.from ? [...commits, MORE] : commits;
    },
    identify: (item) => (item === MORE ? `${MORE} ${limit}` : item.id),
    describe(item) {
      if (item === MORE) return { spans: [{ text: " Older commits…", look: "muted" }] };
      const { id, message, refs, time } = item;
      return {
        spans: [
          { text: ` ${id.slice(0, 7)} ${describeTime(time).padEnd(11)} `, look: "muted" },
          { text: message.split("\n", 1)[0]! },
          { text: refs && ` (${refs})`, look: "accent" },
        ],
      };
    },
    heading: (item) => (item === MORE ? "" : `${item.author}, ${formatTime(item.time)}`),
    async diff(item, signal) {
      if (item !== MORE) {
        return [{ note: item.message }, ...(await diffCommit(repository, item, signal))];
      }
      limit += PAGE;
      onMore();
      return [];
    },
    watch(onChange) {
      onMore = onChange;
      let head = watched.status?.head;
      return [git.on("change", () => head !== (head = watched.status?.head) && onChange())];
    },
  });
}

function placed({ repositories }: Context, file: string | undefined): [LineChanges, Place] {
  const lines = repositories.linesOf(file);
  if (!lines?.place) throw new UserError("This file is not in the repository.");
  return [lines, lines.place];
}

export function showFileHistory(context: Context, file: string | undefined): Promise<void> {
  const [{ document }, { name }] = placed(context, file);
  return showLog(context, { name }, `Log: ${document.name}`);
}

export async function showBlame(
  context: Context,
  file: string | undefined,
  owner: Owner,
): Promise<void> {
  const { repository, tabManager, textEditors, layout, notify } = context;
  const [{ document }, { name }] = placed(context, file);
  if (!(await repository.resolve(`HEAD:${name}`))) {
    throw new UserError(`${document.name} has not been committed yet.`);
  }
  const lines = splitLines(String(document.text));
  const origins = await blame(repository, name, document.toBytes());
  if (origins.length !== lines.length) {
    throw new UserError(
      `Git counts the lines of ${document.name} in another way than the editor.`,
      {
        hint: "It needs LF or CRLF line ends, and an encoding other than UTF-16.",
      },
    );
  }
  const value = lines
    .map((line, n) => `${label(origins[n], origins[n - 1], n)} │ ${line}`)
    .join("");
  const position = { line: textEditors.current?.cursor.line ?? 0 };
  const title = `Blame: ${document.name}`;
  const tab = await tabManager.open({ ...REPORT, title, value, position, focus: true });
  const keys = textEditors.interceptKeys(({ name: key }, editor) => {
    if (key !== "Enter" || editor.tab !== tab) return false;
    const from = origins[editor.cursor.line]?.id;
    if (from) showLog(context, { from }, from.slice(0, 7)).catch((error) => notify.error(error));
    return true;
  });
  const hints = layout.addHints(() =>
    textEditors.focused?.tab === tab ? [{ key: "Enter", label: "Show Commit" }] : [],
  );
  owner.own(tab.once("close", () => [keys, hints].forEach((each) => each.dispose())));
}

/** Only the first of a commit's lines names it. */
function label(origin: Origin, above: Origin, line: number): string {
  const author = truncate(origin?.author ?? "", AUTHOR_COLUMNS);
  const date = formatTime(origin?.time ?? 0).slice(0, 10);
  const text = origin ? `${origin.id.slice(0, 7)} ${date} ${author}` : "Not committed";
  const shown = line > 0 && origin === above ? "" : text;
  return shown + " ".repeat("1234567 2000-01-01 ".length + AUTHOR_COLUMNS - textWidth(shown));
}
