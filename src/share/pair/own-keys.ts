// Runs in a guest's client: what of their own set-up goes with them, for when they may edit.
import { readFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { configFolder } from "../../base/folders.ts";
import { readJsonObject } from "../../base/json-file.ts";
import { ifString } from "../../base/values.ts";
import type { GuestKeys } from "../../protocol/messages.ts";

export const MAX_KEYS_LENGTH = 64 * 1024;
/** The host gets nothing else of a vimrc, which may hold tokens. */
const KEYS_IN_VIMRC = /^\s*(\w*(map|noremap)!?|set?|let (g:)?mapleader)\s/;

/** Whatever cannot be read is left out: the guest's own tty9 says what is wrong with it. */
export async function readOwnKeys(): Promise<GuestKeys> {
  const fs = { readFile: (file: string) => readFile(file) };
  const read = async (name: string): Promise<Record<string, unknown>> =>
    (await readJsonObject(fs, path.join(configFolder(), name)).catch(() => undefined))?.tree ?? {};
  const preset = ifString((await read("settings.json")).keymap);
  const keymap = JSON.stringify(await read("keymap.json"));
  const vimrc = preset === "vim" ? await readVimrc() : "";
  const fitting = (text: string): string => (text.length > MAX_KEYS_LENGTH ? "" : text);
  return { preset, keymap: fitting(keymap), vimrc: fitting(vimrc) };
}

async function readVimrc(): Promise<string> {
  const inHome = [".vimrc", ".vim/vimrc", ".config/nvim/init.vim"];
  const files = [
    path.join(configFolder(), "vimrc"),
    ...inHome.map((it) => path.join(os.homedir(), it)),
  ];
  for (const file of files) {
    const text = await readFile(file, "utf8").catch(() => undefined);
    if (text !== undefined) {
      return text
        .split("\n")
        .filter((line) => KEYS_IN_VIMRC.test(line))
        .join("\n");
    }
  }
  return "";
}
