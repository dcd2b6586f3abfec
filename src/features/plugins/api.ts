import type { Blessed } from "../../../widgets/blessed/api.ts";
import type { HtmlView } from "../../../widgets/html/view.ts";
import type { Owner } from "../../base/disposable.ts";
import type { Listenable } from "../../base/emitter.ts";
import type { AnyPlugin, Services } from "../../kernel/plugin.ts";
import type { RemoteApi, RemotePluginSource, Workspace } from "../../workspace/workspace.ts";
import type { SourceDocuments } from "../documents/api.ts";
import type { PUBLIC_SERVICES, WIDGETS } from "./services.ts";
import type { Storage } from "./storage.ts";

export type { Storage };

/** Files and processes, wherever they are. What a plugin starts or opens here ends with it. */
export type PluginWorkspace = Pick<Workspace, "info" | "fs" | "proc" | "net" | "search">;

export interface ExtEvents {
  /** The link to the workspace has gone, or the remote plugins' process has died. */
  disconnect: void;
  /** Both are back. Load remote plugins again. */
  connect: void;
}

/** Code that runs beside the files. It is unloaded with the last plugin that loaded it. */
export interface Ext extends Listenable<ExtEvents> {
  readonly connected: boolean;
  loadRemotePlugin<Api = RemoteApi>(id: string, source: RemotePluginSource): Promise<Api>;
  fetchRemoteApi<Api = RemoteApi>(id: string): Promise<Api>;
  unloadRemotePlugin(id: string): Promise<void>;
}

export type Ui = typeof WIDGETS & {
  /** Blessed's stock widgets. Each goes wherever one of ours does. */
  readonly blessed: Blessed;
  /** A widget that draws the DOM in its `html`. */
  createHtml(markup?: string): HtmlView;
};

/** The services that each plugin has a copy of, for itself. */
export interface OwnServices {
  workspace: PluginWorkspace;
  ext: Ext;
  documents: SourceDocuments;
  storage: Storage;
  ui: Ui;
}

export type PublicServices = OwnServices & Pick<Services, (typeof PUBLIC_SERVICES)[number]>;

/** Folders of a Cloud9 package whose files are not plugins. */
export type ResourceKind = "snippets" | "modes";

/** One file of a plugin, and the options that its package gives it. */
export interface PluginModule {
  readonly name: string;
  readonly file: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly kind?: ResourceKind;
}

export interface ServiceNames {
  /** All of tty9's own, public or not. */
  readonly builtIn: ReadonlySet<string>;
  /** The keys of `PublicServices`. */
  readonly public: ReadonlySet<string>;
}

export interface AdaptedPlugin extends AnyPlugin {
  /** Cloud9's services that it uses, and that it provides again. The loader does not see these. */
  readonly adapted?: Readonly<Record<"consumes" | "provides", readonly string[]>>;
}

/** What `src/cloud9` does for one load of the package in `folder`. */
export type Cloud9Reader = (
  folder: string,
  owner: Owner,
  names: ServiceNames,
) => (module: PluginModule) => AdaptedPlugin;
