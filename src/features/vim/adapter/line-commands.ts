// The `:` commands on ranges of lines that the engine lacks, miscounts or runs with no limit.
import type { CodeMirrorV, ExFn, ExParams, Vim } from "@replit/codemirror-vim-core";
import { UserError } from "../../../base/errors.ts";
import { checkPattern } from "../../../base/patterns.ts";
import { adapterOf, type Adapter } from "./adapter.ts";
import { interruptibly } from "./budget.ts";
import { Pos } from "./positions.ts";

const ADDRESS = /^\s*(\d+|[.$]|'.|(?=[+-]))(?:([+-])(\d*))?\s*$/;

function rangeOf({ selectionLine, selectionLineEnd = selectionLine }: ExParams): [number, number] {
  return [Math.min(selectionLine, selectionLineEnd), Math.max(selectionLine, selectionLineEnd)];
}

/** The line that an address names, where -1 is above the first. */
function lineAt(cm: Adapter, address = ""): number {
  const [, base, sign, distance] = ADDRESS.exec(address) ?? [];
  const named = { "": cm.getCursor().line, ".": cm.getCursor().line, $: cm.lastLine() }[
    base ?? "?"
  ];
  const marked = base?.startsWith("'")
    ? cm.state.vim?.marks[base.charAt(1)]?.find()?.line
    : undefined;
  const line = (named ?? marked ?? Number(base) - 1) + (sign ? Number(sign + (distance || 1)) : 0);
  if (line >= -1 && line <= cm.lastLine()) return line;
  throw new UserError(`"${address.trim()}" is not a line of this file.`, {
    hint: "Use a number, $, or an offset such as +1.",
  });
}

function transfer(cm: Adapter, params: ExParams, keep: boolean): void {
  const [first, last] = rangeOf(params);
  if (first < 0 || last > cm.lastLine()) throw new UserError("That range is not in this file.");
  let target = lineAt(cm, params.argString);
  const count = last - first + 1;
  const text = cm.getRange(new Pos(first, 0), new Pos(last, Infinity));
  if (!keep) {
    if (target >= first - 1 && target <= last) return;
    if (last < cm.lastLine()) cm.replaceRange("", new Pos(first, 0), new Pos(last + 1, 0));
    else cm.replaceRange("", new Pos(first - 1, Infinity), new Pos(last, Infinity));
    if (target > last) target -= count;
  }
  cm.replaceRange(target < 0 ? `${text}\n` : `\n${text}`, new Pos(target, Infinity));
  cm.setCursor(target + count, 0);
}

export function defineLineCommands(vim: Vim): void {
  const transferring = (keep: boolean) => (editor: CodeMirrorV, params: ExParams) =>
    transfer(adapterOf(editor), params, keep);
  // A name that ends in `!` leaves the engine's own within reach. Its `move` goes to a line.
  vim.defineEx("move!", "m", transferring(false));
  vim.defineEx("copy", "co", transferring(true));
  vim.defineEx("t", "t", transferring(true));
  vim.defineEx("join!", "j", function (this: { join: ExFn }, editor, params) {
    const [first, last] = rangeOf(params);
    this.join(editor, { ...params, selectionLine: first, selectionLineEnd: last + 1 });
  });
  vim.defineEx("sort!", "sor", function (this: { sort: ExFn }, editor, params) {
    checkPattern(/\/(.+)\//.exec(params.argString ?? "")?.[1] ?? "", "i");
    interruptibly(() => this.sort(editor, params));
  });
  for (const name of "<>") {
    vim.defineEx(name, name, (editor, params) => {
      const [first, last] = rangeOf(params);
      const levels = (params.argString ?? "").split(name).length;
      for (let line = first; line <= Math.min(last, editor.lastLine()); line++) {
        for (let level = 0; level < levels; level++) {
          adapterOf(editor).indentLine(line, name === ">");
        }
      }
    });
  }
}

/** The engine reads `m0` as one word. */
export function separateAddress(input: string): string {
  return input.replace(/^((?:[\d\s,.$%+-]|'.)*(?:m|move|t|co|copy))(?=\d)/, "$1 ");
}
