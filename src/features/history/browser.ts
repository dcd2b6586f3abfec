// Browsing, comparing and restoring versions.
import path from "node:path";
import { ignoreMissing, UserError } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import { describeTime, formatTime } from "../../base/times.ts";
import { count } from "../../base/values.ts";
import { diffFiles, MAX_COMPARED_BYTES, revertHunk } from "../../text/files/comparison.ts";
import type { FileDiff } from "../../text/files/comparison.ts";
import { LAZY_FROM_BYTES } from "../../text/files/decode.ts";
import type { Review, ReviewAction, Target } from "../diff/api.ts";
import { MAX_SAVED_CHARACTERS, type History } from "./history.ts";
import type { HistoryServices } from "./services.ts";
import { listSources, SOURCE_LIMITS } from "./sources.ts";
import { hashOf, type Version } from "./store.ts";

const TAGS: Record<string, string> = {
  found: "before your edits",
  saved: "saved",
  run: "run",
  passed: "tests passed",
  restored: "restored",
  discarded: "before a discard",
};

/** A row of either list: a file, and what it once held. */
interface Past {
  readonly file: string;
  readonly time: number;
  /** There was no such file then. */
  readonly isNew?: boolean;
  read(): Promise<Buffer>;
}

interface PastDiff extends FileDiff {
  /** What the file held when it was compared. */
  readonly now: Buffer | undefined;
}

export class Browser {
  constructor(
    private readonly services: HistoryServices,
    private readonly history: History,
  ) {}

  async chooseFile(): Promise<void> {
    const { workspace, prompts, notify } = this.services;
    const choices = await Promise.all(
      (await this.history.files()).sort().map(async (file) => ({
        file,
        label: shortPath(workspace.info, file),
        detail: (await workspace.fs.stat(file).catch(() => undefined)) ? "" : "deleted",
      })),
    );
    if (choices.length === 0) return void notify.info(this.#whyNone);
    const choice = await prompts.choose("Local History", choices);
    if (choice) await this.showFile(choice.file);
  }

  async showFile(file: string): Promise<void> {
    const { history } = this;
    const isLong = (this.services.documents.find(file)?.text.length ?? 0) > MAX_SAVED_CHARACTERS;
    await this.services.diffs.review<Past & Version & { isNow: boolean }, PastDiff>({
      ...this.#comparing(),
      id: `history ${file}`,
      title: `History: ${path.basename(file)}`,
      emptyText: isLong ? "A file of more than 1 MB has no versions." : this.#whyNone,
      list: async () => {
        const [versions, now] = await Promise.all([history.versionsOf(file), this.#now(file)]);
        const hash = now && hashOf(now);
        return versions.map((version) => {
          const read = (): Promise<Buffer> => history.read(version);
          return { ...version, file, isNow: version.hash === hash, read };
        });
      },
      identify: ({ time }) => String(time),
      prefer: ({ isNow }) => !isNow,
      describe: ({ time, tags, isNow }) => ({
        spans: [
          { text: ` ${formatTime(time)}  `, look: "muted" },
          {
            text: tags.map((tag) => TAGS[tag] ?? tag).join(", "),
            look: tags.includes("passed") ? "success" : "text",
          },
        ],
        aside: isNow ? [{ text: "as now", look: "muted" }] : [],
      }),
    });
  }

  async showSincePassed(): Promise<void> {
    const { workspace, tabManager, diffs, notify } = this.services;
    const file = tabManager.currentFileTab?.path;
    const checkpoint =
      (file && (await this.history.lastPassed(path.dirname(file)))) ||
      (await this.history.lastPassed(workspace.info.root));
    if (!checkpoint) {
      throw new UserError("Local history has no run here in which all tests passed.");
    }
    const { folder, time, files, isWhole } = checkpoint;
    if (!isWhole) {
      notify.info(
        `The project is large: at most ${SOURCE_LIMITS.files} of its smaller files were kept.`,
      );
    }
    const list = async (): Promise<Past[]> => {
      const pasts = [...files].map(async ([file, bytes]) =>
        (await this.#now(file))?.equals(bytes)
          ? []
          : { file, time, read: () => Promise.resolve(bytes) },
      );
      return (await Promise.all(pasts)).flat();
    };
    // A new file can break the build too. It is listed, and is the user's to delete.
    const listNew = async (): Promise<Past[]> =>
      (isWhole ? await listSources(workspace, folder, []) : { paths: [] }).paths
        .filter((file) => !files.has(file))
        .map((file) => ({ file, time, isNew: true, read: () => Promise.resolve(Buffer.alloc(0)) }));
    const restoreAll: ReviewAction<Past, PastDiff> = {
      key: "a",
      label: ({ item }) => (item.isNew ? undefined : "Restore All"),
      run: async () => this.#restore(await list()),
    };
    const comparing = this.#comparing();
    await diffs.review<Past, PastDiff>({
      ...comparing,
      id: "history passed",
      title: "Since Tests Passed",
      emptyText: `No source file has changed since the tests of ${path.basename(folder)} passed, ${describeTime(time)}.`,
      actions: [...(comparing.actions ?? []), restoreAll],
      list: async () => [...(await list()), ...(await listNew())],
      identify: ({ file }) => file,
      describe: ({ file, isNew }) => ({
        spans: [{ text: ` ${shortPath(workspace.info, file)}` }],
        aside: isNew ? [{ text: "made since", look: "muted" }] : [],
      }),
    });
  }

  get #whyNone(): string {
    const isOff = this.history.megabytes() === 0;
    return isOff ? "Local history is off in Preferences." : "No versions yet. Each save keeps one.";
  }

  /** What the two lists share. */
  #comparing(): Pick<
    Review<Past, PastDiff>,
    "heading" | "fileOf" | "diff" | "open" | "actions" | "watch"
  > {
    const { tabManager, documents } = this.services;
    return {
      fileOf: ({ file }) => file,
      heading: ({ time }) => `- ${describeTime(time)}, + now`,
      diff: async (past) => {
        const [then, now] = await Promise.all([past.read(), this.#now(past.file)]);
        return [{ ...diffFiles(then, now), now }];
      },
      open: ({ item, part }) =>
        tabManager.open({
          path: item.file,
          position: part && { line: part.hunk.newFrom },
          focus: true,
        }),
      actions: [
        {
          key: "r",
          label: ({ item, part }) => (item.isNew ? undefined : part ? "Restore Hunk" : "Restore"),
          run: (target) => (target.part ? this.#restoreHunk(target) : this.#restore([target.item])),
        },
      ],
      watch: (onChange) => [documents.on("change", onChange), this.history.on("keep", onChange)],
    };
  }

  /** Unsaved edits included. A missing file is empty, and one too large to compare gives nothing. */
  async #now(file: string): Promise<Buffer | undefined> {
    const { documents, workspace } = this.services;
    const document = documents.find(file);
    if (document?.changed) return document.toBytes();
    const stat = await workspace.fs.stat(file).catch(ignoreMissing);
    if (!stat) return Buffer.alloc(0);
    return stat.size > MAX_COMPARED_BYTES ? undefined : workspace.fs.readFile(file);
  }

  async #restoreHunk({ item, part }: Target<Past, PastDiff>): Promise<void> {
    const { comparison, now } = part!.diff;
    if (!comparison?.isExact) throw new UserError("A UTF-16 file can only be restored whole.");
    const read = async (): Promise<Buffer> => {
      if (now && (await this.#now(item.file))?.equals(now)) {
        return revertHunk(comparison, part!.hunk);
      }
      throw new UserError("The file has changed since it was shown, so nothing was done.");
    };
    await this.#restore([{ ...item, read }], "this part of ");
  }

  async #restore(pasts: readonly Past[], part = ""): Promise<void> {
    const { prompts, notify, workspace } = this.services;
    const [first] = pasts;
    if (!first) return;
    const what =
      pasts.length > 1 ? count(pasts.length, "file") : shortPath(workspace.info, first.file);
    const answer = await prompts.ask({
      title: "Restore",
      message: `Put ${part}${what} back to ${formatTime(first.time)}? What it replaces stays in local history.`,
      answers: ["Restore", "Cancel"],
    });
    if (answer !== "Restore") return;
    for (const past of pasts) await this.#write(past.file, await past.read());
    notify.info(`Restored ${part}${what}. Undo, in a file's tab, takes that back.`);
  }

  /** The file's tab reads it again, which is a step of Undo. What it replaces becomes a version. */
  async #write(file: string, bytes: Buffer): Promise<void> {
    const { tabManager, documents, save, localHistory } = this.services;
    const { fs } = this.services.workspace;
    const name = path.basename(file);
    const exists = await fs.stat(file).catch(ignoreMissing);
    if (exists || documents.find(file)) {
      const tab = await tabManager.open({ path: file });
      if (tab.document.changed && !(await save.save(tab))) {
        throw new UserError(`${name} was not saved, so it was not restored.`);
      }
    }
    const now = await fs.readFile(file).catch(ignoreMissing);
    const isKept = now && (await localHistory.keep(file, now, "found"));
    // A tab keeps no undo for reading so large a text again.
    if (now && !isKept && bytes.length >= LAZY_FROM_BYTES) {
      throw new UserError(
        `Local history has no room for ${name} as it is, so it was not restored.`,
      );
    }
    await fs.mkdir(path.dirname(file));
    await fs.writeFile(file, bytes);
    await Promise.all([documents.find(file)?.check(), localHistory.keep(file, bytes, "restored")]);
  }
}
