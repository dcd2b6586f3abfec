// Vim's commands for files, tabs and windows, in terms of the IDE's.
import type { ExParams, Vim } from "@replit/codemirror-vim-core";
import { reportFailure, UserError } from "../../base/errors.ts";
import { typedPath } from "../../base/paths.ts";
import type { Tab } from "../tabs/api.ts";
import { adapterOf } from "./adapter/adapter.ts";
import type { VimServices } from "./index.ts";

interface Call {
  readonly tab: Tab;
  /** The command ends in `!`. */
  readonly force: boolean;
  readonly file: string;
}

type Action = (call: Call) => Promise<unknown>;

/** Long enough for a save over a slow link; a question to the user ends the wait sooner. */
const MAX_HOLD_MS = 3000;
const QUESTION_CHECK_MS = 30;

const KEYS = { ZZ: "xit", ZQ: "quit!" };

/** By name, with the shortest form that Vim accepts before the bracket. */
function actionsFor(services: VimServices): Record<string, Action> {
  const { commands, tabManager, save, workspace } = services;
  const run = (name: string) => () => commands.exec(name);
  const open = (
    file: string,
    pane = tabManager.focussedTab?.pane,
    forceNew = false,
  ): Promise<Tab> =>
    tabManager.open({
      path: typedPath(workspace.info, file),
      pane,
      forceNew,
      create: true,
      focus: true,
    });
  const write: Action = ({ tab, file }) => (file ? save.saveAs(tab, file) : save.save(tab));
  const edit: Action = async ({ tab, force, file }) => {
    if (file) return open(file);
    return force ? save.revertToSaved(tab) : commands.exec("reverttosaved");
  };
  const split =
    (command: string, makePane: "hsplit" | "vsplit"): Action =>
    async ({ tab, file }) => {
      if (!file) return commands.exec(command);
      const pane = tab.pane[makePane]();
      return open(file, pane, true).catch((error: unknown) => {
        pane.close();
        throw error;
      });
    };
  const close: Action = ({ tab, force }) => tab.close({ force });
  /** As in Vim, closing the last file leaves the program. */
  const quit: Action = async (call) => {
    const { pane } = call.tab;
    const isLast = tabManager.getTabs().every((tab) => tab === call.tab || tab.pane.inConsole);
    if (isLast && !call.force) return commands.exec("quit");
    if (!(await close(call))) return;
    if (isLast) await commands.exec("quit");
    else if (pane.getTabs().length === 0) pane.close();
  };
  const quitAll: Action = async ({ force }) => {
    const edited = force ? tabManager.getTabs().filter(({ document }) => document.changed) : [];
    for (const tab of edited) await tab.close({ force });
    return commands.exec("quit");
  };
  const writeAndQuitAll: Action = async () => (await save.saveAll()) && commands.exec("quit");
  const newTab: Action = ({ file }) => (file ? open(file) : commands.exec("newfile"));
  return {
    "w[rite]": write,
    "sav[eas]": write,
    "up[date]": async (call) => call.tab.document.changed && write(call),
    "wa[ll]": run("saveall"),
    "q[uit]": quit,
    wq: async (call) => (await write(call)) && quit({ ...call, force: false }),
    "x[it]": async (call) =>
      (!call.tab.document.changed || (await write(call))) && quit({ ...call, force: false }),
    "qa[ll]": quitAll,
    "wqa[ll]": writeAndQuitAll,
    "xa[ll]": writeAndQuitAll,
    "e[dit]": edit,
    "ene[w]": run("newfile"),
    "tabe[dit]": newTab,
    tabnew: newTab,
    "sp[lit]": split("splitdown", "vsplit"),
    "vs[plit]": split("splitright", "hsplit"),
    "clo[se]": run("closepane"),
    "on[ly]": run("closeotherpanes"),
    "bn[ext]": run("gototabright"),
    "tabn[ext]": run("gototabright"),
    "bp[revious]": run("gototableft"),
    "tabp[revious]": run("gototableft"),
    "bd[elete]": close,
    "tabc[lose]": close,
    ls: run("gototab"),
    "mak[e]": run("build"),
    "cn[ext]": run("goToNextError"),
    "cp[revious]": run("goToPreviousError"),
    "ter[minal]": run("openterminal"),
  };
}

export function defineExCommands(vim: Vim, services: VimServices): void {
  const { tabManager, commands, input, screen } = services;
  let queue: Promise<unknown> = Promise.resolve();

  /** In order, and ahead of the keys typed after it, unless it stops to ask something. */
  function start(work: () => Promise<unknown>): void {
    const done = (queue = queue.then(work).catch(reportFailure));
    let timer: NodeJS.Timeout;
    const asks = new Promise<void>((resolve) => {
      timer = setInterval(() => screen.activeModal && resolve(), QUESTION_CHECK_MS);
    });
    const waiting = Promise.race([done, asks]).finally(() => clearInterval(timer));
    void input.hold(waiting, MAX_HOLD_MS);
  }

  function callOf({ argString = "", line, commandName }: ExParams, tab: Tab): Call {
    const [, bang, file = ""] = /^(!?)\s*(.*?)\s*$/s.exec(argString) ?? [];
    if (line !== undefined || /^(!|>>)|\|/.test(file)) {
      throw new UserError(`:${commandName} takes no range, shell command or | here.`);
    }
    return { tab, force: bang === "!", file: file.replaceAll("\\ ", " ") };
  }

  for (const [spelling, action] of Object.entries(actionsFor(services))) {
    const [short = "", rest = ""] = spelling.split(/[[\]]/);
    vim.defineEx(short + rest, short, (editor, params) => {
      const tab = tabManager.focussedTab;
      const call = tab && callOf(params, tab);
      if (call) adapterOf(editor).afterwards(() => start(() => action(call)));
    });
  }
  for (const [keys, input] of Object.entries(KEYS)) {
    vim.defineAction(keys, (editor) => vim.handleEx(editor, input));
    vim.mapCommand(keys, "action", keys, {}, { context: "normal" });
  }
  for (const [keys, command] of Object.entries({ gt: "gototabright", gT: "gototableft" })) {
    vim.defineAction(keys, (editor, { repeat, repeatIsExplicit }) => {
      const name = keys === "gt" && repeatIsExplicit ? `tab${Math.min(repeat, 9)}` : command;
      adapterOf(editor).afterwards(() => start(() => commands.exec(name)));
    });
    vim.mapCommand(keys, "action", keys, {}, { context: "normal" });
  }
}
