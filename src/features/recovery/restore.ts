// Brings the journals of an earlier session back as unsaved edits, asking nothing.
import path from "node:path";
import { reasonFor } from "../../base/errors.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { Decoded } from "../../text/files/decode.ts";
import { NEW_FILE_FORMAT, type FileFormat } from "../../text/files/format.ts";
import {
  parseJournal,
  replay,
  salvage,
  type Journal,
  type Replayed,
} from "../../text/files/journal.ts";
import type { OpenFile } from "../save/api.ts";
import type { JournalStore } from "./journal-store.ts";

type Needs = Pick<Services, "tabManager" | "openFiles" | "notify">;

export class Restorer {
  /** The file that has taken each journal's edits. */
  readonly #holders = new Map<Journal, OpenFile>();

  private constructor(
    private readonly services: Needs,
    private readonly store: JournalStore,
    /** By where each is kept. */
    private readonly journals: Map<string, Journal>,
  ) {}

  static async read(services: Needs, store: JournalStore, paths: string[]): Promise<Restorer> {
    const journals = new Map<string, Journal>();
    for (const journalPath of paths) {
      try {
        journals.set(journalPath, parseJournal(await store.read(journalPath)));
      } catch (error) {
        const kept = await store.setAside(journalPath).catch(() => journalPath);
        const failure = `Could not read a journal of unsaved edits: ${reasonFor(error)}.`;
        services.notify.error(`${failure} It is kept as ${kept}.`);
      }
    }
    return new Restorer(services, store, journals);
  }

  /** For a file that is opening. A failure is met again, and reported, by `finish`. */
  async applyTo(file: OpenFile): Promise<void> {
    const journal = [...this.journals.values()].findLast((each) => belongsTo(each, file));
    if (journal) await this.#apply(journal, file).catch(() => {});
  }

  /** Opens the files that no tab has. `secure` writes a new journal: only then does the old one go. */
  async finish(secure: (file: OpenFile) => Promise<boolean | undefined>): Promise<void> {
    const { notify } = this.services;
    const restored = new Set<OpenFile>();
    for (const [journalPath, journal] of this.journals) {
      try {
        const file = await this.#place(journal);
        if (file.buffer.changed) restored.add(file);
        if (await secure(file)) await this.store.remove(journalPath);
      } catch (error) {
        const failure = `Could not restore your unsaved edits to ${journal.path}: ${reasonFor(error)}.`;
        notify.error(`${failure} They are kept for the next start.`);
      }
      this.journals.delete(journalPath);
    }
    this.#holders.clear();
    const names = [...restored].map(({ name }) => name);
    if (names.length > 0) notify.info(`Restored your unsaved edits to ${names.join(", ")}.`);
  }

  /** Leaves the file as it is if it has edits already, or these do not fit it. */
  async #apply(journal: Journal, file: OpenFile): Promise<void> {
    if (file.buffer.changed) return;
    const intact = isIntact(journal, file);
    if (file.path && intact && journal.disk && file.disk?.encoding !== journal.disk.encoding) {
      await file.read(file.path, journal.disk.encoding);
    }
    const edited = await replayOn(journal, file);
    if (!edited) return;
    this.#holders.set(journal, file);
    if (edited.changes) {
      file.content.edit(edited.changes, edited.format);
    } else if (!isSame(edited, file)) {
      file.content.replace(edited);
      if (intact || !file.disk) return;
      file.assumeConflict(journal.disk);
      this.services.notify.error(`${file.name} has also changed on disk. Undo shows that version.`);
    }
  }

  /** The file that has the journal's edits: its own, or else a new one. */
  async #place(journal: Journal): Promise<OpenFile> {
    const { services } = this;
    const file = await findFile(services, journal);
    if (file && this.#holders.get(journal) !== file) await this.#apply(journal, file);
    if (file && this.#holders.get(journal) === file) return file;

    const name = path.basename(journal.path);
    const edited = await replayOn(journal, file);
    // A crash while restoring leaves two journals of the same edits.
    if (edited && file && isSame(edited, file)) return file;
    if (edited) return openCopy(services, journal.untitled ? name : `${name} (recovered)`, edited);
    const failure = `${name} has changed on disk, and your unsaved edits no longer fit it.`;
    services.notify.error(`${failure} What you typed is in a new tab.`);
    const typed = { text: salvage(journal), format: NEW_FILE_FORMAT };
    return openCopy(services, `${name} (recovered)`, typed);
  }
}

function belongsTo({ path, untitled }: Journal, file: OpenFile): boolean {
  return untitled ? !file.path && file.tab.name === untitled : file.path === path;
}

function isIntact(journal: Journal, file: OpenFile): boolean {
  return file.disk?.fingerprint === journal.disk?.fingerprint;
}

function replayOn(journal: Journal, file: OpenFile | undefined): Promise<Replayed | undefined> {
  if (!file || !isIntact(journal, file)) return replay(journal);
  return replay(journal, { text: file.diskText, format: file.content.format });
}

/** Nothing, for a file that cannot be opened, if the journal can do without it. */
async function findFile(
  { tabManager, openFiles }: Needs,
  journal: Journal,
): Promise<OpenFile | undefined> {
  if (journal.untitled) return openFiles.all.find((file) => belongsTo(journal, file));
  try {
    return openFiles.of(await tabManager.open({ path: journal.path, create: true }));
  } catch (error) {
    if (journal.snapshot) return undefined;
    throw error;
  }
}

async function openCopy({ openFiles }: Needs, title: string, content: Decoded): Promise<OpenFile> {
  const file = openFiles.of(await openFiles.openUntitled(title));
  if (!file) throw new Error("its tab was closed");
  file.content.replace(content);
  return file;
}

function isSame({ text, format }: Decoded, { buffer, content }: OpenFile): boolean {
  const describe = ({ codec, lineEnd, byteOrderMark, oddBreaks }: FileFormat): string =>
    JSON.stringify([codec.name, lineEnd, byteOrderMark, oddBreaks]);
  return text.eq(buffer.text) && describe(format) === describe(content.format);
}
