import path from "node:path";
import { Label } from "../../../widgets/label.ts";
import { List } from "../../../widgets/list.ts";
import { TextField } from "../../../widgets/text-field.ts";
import type { Hint } from "../../../widgets/widget.ts";
import { memoized } from "../../base/async.ts";
import { describeError, ignoreMissing, reasonFor, reportFailure } from "../../base/errors.ts";
import { expandHome } from "../../base/paths.ts";
import type { KeyEvent } from "../../protocol/input.ts";
import type { FolderEntry, Workspace } from "../../workspace/workspace.ts";
import type { FileDialogOptions } from "./api.ts";
import { Dialog, type DialogServices } from "./dialog.ts";

const LIST_ROWS = 8;
const PARENT = "../";

/** Names, with a slash after a folder's. */
class NameList extends List<string> {
  override marksCurrent = false;

  constructor() {
    super((name) => ({ spans: [{ text: name, look: name.endsWith("/") ? "accent" : "text" }] }));
  }

  override heightFor(): number {
    return LIST_ROWS;
  }
}

class PathField extends TextField {
  constructor(private readonly onTab: () => void) {
    super();
  }

  override hints(): Hint[] {
    return [
      { key: "Tab", label: "Complete" },
      { key: "Down", label: "List" },
    ];
  }

  override onKey(key: KeyEvent): boolean {
    if (key.name !== "Tab") return super.onKey(key);
    this.onTab();
    return true;
  }
}

/** A path to type, above the names that it may go on to. Entering a folder's name goes there. */
class FileDialog {
  readonly #field = new PathField(() => this.#hold(this.#complete()));
  readonly #list = new NameList();
  readonly #place = new Label("", "muted");
  readonly #complaint = new Label("", "error");
  readonly #dialog: Dialog;
  #folder: string;
  /** What the user has typed. A name that is merely proposed narrows nothing. */
  #typed = "";
  #chosen: string | undefined;

  constructor(
    private readonly services: DialogServices,
    private readonly workspace: Workspace,
    private readonly options: FileDialogOptions,
  ) {
    const { title, hideFileInput, chooseCaption: caption = "Choose" } = options;
    this.#folder = workspace.info.root;
    this.#dialog = new Dialog(services, {
      title,
      modal: true,
      allowClose: true,
      resizable: true,
      width: 60,
      elements: [
        { type: "filler" },
        { type: "button", caption, default: true, onclick: () => this.#submit() },
        { type: "button", caption: "Cancel", onclick: () => this.#dialog.hide() },
      ],
    });
    this.#field.visible = !hideFileInput;
    this.#dialog.content.setChildren([this.#field, this.#place, this.#list, this.#complaint]);
    this.#field.events.on("change", (typed) => this.#narrow(typed));
    this.#list.events.on("activate", (name) => this.#pick(name));
  }

  async choose(): Promise<string | undefined> {
    const { path: given, hideFileInput } = this.options;
    const start = this.#resolve(given ?? ".");
    const proposed = given !== undefined && !(await this.#isFolder(start));
    this.#enter(proposed ? path.dirname(start) : start);
    if (proposed && !hideFileInput) this.#field.value = path.basename(start);
    this.#field.selectAll();
    await this.#dialog.queue();
    return this.#chosen;
  }

  #resolve(typed: string): string {
    return path.resolve(this.#folder, expandHome(this.workspace.info.home, typed));
  }

  /** What is typed, up to its last slash. */
  get #typedFolder(): string {
    return this.#typed.slice(0, this.#typed.lastIndexOf("/") + 1);
  }

  #isFolder(file: string): Promise<boolean> {
    const stat = this.workspace.fs.stat(file).catch(() => undefined);
    return this.services.input.hold(stat.then((found) => found?.kind === "folder"));
  }

  #hold(work: Promise<void>): void {
    this.services.input.hold(work).catch(reportFailure);
  }

  #enter(folder: string): void {
    this.#folder = folder;
    this.#field.value = "";
    this.#hold(this.#narrow(""));
  }

  async #narrow(typed: string): Promise<void> {
    this.#typed = typed;
    const folder = this.#resolve(this.#typedFolder);
    const start = typed.slice(this.#typedFolder.length).toLowerCase();
    const isCurrent = (): boolean =>
      typed === this.#typed && folder === this.#resolve(this.#typedFolder);
    this.#place.text = `In ${folder}`;
    this.#complaint.text = "";
    const names = await this.#namesIn(folder).catch((error: unknown) => {
      if (isCurrent()) this.#complaint.text = `Could not open ${folder}: ${reasonFor(error)}.`;
      return [PARENT];
    });
    if (!isCurrent()) return;
    this.#list.setItems(names.filter((name) => name.toLowerCase().startsWith(start)));
    this.#list.select(0);
  }

  readonly #namesIn = memoized(async (folder: string) => {
    const entries = (await this.workspace.fs.readdir(folder).catch(ignoreMissing)) ?? [];
    const folders = entries.filter(({ kind }) => kind === "folder");
    const files = this.options.hideFileInput ? [] : entries.filter(({ kind }) => kind !== "folder");
    return [PARENT, ...sortedNames(folders).map((name) => `${name}/`), ...sortedNames(files)];
  });

  /** As far as the names agree. With nothing to add, Tab goes on to the list. */
  async #complete(): Promise<void> {
    await this.#narrow(this.#typed);
    const names = this.#list.items.filter((name) => name !== PARENT);
    const completed = this.#typedFolder + sharedStart(names);
    if (this.#typed === "" || completed.length <= this.#typed.length) return this.#list.focus();
    this.#field.value = completed;
    await this.#narrow(completed);
  }

  #pick(name: string): void {
    const typed = this.#typedFolder + name;
    if (name.endsWith("/")) return this.#enter(this.#resolve(typed));
    this.#field.value = typed;
    void this.#submit();
  }

  async #submit(): Promise<void> {
    const { value } = this.#field;
    const target = this.#resolve(value);
    if (!this.options.hideFileInput && (value.endsWith("/") || (await this.#isFolder(target)))) {
      return this.#enter(target);
    }
    try {
      if ((await this.options.accept?.(target)) === false) return;
      this.#chosen = target;
      this.#dialog.hide();
    } catch (error) {
      this.#complaint.text = describeError(error);
    }
  }
}

function sortedNames(entries: readonly FolderEntry[]): string[] {
  return entries
    .map(({ name }) => name)
    .sort((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1));
}

function sharedStart([first = "", ...others]: readonly string[]): string {
  let shared = "";
  for (const character of first) {
    if (!others.every((name) => name.startsWith(shared + character))) break;
    shared += character;
  }
  return shared;
}

export function chooseFile(
  services: DialogServices,
  workspace: Workspace,
  options: FileDialogOptions,
): Promise<string | undefined> {
  return new FileDialog(services, workspace, options).choose();
}
