// The modules that language handlers require.
import { randomUUID } from "node:crypto";
import path from "node:path/posix";
import { messageOf } from "../../base/errors.ts";
import { escapeHtml } from "../ace/modules.ts";
import { splitCallback, type Context, type Library, type Method } from "../context.ts";
import { fs } from "../files.ts";
import { proc } from "../machine.ts";
import { unsupported } from "../objects.ts";
import { BASE_HANDLER, currentDocument, identifierRegex } from "./handler.ts";
import { followingIdentifier, IDENTIFIER, precedingIdentifier } from "./identifiers.ts";
import { language } from "./service.ts";

const USUAL_TIMEOUT_MS = 30_000;

interface AnalysisOptions {
  readonly args?: readonly unknown[];
  /** How the program gets the unsaved text. `$FILE` in an argument names the file. */
  readonly mode?: "stdin" | "tempfile" | "local-tempfile";
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  readonly json?: boolean;
  readonly timeout?: number;
}

/** Gives the arguments of the callback. */
async function execAnalysis(
  context: Context,
  command: string,
  { args = [], mode = "stdin", json, timeout = USUAL_TIMEOUT_MS, ...options }: AnalysisOptions = {},
): Promise<unknown[]> {
  const { workspace, documents, tabManager } = context.services;
  const document =
    currentDocument.getStore() ?? documents.find(tabManager.currentFileTab?.path ?? "");
  if (!document) throw new Error("execAnalysis needs an open file");
  const text = String(document.text);
  const own = document.path ?? path.join(workspace.info.root, document.name);
  const cwd = options.cwd ? context.eitherPath(options.cwd) : path.dirname(own);
  const unique = `tty9_analysis_${randomUUID().slice(0, 8)}`;
  // A private folder lets the copy keep its name, which some compilers check.
  const folder = path.join(workspace.info.env.TMPDIR ?? "/tmp", unique);
  const beside = path.join(cwd, `.${unique}${path.extname(own)}`);
  const file =
    { stdin: own, tempfile: path.join(folder, path.basename(own)) }[mode as string] ?? beside;

  if (mode === "tempfile") await workspace.fs.mkdir(folder, { mode: 0o700 });
  try {
    if (mode !== "stdin") await workspace.fs.writeFile(file, text, { mode: 0o600 });
    const words = args.map((arg) => String(arg).replace(/\$FILE\b/, () => file));
    const started = Date.now();
    const { code, stdout, stderr } = await workspace.proc.exec(command, words, {
      cwd,
      env: options.env,
      input: mode === "stdin" ? text : "",
      signal: AbortSignal.timeout(timeout),
    });
    const error = code
      ? Object.assign(new Error(`${command} exited with ${code}\n`), { code })
      : null;
    const read = (output: string): unknown => (json ? parsedOrText(output) : output);
    return [error, read(stdout), read(stderr), { serverTime: Date.now() - started }];
  } finally {
    const made = mode === "tempfile" ? folder : file;
    if (mode !== "stdin") await workspace.fs.remove(made, { recursive: true }).catch(() => {});
  }
}

function parsedOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function workerUtil(context: () => Context): object {
  const forward =
    (service: (context: Context) => object, name: string): Method =>
    (...args) =>
      (Reflect.get(context().get(service), name) as Method)(...args);
  const banner = (name: "dialog.error" | "dialog.info") => (message: unknown, ms?: number) => {
    const service = context().services[name];
    service.show(messageOf(message), ms);
    return { hide: () => service.hide() };
  };
  const preceding = (line: string, column: number, pattern?: RegExp | null): string =>
    precedingIdentifier(line, column, pattern ?? identifierRegex());
  const following: typeof preceding = (line, column, pattern) =>
    followingIdentifier(line, column, pattern ?? identifierRegex());
  return {
    ...unsupported("workerUtil", "getTokens completeUpdate"),
    ...unsupported("workerUtil", "$watchDir $unwatchDir $onWatchDirChange $offWatchDirChange"),
    execFile: forward(proc, "execFile"),
    spawn: forward(proc, "spawn"),
    stat: forward(fs, "stat"),
    refreshAllMarkers: forward(language, "refreshAllMarkers"),
    showError: banner("dialog.error"),
    showInfo: banner("dialog.info"),
    execAnalysis(...given: unknown[]) {
      const [[command, options], callback] = splitCallback(given);
      context().answer(
        (error, results) => {
          // A linter that is not installed must not pass for a file with no faults.
          if (error) context().note(`${String(command)} did not run: ${messageOf(error)}`);
          callback?.(...((error ? [error, "", ""] : results) as [unknown]));
        },
        () => execAnalysis(context(), String(command), options as AnalysisOptions),
      );
    },
    readFile(file: string, ...rest: unknown[]) {
      const open = context().services.documents.find(context().realPath(file));
      if (open) context().answer(splitCallback(rest)[1], () => String(open.text));
      else forward(fs, "readFile")(file, ...rest);
    },
    getOpenFiles: () =>
      context().services.documents.all.flatMap((it) =>
        it.path ? context().cloud9Path(it.path) : [],
      ),
    isFeatureEnabled: () => true,
    getIdentifierRegex: () => identifierRegex(),
    getPrecedingIdentifier: preceding,
    getFollowingIdentifier: following,
    getIdentifier: (...args: Parameters<typeof preceding>) =>
      preceding(...args) + following(...args),
    getQuickfixKey: () => context().services.keymaps.keyFor("quickfix") ?? "",
    filterDocumentation: (text: string) => escapeHtml(text.trim()),
    asyncForEach(items: readonly unknown[], each: Method, done?: Method) {
      const from = (index: number): unknown =>
        index < items.length
          ? each(items[index], (error: unknown) => (error ? done?.(error) : from(index + 1)))
          : done?.();
      from(0);
    },
  };
}

function completeUtil(context: () => Context): object {
  const read = (id: string): unknown => context().package.require(`text!${id}`);
  return {
    ...unsupported(
      "completeUtil",
      "precededByIdentifier isRequireJSCall canCompleteForChangedLine",
    ),
    DEFAULT_ID_REGEX: IDENTIFIER,
    retrievePrecedingIdentifier: precedingIdentifier,
    retrieveFollowingIdentifier: followingIdentifier,
    findCompletions: (prefix: string, words: readonly string[]) =>
      words.filter((word) => word.startsWith(prefix)).sort(),
    fetchText: (id: string, callback?: Method) => context().answer(callback, () => read(id)),
    fetchTextSync(id: string) {
      try {
        return read(id);
      } catch {
        return false;
      }
    },
  };
}

/** Handlers replace the methods of Cloud9's own handlers to silence them. */
const absentHandler: Library = () => ({ ...BASE_HANDLER });

export const LANGUAGE_MODULES: Readonly<Record<string, Library>> = {
  "plugins/c9.ide.language/base_handler": () => ({ ...BASE_HANDLER }),
  "plugins/c9.ide.language/worker_util": workerUtil,
  "plugins/c9.ide.language/complete_util": completeUtil,
  "plugins/c9.ide.language.generic/local_completer": absentHandler,
  "plugins/c9.ide.language.generic/open_files_local_completer": absentHandler,
  "plugins/c9.ide.language.jsonalyzer/worker/jsonalyzer_worker": absentHandler,
};
