// Each editor as it comes, plus whatever it takes to show colour, line numbers and cursor position.
import { isInstalled } from "../test/support/installed.ts";
import { Lab } from "./lab.ts";
import { FIRST_LINE } from "./samples.ts";

const VIMRC = "syntax on\nset number ruler\n";
const VI_KEYS = { insert: "i", leaveInsert: "\x1b", discard: "\x1b:q!\r" };

export const TTY9_EDITOR = { name: "tty9", discard: "\x1a\x11" };

const PEERS = [
  { name: "vim", home: { ".vimrc": VIMRC }, ...VI_KEYS },
  { name: "nvim", home: { ".config/nvim/init.vim": VIMRC }, ...VI_KEYS },
  { name: "micro", discard: "\x11n" },
  { name: "nano", flags: ["--linenumbers", "--constantshow"], discard: "\x18n" },
];

export const EDITORS = [TTY9_EDITOR, ...PEERS.filter(({ name }) => isInstalled(name))];

/** A user of one editor, whose project has a `sample.c`. */
export class Desk extends Lab {
  constructor(scope, editor, files, options) {
    super(scope, files, { home: editor.home, ...options });
    this.editor = editor;
  }

  async open() {
    const { name, flags = [] } = this.editor;
    const program = this.editor === TTY9_EDITOR ? this.tty9 : [name, ...flags];
    const terminal = this.start([...program, "sample.c"]);
    await terminal.shown(FIRST_LINE);
    return terminal;
  }

  /** Opens the file and types in it as soon as it shows. `ms` is from the start to that echo. */
  async openAndType() {
    const terminal = await this.open();
    terminal.send(`${this.editor.insert ?? ""}@`);
    return { terminal, ms: (await terminal.shown(/@\/\* /)) - terminal.startedAt };
  }

  /** Opens the file, and leaves the cursor on its empty fifth line, ready for typing. */
  async openForTyping() {
    const terminal = await this.open();
    await terminal.still();
    for (let line = 1; line < 5; line++) terminal.press("Down");
    terminal.send(this.editor.insert ?? "");
    await terminal.still();
    return terminal;
  }

  /** Quits after `openAndType`, saving nothing. */
  async quit(terminal) {
    await terminal.strike(this.editor.discard);
    await terminal.exited;
    await this.project.endSessions();
  }
}

/** Measures each editor in turn, and gives the figures by name. */
export async function eachEditor(measure) {
  const figures = {};
  for (const editor of EDITORS) figures[editor.name] = await measure(editor);
  return figures;
}
