import path from "node:path";
import { Label } from "../../../widgets/label.ts";
import { List } from "../../../widgets/list.ts";
import { TextField } from "../../../widgets/text-field.ts";
import { describeError, reasonFor } from "../../base/errors.ts";
import type { FolderEntry, Workspace } from "../../workspace/workspace.ts";
import type { FileDialogOptions } from "./api.ts";
import { Dialog, type DialogServices } from "./dialog.ts";

const LIST_ROWS = 8;
const PARENT: FolderEntry = { name: "..", kind: "folder", isLink: false };

class FolderList extends List<FolderEntry> {
  override marksCurrent = false;

  constructor() {
    super(({ name, kind }) => ({
      spans: [kind === "folder" ? { text: `${name}/`, look: "accent" } : { text: name }],
    }));
  }

  override heightFor(): number {
    return LIST_ROWS;
  }
}

/** A name to type, above the folder that it is in. Entering a folder's name goes there. */
export async function chooseFile(
  services: DialogServices,
  { fs, info }: Workspace,
  options: FileDialogOptions,
): Promise<string | undefined> {
  const { title, hideFileInput = false, chooseCaption = "Choose" } = options;
  const [field, list, place, complaint] = [
    new TextField(),
    new FolderList(),
    new Label("", "muted"),
    new Label("", "error"),
  ];
  let folder = info.root;
  let chosen: string | undefined;

  const resolve = (name: string): string =>
    path.resolve(
      folder,
      name.replace(/^~(?=\/|$)/, () => info.home),
    );
  const isFolder = (file: string): Promise<boolean> =>
    fs.stat(file).then(
      ({ kind }) => kind === "folder",
      () => false,
    );

  async function enter(target: string): Promise<void> {
    try {
      const entries = (await fs.readdir(target)).filter(
        ({ kind }) => kind === "folder" || !hideFileInput,
      );
      const rank = ({ kind, name }: FolderEntry): string =>
        `${kind === "folder" ? 0 : 1}${name.toLowerCase()}`;
      list.setItems([PARENT, ...entries.sort((a, b) => (rank(a) < rank(b) ? -1 : 1))]);
      list.select(0);
      place.text = `In ${(folder = target)}`;
      complaint.text = "";
    } catch (error) {
      complaint.text = `Could not open ${target}: ${reasonFor(error)}.`;
    }
  }

  async function submit(name: string): Promise<void> {
    const target = resolve(name);
    if (!hideFileInput && (await services.input.hold(isFolder(target)))) {
      field.value = "";
      return services.input.hold(enter(target));
    }
    try {
      if ((await options.accept?.(target)) === false) return;
      chosen = target;
      dialog.hide();
    } catch (error) {
      complaint.text = describeError(error);
    }
  }

  const dialog: Dialog = new Dialog(services, {
    ...{ title, modal: true, allowClose: true, resizable: true, width: 60 },
    elements: [
      { type: "filler" },
      { type: "button", caption: chooseCaption, default: true, onclick: () => submit(field.value) },
      { type: "button", caption: "Cancel", onclick: () => dialog.hide() },
    ],
  });
  field.visible = !hideFileInput;
  dialog.content.setChildren([field, place, list, complaint]);
  list.events.on("activate", ({ name, kind }) => {
    if (kind === "folder") return services.input.hold(enter(path.resolve(folder, name)));
    field.value = name;
    field.focus();
  });

  const start = resolve(options.path ?? ".");
  const proposed = !(await services.input.hold(isFolder(start)));
  await services.input.hold(enter(proposed ? path.dirname(start) : start));
  field.value = proposed && !hideFileInput ? path.basename(start) : "";
  field.selectAll();
  await dialog.queue();
  return chosen;
}
