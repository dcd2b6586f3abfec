import path from "node:path";
import { typedPath } from "../../base/paths.ts";
import type { FolderEntry } from "../../workspace/workspace.ts";
import type { SaveServices } from "./files.ts";

const MAX_LISTED = 500;

interface Option {
  readonly label: string;
  /** The path as if typed. It ends with a slash for a folder. */
  readonly typed: string;
  readonly isNew?: boolean;
}

/** Opens a file anywhere by its path, completing one folder at a time. */
export async function browse({
  workspace,
  prompts,
  tabManager,
  input,
}: SaveServices): Promise<void> {
  const listings = new Map<string, Promise<FolderEntry[]>>();

  async function search(query: string): Promise<Option[]> {
    const folder = query.slice(0, query.lastIndexOf("/") + 1);
    const name = query.slice(folder.length);
    const listing =
      listings.get(folder) ??
      workspace.fs.readdir(typedPath(workspace.info, folder)).catch(() => []);
    listings.set(folder, listing);
    const entries: FolderEntry[] = [
      ...(await listing),
      { name: "..", kind: "folder", isLink: false },
    ];
    const options: Option[] = entries
      .filter((entry) => entry.name.toLowerCase().startsWith(name.toLowerCase()))
      .sort(
        (a, b) => Number(b.name === name) - Number(a.name === name) || (a.name < b.name ? -1 : 1),
      )
      .slice(0, MAX_LISTED)
      .map((entry) => {
        const label = entry.name + (entry.kind === "folder" ? "/" : "");
        return { label, typed: folder + label };
      });
    const exists = name === "" || entries.some((entry) => entry.name === name);
    return exists ? options : [...options, { label: name, typed: query, isNew: true }];
  }

  let query = "";
  for (;;) {
    const choice = await prompts.pick({
      title: "Open",
      placeholder: "A path, such as src/main.c, ../notes.txt or ~/.bashrc",
      query,
      search,
      describe: ({ label, isNew }) => ({
        spans: [{ text: ` ${label}` }],
        aside: isNew ? [{ text: "new file", look: "muted" }] : [],
      }),
    });
    if (!choice) return;
    query = choice.typed.startsWith("~/") ? choice.typed : path.normalize(choice.typed);
    if (!query.endsWith("/")) break;
  }
  const file = typedPath(workspace.info, query);
  await input.hold(tabManager.open({ path: file, create: true, focus: true }));
}
