import type { Registration } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";
import type { Tab } from "../tabs/api.ts";
import type { OpenFile } from "./open-file.ts";

export type { OpenFile };

export interface SaveEvents {
  /** Returning false cancels. */
  beforeSave: { tab: Tab; path: string };
  afterSave: { tab: Tab; path: string };
}

/** Each resolves to whether it was done: the user may back out. A failure rejects. */
export interface Save extends Listenable<SaveEvents> {
  save(tab: Tab): Promise<boolean>;
  saveAs(tab: Tab, path?: string): Promise<boolean>;
  /** Every changed file. With `skipUntitled` it asks for no names, as before a run. */
  saveAll(options?: { skipUntitled?: boolean }): Promise<boolean>;
  revertToSaved(tab: Tab): Promise<boolean>;
}

/** The files behind the tabs: one for each buffer, however many tabs show it. */
export interface OpenFiles extends Listenable<{ open: OpenFile }> {
  readonly all: readonly OpenFile[];
  of(tab: Tab | undefined): OpenFile | undefined;
  /** `amend` may edit a file that has been read, before cursors and marks are placed in it. */
  beforeReady(amend: (file: OpenFile) => Promise<void>): Registration;
  /** Opens a tab for a file that has no name yet. */
  openUntitled(title?: string): Promise<Tab>;
  /**
   * Runs `act`, which moves a file or a folder, and has the tabs follow. With no `to` it deletes
   * one, and the tabs that hold no edits close.
   */
  follow(from: string, to: string | undefined, act: () => Promise<void>): Promise<void>;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    save: Save;
    openFiles: OpenFiles;
  }
}
