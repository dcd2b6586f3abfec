// Brings the journals of an earlier session back as unsaved edits, asking nothing.
import path from "node:path";
import { reasonFor } from "../../base/errors.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { Decoded } from "../../text/files/decode.ts";
import { NEW_FILE_FORMAT, type FileFormat } from "../../text/files/format.ts";
import { parseJournal, replay, salvage, type Journal } from "../../text/files/journal.ts";
import type { OpenFile } from "../save/api.ts";
import type { JournalStore } from "./journal-store.ts";

type Needs = Pick<Services, "tabManager" | "openFiles" | "notify">;

/** `secure` writes a file's new journal. Only then does the old one go. */
export async function restore(
  services: Needs,
  store: JournalStore,
  journals: readonly string[],
  secure: (file: OpenFile) => Promise<boolean | undefined>,
): Promise<void> {
  const { notify } = services;
  const restored: string[] = [];
  for (const journalPath of journals) {
    let journal;
    try {
      journal = parseJournal(await store.read(journalPath));
    } catch (error) {
      const kept = await store.setAside(journalPath).catch(() => journalPath);
      const failure = `Could not read a journal of unsaved edits: ${reasonFor(error)}.`;
      notify.error(`${failure} It is kept as ${kept}.`);
      continue;
    }
    try {
      const file = await restoreOne(services, journal);
      if (file.buffer.changed) restored.push(file.name);
      if (await secure(file)) await store.remove(journalPath);
    } catch (error) {
      const failure = `Could not restore your unsaved edits to ${journal.path}: ${reasonFor(error)}.`;
      notify.error(`${failure} They are kept for the next start.`);
    }
  }
  if (restored.length > 0) notify.info(`Restored your unsaved edits to ${restored.join(", ")}.`);
}

async function restoreOne(services: Needs, journal: Journal): Promise<OpenFile> {
  const name = path.basename(journal.path);
  const file = await findFile(services, journal);
  const intact = file?.disk?.fingerprint === journal.disk?.fingerprint;
  if (file?.path && intact && journal.disk && !file.buffer.changed) {
    const { encoding } = journal.disk;
    if (file.disk?.encoding !== encoding) await file.read(file.path, encoding);
  }
  const onDisk = file && intact ? { text: file.diskText, format: file.content.format } : undefined;
  const edited = await replay(journal, onDisk);

  if (!edited) {
    const failure = `${name} has changed on disk, and your unsaved edits no longer fit it.`;
    services.notify.error(`${failure} What you typed is in a new tab.`);
    const typed = { text: salvage(journal), format: NEW_FILE_FORMAT };
    return openCopy(services, `${name} (recovered)`, typed);
  }
  if (!file || file.buffer.changed) {
    return openCopy(services, journal.untitled ? name : `${name} (recovered)`, edited);
  }
  if (edited.changes) {
    file.content.edit(edited.changes, edited.format);
  } else if (!isSame(edited, file)) {
    file.content.replace(edited);
    if (!intact && file.disk) {
      file.assumeConflict(journal.disk);
      services.notify.error(`${name} has also changed on disk. Undo shows that version.`);
    }
  }
  return file;
}

/** Nothing, for a file that cannot be opened, if the journal can do without it. */
async function findFile(
  { tabManager, openFiles }: Needs,
  { path, untitled, snapshot }: Journal,
): Promise<OpenFile | undefined> {
  if (untitled) return openFiles.all.find((file) => !file.path && file.tab.name === untitled);
  try {
    return openFiles.of(await tabManager.open({ path, create: true }));
  } catch (error) {
    if (snapshot) return undefined;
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
