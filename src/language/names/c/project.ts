// The C and C++ files of a project, and the headers that each of them sees.
import path from "node:path";
import { cached, lazy, memoized } from "../../../base/async.ts";
import { runRestrained } from "../../../run/c/background.ts";
import { isCpp, isHeader, isSource } from "../../../run/c/layout.ts";
import { groupFlags } from "../../../run/c/safe-flags.ts";
import type { Include } from "../../../run/c/snapshot.ts";
import { isSystemFile } from "../../../run/diagnostics/source-files.ts";
import { type CheckCommand, checkCommandFor } from "../../check/command.ts";
import { distance, projectFiles } from "../../project-files.ts";
import { finish, type Texts } from "../texts.ts";
import { type FileSummary, type ParsedFile, parseFile } from "./file.ts";
import { Meanings } from "./meaning.ts";
import { Scopes } from "./scopes.ts";

const MAX_HEADERS = 600;
const MAX_INCLUDERS_TRIED = 30;
const LOOKS_LIKE_CPP = /^\s*(class \w+\s*[{:;]|namespace\b|template\s*<|public:|#include <\w+>)/m;

export const isCFile = (file: string): boolean =>
  isSource(file) || isHeader(file) || /\.[it]pp$/.test(file);

/** By the identity of the compiler. */
const systemFolders = new Map<string, string[]>();

export class CProject {
  readonly #folders = new Map<string, Promise<string[]>>();
  readonly #headers = new Map<string, Promise<FileSummary[]>>();

  constructor(
    readonly texts: Texts,
    /** The file that the question is about. */
    readonly home: string,
  ) {}

  /** The nearest first. */
  readonly files = lazy(() =>
    projectFiles(this.texts.workspace, this.home, isCFile, this.texts.signal),
  );

  readonly filesMentioning = memoized(async (name: string) =>
    this.texts.mentioning(name, await this.files()),
  );

  readonly summaryOf = memoized((file: string): Promise<FileSummary> =>
    this.texts.learn("c", file, async (text) => (await parse(file, text)).summary),
  );

  async meaningsIn(file: string): Promise<Meanings> {
    const parsed = await parse(file, await this.texts.read(file));
    const headers = await this.headersOf(parsed.summary);
    const around = isSource(file) || isSystemFile(file) ? [] : await this.#includerOf(file);
    const all = [...new Set([...headers, ...around])].filter((it) => it.path !== file);
    return new Meanings(new Scopes(parsed, all));
  }

  /** All that it includes, directly or not, the nearest first. */
  headersOf(source: FileSummary): Promise<FileSummary[]> {
    return cached(this.#headers, source.path, async () => {
      const folders = await this.#searchFolders(source.path);
      const found = new Map([[source.path, source]]);
      for (const { path: file, includes } of found.values()) {
        const locate = (): Promise<(string | undefined)[]> =>
          Promise.all(includes.map((it) => this.locate(it, file, folders)));
        // The system's headers are most of them, and seldom change.
        const headers = await (isSystemFile(file)
          ? this.texts.learn(`includes ${folders.join()}`, file, locate)
          : locate());
        for (const header of headers) {
          if (!header || found.has(header) || found.size > MAX_HEADERS) continue;
          found.set(header, await this.summaryOf(header));
        }
      }
      return [...found.values()].slice(1);
    });
  }

  /** The header that an `#include` of `file` means. */
  async locate(
    { name, isQuoted }: Include,
    file: string,
    folders?: readonly string[],
  ): Promise<string | undefined> {
    if (!name) return undefined;
    // C++'s own library is too large to read, but <cstdio> is <stdio.h>.
    const names = [name, ...(/^c[a-z]+$/.test(name) ? [`${name.slice(1)}.h`] : [])];
    for (const folder of [
      ...(isQuoted ? [path.dirname(file)] : []),
      ...(folders ?? (await this.#searchFolders(file))),
    ]) {
      for (const header of names.map((each) => path.resolve(folder, each))) {
        if ((await this.texts.versionOf(header)) !== undefined) return header;
      }
    }
    if (isSystemFile(file) || !name.includes(".")) return undefined;
    // No build has shown the flags yet.
    const namesakes = (await this.files()).filter((each) => each.endsWith(`/${name}`));
    return namesakes.sort((a, b) => distance(file, a) - distance(file, b))[0];
  }

  /** A header may lean on what its includer has declared. */
  async #includerOf(header: string): Promise<FileSummary[]> {
    const sources = (await this.files())
      .filter(isSource)
      .sort((a, b) => distance(header, a) - distance(header, b));
    for (const source of sources.slice(0, MAX_INCLUDERS_TRIED)) {
      const summary = await this.summaryOf(source);
      const headers = await this.headersOf(summary);
      if (headers.some((it) => it.path === header)) return [...headers, summary];
    }
    return [];
  }

  #searchFolders(file: string): Promise<string[]> {
    return cached(this.#folders, path.dirname(file), async () => {
      const command = await checkCommandFor(this.texts.workspace, file).catch(() => undefined);
      if (!command) return ["/usr/include"];
      const own = groupFlags(command.flags)
        .filter(([flag = ""]) => /^-(I|iquote|isystem|idirafter)$/.test(flag))
        .map(([, folder = ""]) => path.resolve(command.directory, folder));
      return [...own, ...(await this.#systemFolders(command))];
    });
  }

  async #systemFolders({ compiler, env }: CheckCommand): Promise<string[]> {
    const { workspace, signal } = this.texts;
    if (!systemFolders.has(compiler.identity)) {
      const words = [...compiler.command, "-E", "-v", "-x", "c", "/dev/null"];
      const { stderr } = await runRestrained(workspace, words, { cwd: "/", env, signal });
      const list = /<\.\.\.> search starts here:\n([^]*?)^End/m.exec(stderr)?.[1] ?? "";
      systemFolders.set(compiler.identity, list.match(/\/.*/g) ?? []);
    }
    return systemFolders.get(compiler.identity)!;
  }
}

function parse(file: string, text: string): Promise<ParsedFile> {
  const isPlainHeader = file.endsWith(".h");
  const inCpp = isPlainHeader
    ? !isSystemFile(file) && LOOKS_LIKE_CPP.test(text)
    : isCpp(file) || !/\.[ci]$/.test(file);
  return finish(parseFile(file, text, inCpp));
}
