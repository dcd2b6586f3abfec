import path from "node:path";
import { addTo, removeFrom, type Registration } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import { errorCode, hasLostBytes, reasonFor, UserError } from "../../base/errors.ts";
import { isWithin, shortPath } from "../../base/paths.ts";
import { ifString } from "../../base/values.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { TextBuffer } from "../../text/buffer.ts";
import { binary } from "../../text/files/codecs.ts";
import type { FileLoader, Tab } from "../tabs/api.ts";
import type { OpenFiles } from "./api.ts";
import { OpenFile } from "./open-file.ts";

export const CONSUMES = [
  "workspace",
  "screen",
  "input",
  "commands",
  "notify",
  "state",
  "layout",
  "prompts",
  "quit",
  "tabManager",
  "editorConfig",
  "dialog.file",
] as const;

export type SaveServices = Pick<Services, (typeof CONSUMES)[number]>;

/** Follows the tabs, and keeps an `OpenFile` for each buffer that is or will be a file. */
export class Files extends Emitter<{ open: OpenFile }> implements OpenFiles {
  readonly #byBuffer = new Map<TextBuffer, OpenFile>();
  /** Not those that have yet to be read, lest two names of one file each give way to the other. */
  readonly #admitted = new WeakSet<OpenFile>();
  readonly #amenders: ((file: OpenFile) => Promise<void>)[] = [];

  constructor(readonly services: SaveServices) {
    super();
    const { tabManager, workspace } = services;
    tabManager.provideFiles((tab, { create }) => this.#load(tab, create));
    tabManager.on("tabCreate", ({ tab }) => {
      if (tab.path || tab.document.meta.newfile) this.track(tab);
    });
    tabManager.on("tabDestroy", ({ tab }) => this.#release(tab));
    // A network disk reports no changes that were made from another machine.
    tabManager.on("focus", ({ tab }) => {
      if (tab.document.ready) this.of(tab)?.checkSoon();
    });
    workspace.on("connect", () => this.all.forEach((file) => file.checkSoon()));
  }

  get all(): OpenFile[] {
    return [...this.#byBuffer.values()];
  }

  of(tab: Tab | undefined): OpenFile | undefined {
    return tab && this.#byBuffer.get(tab.document.buffer);
  }

  /** A path as messages give it. */
  short(file: string): string {
    return shortPath(this.services.workspace.info, file);
  }

  track(tab: Tab): OpenFile {
    const known = this.of(tab);
    if (known) {
      if (!known.tabs.includes(tab)) known.tabs.push(tab);
      return known;
    }
    const file = new OpenFile(this.services.workspace.fs, tab);
    this.#byBuffer.set(file.buffer, file);
    file.on("sync", () => this.#rememberEncoding(file));
    this.emit("open", file);
    return file;
  }

  beforeReady(amend: (file: OpenFile) => Promise<void>): Registration {
    return addTo(this.#amenders, amend);
  }

  openUntitled(title?: string): Promise<Tab> {
    const { tabManager } = this.services;
    const taken = new Set(tabManager.getTabs().map((tab) => tab.title));
    let number = 1;
    while (taken.has(`Untitled${number}`)) number++;
    title ??= `Untitled${number}`;
    return tabManager.open({ title, focus: true, document: { meta: { newfile: true } } });
  }

  async follow(from: string, to: string | undefined, act: () => Promise<void>): Promise<void> {
    const affected = this.all.filter((file) => file.path && isWithin(from, file.path));
    const actAndFollow = async (): Promise<void> => {
      await act();
      for (const file of affected) {
        if (to) file.moveTo(path.join(to, path.relative(from, file.path ?? from)));
        else if (!file.buffer.changed) {
          for (const tab of [...file.tabs]) void tab.close({ force: true });
        }
      }
    };
    // In every file's turn, so that none sees itself vanish or is saved where it no longer is.
    await affected.reduce((task, file) => () => file.inTurn(task), actAndFollow)();
  }

  async #load(tab: Tab, create: boolean): ReturnType<FileLoader> {
    const file = this.track(tab);
    const missing = await this.#read(file);
    const sameAs = this.#otherNameOf(file);
    if (sameAs) return { binary: false, sameAs };
    this.#admitted.add(file);
    await this.#startAsConfigured(file);
    for (const amend of [...this.#amenders]) await amend(file);
    if (missing && !file.buffer.changed) {
      if (!create) throw missing;
      this.services.notify.info(
        `${this.short(tab.path ?? "")} is a new file. Saving will create it.`,
      );
    }
    file.watch();
    return { binary: file.content.format.codec === binary };
  }

  /** The path by which the same file is open already, through a link of either kind. */
  #otherNameOf({ version }: OpenFile): string | undefined {
    if (version === undefined) return undefined;
    return this.all.find((other) => other.version === version && this.#admitted.has(other))?.path;
  }

  /** Gives the failure where there is no such file, and throws any other. */
  async #read(file: OpenFile): Promise<UserError | undefined> {
    const { path: where } = file;
    const { encoding } = file.tab.document.meta;
    if (!where) return undefined;
    try {
      await file.read(where, ifString(encoding));
      return undefined;
    } catch (cause) {
      const failure = this.cannotOpen(where, cause);
      if (errorCode(cause) !== "ENOENT" || hasLostBytes(where)) throw failure;
      return failure;
    }
  }

  async #startAsConfigured({ tab, buffer, content, encodingChosen }: OpenFile): Promise<void> {
    const properties = await this.services.editorConfig.of(tab);
    if (properties.size === 0 || encodingChosen) return;
    const { configuredFormat } = await import("../../text/files/conventions.ts");
    const { text } = buffer;
    content.load({ text, format: configuredFormat({ text, format: content.format }, properties) });
  }

  cannotOpen(file: string, cause: unknown): UserError {
    const reason = reasonFor(cause).replace(file, "it");
    return new UserError(`Could not open ${this.short(file)}: ${reason}.`, { cause });
  }

  #rememberEncoding(file: OpenFile): void {
    if (!file.encodingChosen) return;
    for (const tab of file.tabs) tab.document.meta.encoding = file.disk?.encoding;
    this.services.state.changed();
  }

  #release(tab: Tab): void {
    const file = this.of(tab);
    if (!file) return;
    removeFrom(file.tabs, tab);
    if (file.tabs.length > 0) return;
    this.#byBuffer.delete(file.buffer);
    file.close();
  }
}
