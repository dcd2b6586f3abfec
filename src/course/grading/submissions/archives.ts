// Reads zip and tar archives as lists of members. Nothing here writes a file.
import { constants, createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import type { Entry, ZipFile } from "yauzl";
import { UserError } from "../../../base/errors.ts";

/** A copy's number goes before the last ending: `lab.tar-1.gz`. */
const ARCHIVE = /\.(zip|tar|tgz|tar(-\d+| ?\(\d+\))*\.gz)$/i;
const FOREIGN_ARCHIVE = /\.(rar|7z|zipx|tar(-\d+| ?\(\d+\))*\.(xz|bz2|zst)|txz|tbz2?)$/i;
const JUNK = /(^|\/)(__MACOSX|\.git|\.DS_Store|Thumbs\.db|\._[^/]*)(\/|$)/;

export const isArchive = (name: string): boolean => ARCHIVE.test(name);
/** An archive of a kind that tty9 cannot open. */
export const isForeignArchive = (name: string): boolean => FOREIGN_ARCHIVE.test(name);
export const isJunk = (name: string): boolean => JUNK.test(name);
export const withoutEnding = (name: string): string =>
  name.replace(ARCHIVE, "").replace(FOREIGN_ARCHIVE, "");

export interface Member {
  /** With `/` between folders. */
  readonly name: string;
  readonly size: number;
  /** Why it must not be read, as a clause. */
  readonly refusal?: string;
  /** Call it before going on to the next member. */
  read(): Promise<Buffer>;
}

/** What archives may still expand to. Those inside one another share it. */
export class Allowance {
  #members = 0;
  #bytes = 0;

  constructor(
    private readonly maxMembers: number,
    private readonly maxMB: number,
  ) {}

  spend(members: number, bytes: number): void {
    if ((this.#members += members) > this.maxMembers) {
      throw new UserError(`it holds more than ${this.maxMembers} files`);
    }
    if ((this.#bytes += bytes) > this.maxMB * 2 ** 20) {
      throw new UserError(`it expands to more than ${this.maxMB} MB`);
    }
  }
}

function member(rawName: string, isPlain: boolean, size: number, read: Member["read"]): Member {
  const parts = rawName.split(/[/\\]/);
  const climbs = parts.includes("..") || parts[0] === "" || /^[a-z]:$/i.test(parts[0] ?? "");
  let refusal: string | undefined;
  if (!isPlain) refusal = "it is a link or a special file";
  if (climbs || rawName.includes("\0")) refusal = "its path leads out of the archive";
  const name = refusal ? rawName : parts.filter((part) => part && part !== ".").join("/");
  return { name, size, refusal, read };
}

async function bytesOf(stream: AsyncIterable<unknown>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of stream) chunks.push(chunk as Buffer);
  return Buffer.concat(chunks);
}

function nextEntry(zip: ZipFile): Promise<Entry | undefined> {
  return new Promise<Entry | undefined>((resolve, reject) => {
    zip.on("entry", resolve).on("end", resolve).on("error", reject).readEntry();
  }).finally(() => zip.removeAllListeners().on("error", () => {}));
}

async function* zipMembers(source: string | Buffer, allowance: Allowance): AsyncIterable<Member> {
  const { default: yauzl } = await import("yauzl");
  // With strings decoded, one bad name would end the whole archive.
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  const zip = await new Promise<ZipFile>((resolve, reject) => {
    const opened = (error: Error | null, file: ZipFile): void =>
      error ? reject(error) : resolve(file);
    if (typeof source === "string") yauzl.open(source, options, opened);
    else yauzl.fromBuffer(source, options, opened);
  });
  try {
    for (let next; (next = await nextEntry(zip));) {
      const entry = next;
      const { generalPurposeBitFlag, fileNameRaw, extraFields, uncompressedSize } = entry;
      // macOS writes UTF-8 names without the flag that says so.
      const flags = generalPurposeBitFlag | (String(fileNameRaw).includes("\uFFFD") ? 0 : 0x800);
      const name = yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
      const type = (entry.externalFileAttributes >>> 16) & constants.S_IFMT;
      allowance.spend(1, 0);
      if (name.endsWith("/") || type === constants.S_IFDIR) continue;
      // yauzl fails a member that expands to more than its stated size.
      yield member(name, type === 0 || type === constants.S_IFREG, uncompressedSize, async () => {
        allowance.spend(0, uncompressedSize);
        if (entry.isEncrypted()) throw new UserError("it has a password");
        const stream = await new Promise<Readable>((resolve, reject) =>
          zip.openReadStream(entry, (error, opened) => (error ? reject(error) : resolve(opened))),
        );
        return bytesOf(stream);
      });
    }
  } finally {
    zip.close();
  }
}

async function* tarMembers(
  source: string | Buffer,
  isCompressed: boolean,
  allowance: Allowance,
): AsyncIterable<Member> {
  const tar = (await import("tar-stream")).default.extract({ allowUnknownFormat: true });
  const input = typeof source === "string" ? createReadStream(source) : Readable.from([source]);
  // Even a member that nobody reads must be expanded, so all bytes count.
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      allowance.spend(0, chunk.length);
      yield chunk;
    }
  }
  const plain = isCompressed ? pipeline(input, createGunzip(), () => {}) : input;
  const feed = Readable.from(counted(plain)).on("error", (error) => tar.destroy(error));
  feed.pipe(tar);
  try {
    for await (const entry of tar) {
      const { name, type, size = 0 } = entry.header;
      allowance.spend(1, 0);
      entry.on("error", () => {});
      if (type !== "directory") yield member(name, type === "file", size, () => bytesOf(entry));
      entry.resume();
    }
  } finally {
    feed.destroy();
    input.destroy();
  }
}

/** `start` is the archive's first bytes: people rename archives, so the name proves nothing. */
export function membersOf(
  source: string | Buffer,
  start: Buffer,
  allowance: Allowance,
): AsyncIterable<Member> {
  if (start.toString("latin1", 0, 2) === "PK") return zipMembers(source, allowance);
  return tarMembers(source, start[0] === 0x1f && start[1] === 0x8b, allowance);
}
