// What `import … from "tty9"` gives a plugin. docs/plugin-api.md is the reference.
import type { Owner } from "../base/disposable.ts";
import type { PublicServices } from "../features/plugins/api.ts";
import type { Definition } from "../kernel/plugin.ts";

export { UserError } from "../base/errors.ts";

export type { BlessedElement, BlessedKey, BlessedOptions } from "../../widgets/blessed/api.ts";
export type { Canvas, Look, Span } from "../../widgets/canvas.ts";
export type { HtmlElement, HtmlEvent } from "../../widgets/html/dom.ts";
export type { HtmlView } from "../../widgets/html/view.ts";
export type { MenuEntry } from "../../widgets/menu.ts";
export type { Pointer, Widget } from "../../widgets/widget.ts";
export type { Disposable, Registration } from "../base/disposable.ts";
export type { Clipboard } from "../features/clipboard/api.ts";
export type {
  Breakpoint,
  Debugger,
  DebuggerImplementation,
  DebugRow,
  DebugSection,
  Frame,
  Scope,
  Variable,
} from "../features/debugger/api.ts";
export type {
  Dialog,
  DialogOptions,
  ElementSpec,
  Form,
  Wizard,
  WizardPage,
} from "../features/dialogs/api.ts";
export type {
  FileWrite,
  LineDecoration,
  RangeDecoration,
  RangeMark,
  SourceDocument,
} from "../features/documents/api.ts";
export type { LineMark, TextEditor } from "../features/editor/api.ts";
export type { Formatter } from "../features/format/api.ts";
export type {
  CallSignature,
  CodeAction,
  CodeActionProvider,
  Completion,
  CompletionProvider,
  DefinitionProvider,
  DocumentSymbolProvider,
  HoverProvider,
  LanguageRequest,
  ProjectSymbolProvider,
  ReferenceProvider,
  RenameProvider,
  SignatureProvider,
  SourceLocation,
  SourceSymbol,
} from "../features/languages/api.ts";
export type { Panel, PanelDefinition, StatusItem } from "../features/layout/api.ts";
export type { Menus } from "../features/menus/api.ts";
export type { Ext, PluginWorkspace as Workspace, Ui } from "../features/plugins/api.ts";
export type { Preferences } from "../features/preferences/api.ts";
export type { Diagnostic, DiagnosticCollection, QuickFix } from "../features/problems/api.ts";
export type { Prompts } from "../features/prompts/api.ts";
export type { RunProcess, RunResult } from "../features/runs/api.ts";
export type { Save } from "../features/save/api.ts";
export type {
  Document,
  EditorSession,
  EditorType,
  OpenOptions,
  Pane,
  Tab,
} from "../features/tabs/api.ts";
export type { TreeDecoration, TreeItem } from "../features/tree/api.ts";
export type { Command } from "../kernel/commands.ts";
export type { KeyEvent } from "../protocol/input.ts";
export type { TextEdit, TextPosition, TextRange } from "../text/positions.ts";

/** Every service by name. A plugin that provides one adds it here, with `declare module "tty9"`. */
export interface Services extends PublicServices {}

/** Takes what must be undone when the plugin unloads. */
export type Plugin = Pick<Owner, "own" | "onDispose" | "disposed">;

export interface PluginDefinition<
  Consumes extends keyof Services,
  Provides extends keyof Services,
> extends Definition<Services, Consumes, Provides, Plugin> {}

/** Gives `setup` its types. At run time it changes nothing. */
export function definePlugin<
  Consumes extends keyof Services = never,
  Provides extends keyof Services = never,
>(definition: PluginDefinition<Consumes, Provides>): PluginDefinition<Consumes, Provides> {
  return definition;
}
