// `fs`.
import path from "node:path/posix";
import type { Disposable } from "../base/disposable.ts";
import { ignoreMissing } from "../base/errors.ts";
import { serviceOf } from "../kernel/plugin.ts";
import type { FileStat } from "../workspace/workspace.ts";
import type { Callback, Context, Method } from "./context.ts";
import { describe, describeFile, describeFolder } from "./file-stats.ts";
import { announcing, ownCallsOnly } from "./machine.ts";
import { extend, unsupported } from "./objects.ts";
import { createEvents } from "./plugin.ts";

type Content = string | Uint8Array | null | undefined;
type Overwrite = { overwrite?: boolean } | null;

const CALLS = `readFile writeFile appendFile readdir stat rename copy mkdir mkdirP unlink rmfile \
rmdir chmod symlink`;

/** `a.txt` is followed by `a.1.txt`, and that by `a.2.txt`. */
function nextName(file: string): string {
  return file.replace(
    /(?:\.(\d+))?(\.[^./]*)?$/,
    (_, number: string = "0", extension: string = "") => `.${Number(number) + 1}${extension}`,
  );
}

/** In place of an encoding, `writeFile` may be given Cloud9's flag `sync`. */
function bytesOf(data: Content, encoding: unknown): string | Uint8Array {
  const isEncoded = typeof data === "string" && typeof encoding === "string";
  return isEncoded ? Buffer.from(data, encoding as BufferEncoding) : (data ?? "");
}

export function fs(context: Context): object {
  const { workspace, save, windows } = context.services;
  const { fs } = workspace;
  const at = (given: string): string => context.realPath(given);
  const find = (file: string): Promise<FileStat | undefined> => fs.stat(file).catch(ignoreMissing);
  const watches = new Set<{ file: string; callback: Callback; watch: Promise<Disposable> }>();

  const events = createEvents(context, ownCallsOnly(context, "fs", CALLS, "afterWriteFile"));
  save.on("afterSave", (event) => {
    const path = context.cloud9Path(event.path);
    events.emit("afterWriteFile", { path, args: [path], result: [null] });
  });

  /** Tabs follow a file that moves. With no `to`, those that have no edits close. */
  const move = (from: string, to: string | undefined, act: () => Promise<void>): Promise<void> =>
    serviceOf(windows.current, "documents").move(from, to, act);
  const remove = (file: string, options?: { recursive?: boolean }): Promise<void> =>
    move(at(file), undefined, () => fs.remove(at(file), options));
  const list = (folder: string): Promise<object[]> => describeFolder(context, folder);

  async function copy(from: string, to: string, options?: Overwrite): Promise<object> {
    const occupant = await find(at(to));
    if (occupant && options?.overwrite === false) return copy(from, nextName(to), options);
    // Only a file replaces a file unasked.
    const areFiles = occupant?.kind === "file" && (await fs.stat(at(from))).kind === "file";
    await fs.copy(at(from), at(to), { overwrite: options?.overwrite ?? areFiles });
    return { to };
  }

  async function tellOfChange(file: string, callback: Callback): Promise<void> {
    const stat = await find(file);
    const files = stat?.kind === "folder" ? await list(file).catch(ignoreMissing) : undefined;
    if (![...watches].some((each) => each.callback === callback && at(each.file) === file)) return;
    const details = [path.basename(file), stat && describe(file, stat), files];
    // Some plugins wait for `change` alone, whatever has happened.
    callback(null, "change", ...details);
    if (!stat || files) callback(null, stat ? "directory" : "delete", ...details);
  }

  function unwatch(file: string, callback?: Callback): void {
    for (const each of watches) {
      if (each.file !== file || (callback && each.callback !== callback)) continue;
      watches.delete(each);
      each.watch.then(
        (it) => it.dispose(),
        () => {},
      );
    }
  }
  context.owner.onDispose(() => watches.clear());

  const api = announcing(context, events, {
    readFile: async (file: string, encoding?: BufferEncoding | null) =>
      (await fs.readFile(at(file))).toString(typeof encoding === "string" ? encoding : "utf8"),
    async writeFile(file: string, data: Content, encoding?: unknown) {
      await fs.mkdir(path.dirname(at(file)));
      await fs.writeFile(at(file), bytesOf(data, encoding));
    },
    appendFile: (file: string, data: Content, encoding?: unknown) =>
      fs.appendFile(at(file), bytesOf(data, encoding)),
    readdir: (folder: string) => list(at(folder)),
    stat: (file: string) => describeFile(context, at(file)),
    rename: (from: string, to: string, options?: Overwrite) =>
      move(at(from), at(to), () => fs.rename(at(from), at(to), options ?? {})),
    copy,
    mkdir: (folder: string) => fs.mkdir(at(folder)),
    mkdirP: (folder: string, mode?: unknown) =>
      fs.mkdir(at(folder), typeof mode === "number" ? { mode } : {}),
    unlink: (file: string) => remove(file),
    rmfile: (file: string) => remove(file),
    rmdir: remove,
    chmod: (file: string, mode: number | string) =>
      fs.chmod(at(file), typeof mode === "string" ? parseInt(mode, 8) : mode),
    symlink: (link: string, target: string) => fs.symlink(at(target), at(link)),
  });
  return extend(api, {
    ...unsupported("fs", "metadata readFileWithMetadata"),
    getExtension: (file: string) => /\.([^./]*)$/.exec(file)?.[1] ?? "",
    exists: (file: string, callback: Method) =>
      context.answer(
        (error, stat) => callback(!error, stat),
        () => describeFile(context, at(file)),
      ),
    watch(file: string, callback: Callback) {
      unwatch(file, callback);
      const watch = fs.watch(at(file), () =>
        context.answer(undefined, () => tellOfChange(at(file), callback)),
      );
      watches.add({ file, callback, watch });
      context.answer(
        (error) => callback(error, "init", file),
        () => watch,
      );
    },
    unwatch,
  });
}
