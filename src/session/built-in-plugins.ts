import argumentsFeature from "../features/arguments/index.ts";
import clipboard from "../features/clipboard/index.ts";
import course, { coursework } from "../features/course/index.ts";
import debuggerFeature, { debuggerService } from "../features/debugger/index.ts";
import dialogs from "../features/dialogs/index.ts";
import diff from "../features/diff/index.ts";
import documents from "../features/documents/index.ts";
import editor from "../features/editor/index.ts";
import emacs from "../features/emacs/index.ts";
import find from "../features/find/index.ts";
import format from "../features/format/index.ts";
import gradebook from "../features/gradebook/index.ts";
import git, { gitService } from "../features/git/index.ts";
import help from "../features/help/index.ts";
import hex from "../features/hex/index.ts";
import history, { localHistoryService, testedVersions } from "../features/history/index.ts";
import keymap from "../features/keymap/index.ts";
import language, { codeChecks } from "../features/language/index.ts";
import languages from "../features/languages/index.ts";
import layout from "../features/layout/index.ts";
import lsp, { languageServers } from "../features/lsp/index.ts";
import memory from "../features/memory/index.ts";
import menus from "../features/menus/index.ts";
import navigate from "../features/navigate/index.ts";
import outline from "../features/outline/index.ts";
import palette from "../features/palette/index.ts";
import plugins, { outsidePlugins } from "../features/plugins/index.ts";
import preferences from "../features/preferences/index.ts";
import problems, { problemReports } from "../features/problems/index.ts";
import projects from "../features/projects/index.ts";
import prompts from "../features/prompts/index.ts";
import quit from "../features/quit/index.ts";
import recovery, { journals } from "../features/recovery/index.ts";
import remote from "../features/remote/index.ts";
import runTabs, { buildingAhead, runs } from "../features/runs/index.ts";
import save from "../features/save/index.ts";
import search from "../features/search/index.ts";
import tabs from "../features/tabs/index.ts";
import tenancy from "../features/tenancy/index.ts";
import terminal from "../features/terminal/index.ts";
import tests, { testResults } from "../features/tests/index.ts";
import themes from "../features/themes/index.ts";
import tree from "../features/tree/index.ts";
import trust from "../features/trust/index.ts";
import vim from "../features/vim/index.ts";
import windows from "../features/windows/index.ts";
import type { AnyPlugin } from "../kernel/plugin.ts";
import classroom from "../share/help/index.ts";
import share from "../share/index.ts";
import { spareFolders } from "./address.ts";

/** These run once. In both lists, the loader orders them by the services that they consume. */
export const sessionPlugins: readonly AnyPlugin[] = [
  documents,
  journals(spareFolders),
  runs,
  debuggerService,
  problemReports,
  testResults,
  buildingAhead,
  codeChecks,
  trust,
  languageServers,
  localHistoryService,
  testedVersions,
  gitService,
  coursework,
  tenancy,
  outsidePlugins(async () => (await import("../cloud9/index.ts")).readCloud9),
];

/** All that an editing guest's window loads. Each gets confined services: see src/share/pair. */
const guestPlugins = [
  layout,
  clipboard,
  keymap,
  menus,
  palette,
  prompts,
  tabs,
  editor,
  find,
  vim,
  emacs,
];

/** These run once for each window. */
export const windowPlugins: readonly AnyPlugin[] = [
  layout,
  clipboard,
  keymap,
  menus,
  palette,
  prompts,
  quit,
  remote,
  windows,
  tabs,
  argumentsFeature,
  editor,
  languages,
  language,
  find,
  outline,
  save,
  vim,
  emacs,
  hex,
  recovery,
  tree,
  navigate,
  search,
  terminal,
  runTabs,
  debuggerFeature,
  memory,
  gradebook,
  tests,
  problems,
  dialogs,
  preferences,
  themes,
  help,
  projects,
  course,
  format,
  diff,
  history,
  git,
  share(guestPlugins),
  lsp,
  classroom,
  plugins,
];
