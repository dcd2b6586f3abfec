import { basename } from "node:path";
import type { Text } from "@codemirror/state";
import { Queue } from "../../base/async.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { DiskChange } from "../disk-changes.ts";
import { clangdFlags, CompileCommands } from "./clangd.ts";
import { Connection } from "./connection.ts";
import type { Encoding, ServerDefinition } from "./definitions.ts";
import { searchPath } from "./locate.ts";
import { OpenFiles } from "./open-files.ts";

/** A server yields to the editor, and leaves no core file in the project. */
const RESTRAIN = 'ulimit -c 0; command -v nice >/dev/null && exec nice -n 5 "$@"; exec "$@"';
/** 2 GB. clangd needs no trust, and would read an included /dev/zero for ever. */
const LIMIT_MEMORY = "ulimit -d 2097152 2>/dev/null; ";

export interface SourceText {
  readonly text: Text;
  readonly language: string;
}

/** A running server, and what it has been told. */
export class Client {
  readonly files: OpenFiles;
  readonly #turns = new Queue();

  private constructor(
    readonly connection: Connection,
    readonly encoding: Encoding,
    /** Only clangd has these. */
    readonly commands: CompileCommands | undefined,
  ) {
    this.files = new OpenFiles(connection, encoding);
  }

  /** Starts `program` where the files are. The caller listens, and then initializes it. */
  static async spawn(
    workspace: Workspace,
    definition: ServerDefinition,
    program: string,
    isTrusted: boolean,
  ): Promise<Client> {
    const { info, proc } = workspace;
    const env: Record<string, string> = { PATH: searchPath(info, isTrusted).join(":") };
    for (const [name, value] of Object.entries(definition.env ?? {})) {
      env[name] = value.replace(/^\$cache\b/, () => info.cacheFolder);
    }
    const given = definition.command.slice(1);
    const isClangd = /^clangd(-[\d.]+)?$/.test(basename(program));
    const own = isClangd ? await clangdFlags(workspace, program, given, { env, isTrusted }) : [];
    const script = (isClangd && !isTrusted ? LIMIT_MEMORY : "") + RESTRAIN;
    const words = ["-c", script, "sh", program, ...own, ...given];
    const child = await proc.spawn("/bin/sh", words, { env });
    const connection = new Connection(definition, child, info.root);
    const commands = isClangd ? new CompileCommands(workspace, connection, isTrusted) : undefined;
    return new Client(connection, definition.positionEncoding ?? "utf-16", commands);
  }

  /** The server has its own text of each file that is open, so those are left out. */
  noteDiskChanges(all: readonly DiskChange[]): void {
    const changes = all.filter(({ path }) => !this.files.get(path));
    if (changes.length === 0) return;
    this.files.noteChanges(changes);
    // clangd ignores that, but looks at the headers of all its files after any save.
    const [open] = this.files.paths;
    if (this.commands && open) this.files.noteSaved(open);
  }

  /** Sends the text as it is when its turn comes. */
  send(path: string, source: SourceText): Promise<void> {
    return this.#turns.run(async () => {
      if (!this.files.get(path)) await this.commands?.send(path);
      this.files.send(path, source.text, source.language);
    });
  }
}
