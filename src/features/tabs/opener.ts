import { basename } from "node:path";
import { UserError } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import { ifString } from "../../base/values.ts";
import { binary } from "../../text/files/codecs.ts";
import type { DocumentReference, DocumentView } from "../documents/api.ts";
import type { OpenOptions } from "./api.ts";
import { BINARY_EDITOR, TEXT_EDITOR } from "./editors.ts";
import type { ManagedTab, TabHost } from "./model.ts";
import { PaneTab } from "./tab.ts";

/** What only this feature may ask of `open`. */
export interface Opening extends OpenOptions {
  readonly name?: string;
  readonly preview?: boolean;
}

/** Finds or makes the tab that was asked for, and waits for its content. */
export class Opener {
  /** A name identifies an untitled file after a restart, so no two windows or sessions give the same. */
  readonly #namePrefix: string;
  #serial = 0;

  constructor(private readonly manager: TabHost) {
    const { number } = manager.services.window;
    this.#namePrefix = `window${number}-${Date.now().toString(36)}-tab`;
  }

  /** `options.path` is absolute. */
  async open(options: Opening): Promise<ManagedTab> {
    const { manager } = this;
    const { path, editorType, position, focus } = options;
    const vetoed = manager.veto("beforeOpen", { options }, manager.services.input.limit);
    if (vetoed !== false && (await vetoed)) {
      throw new UserError(`A plugin kept ${path ?? "the tab"} from opening.`, {
        code: "ECANCELED",
      });
    }
    if (editorType && !options.name && !manager.editors.find(editorType)) {
      throw new UserError(`There is no editor of type ${editorType}.`);
    }
    const twin = path && !options.textDocument ? manager.findTab(path) : undefined;
    const reusable = twin && !options.forceNew;
    const { textDocument = twin?.document.textDocument } = options;
    const tab = reusable ? twin : this.#create({ ...options, textDocument });
    if (!options.preview) this.#keep(tab);
    if (reusable && editorType) await tab.switchEditor(editorType);
    if (reusable && (options.readOnly !== undefined || options.language)) {
      const { meta } = tab.document;
      const { readOnly = meta.readOnly, language = meta.language } = options;
      Object.assign(meta, { readOnly: readOnly ? true : undefined, language });
      await tab.document.getSession()?.followMeta?.();
    }
    if (position) tab.reveal(position);
    const wanted = options.active || !tab.pane.activeTab;
    const shown = focus ? manager.focusTab(tab) : wanted ? tab.activate() : undefined;
    await Promise.all([tab.loaded, shown]);
    const { aliasOf } = tab.document.textDocument;
    if (aliasOf) {
      const { info } = manager.services.workspace;
      const names = [path ?? tab.title, aliasOf].map((each) => shortPath(info, each));
      if (focus) manager.services.notify.info(`${names.join(" and ")} are the same file.`);
      return this.open({ ...options, path: aliasOf, textDocument: undefined });
    }
    if (!reusable && !tab.closed) manager.emit("open", { tab });
    return tab;
  }

  #create(options: Opening): ManagedTab {
    const { manager } = this;
    const { editors } = manager;
    const type = options.editorType ?? editors.findEditorByFilename(options.path ?? "");
    const asked = options.pane && manager.findPane(options.pane.name);
    const pane = asked ?? manager.lastPaneIn(editors.find(type)?.inConsole ? "console" : "editors");
    const name = options.name ?? this.#freshName();
    const view: DocumentView = {
      get ignoresEdits() {
        return Boolean(tab.document.meta.ignoreSave);
      },
    };
    const { value } = options;
    const fill = async (): Promise<void> => {
      const content = typeof value === "function" ? await filling : value;
      if (typeof content === "string") tab.document.value = content;
    };
    const reference = this.#acquire(options, name, view, value === undefined ? undefined : fill);
    const tab = new PaneTab(manager, name, pane, type, reference, options);
    pane.tabs.push(tab);
    manager.recent.unshift(tab);
    if (options.preview) {
      const former = manager.previewTab;
      manager.previewTab = tab;
      void former?.close({ force: true });
      tab.document.on("changed", () => this.#keep(tab));
    }
    manager.emit("tabCreate", { tab });
    manager.changed();
    const isNew = !reference.document.ready && !options.textDocument;
    const filling = (async () => isNew && typeof value === "function" && value(tab))();
    tab.settleLoading(this.#load(tab, options));
    return tab;
  }

  #acquire(
    { path, title, textDocument, create, document }: Opening,
    name: string,
    view: DocumentView,
    fill: (() => Promise<void>) | undefined,
  ): DocumentReference {
    const { documents } = this.manager.services;
    const { newfile, encoding } = document?.meta ?? {};
    if (textDocument) return documents.retain(textDocument, view);
    if (path && !newfile) {
      return documents.acquire(path, { create, encoding: ifString(encoding), view, fill });
    }
    if (!newfile) return documents.create({ view, fill });
    // After a restart, several tabs may come back on one untitled file.
    const id = ifString(document?.meta?.untitledId) ?? name;
    const known = documents.findUntitled(id);
    const untitled = { id, title: title ?? basename(path ?? "Untitled") };
    return known ? documents.retain(known, view) : documents.create({ untitled, view, fill });
  }

  async #load(tab: ManagedTab, { editorType }: Opening): Promise<void> {
    const { textDocument } = tab.document;
    tab.classList.add("loading");
    try {
      const wasUnwatched = textDocument.ready && textDocument.views.length === 1;
      await textDocument.loaded;
      if (wasUnwatched) await textDocument.check().catch(() => {});
    } catch (error) {
      void tab.close({ force: true });
      throw error;
    }
    if (textDocument.aliasOf) return;
    const isBinary = textDocument.content.format.codec === binary;
    if (isBinary && !editorType && tab.editorType === TEXT_EDITOR) tab.editorType = BINARY_EDITOR;
    tab.classList.remove("loading");
    tab.document.becomeReady();
  }

  /** Makes a preview an ordinary tab. */
  #keep(tab: ManagedTab): void {
    if (tab !== this.manager.previewTab) return;
    this.manager.previewTab = undefined;
    this.manager.changed();
  }

  #freshName(): string {
    const { recent, services } = this.manager;
    const name = this.#namePrefix + ++this.#serial;
    const isTaken =
      recent.some((tab) => tab.name === name) || services.documents.findUntitled(name);
    return isTaken ? this.#freshName() : name;
  }
}
