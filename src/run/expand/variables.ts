import path from "node:path/posix";
import type { WorkspaceInfo } from "../../workspace/workspace.ts";
import type { Arguments } from "../format/command-line.ts";
import type { Runner } from "../format/runner.ts";
import type { Variables } from "./template.ts";

/** What a run is about. */
interface Subject {
  /** The command line's first word. */
  readonly command: string;
  /** That word as an absolute path; empty if there is no word. */
  readonly file: string;
  readonly args: Arguments;
  readonly debug: boolean;
  readonly python: { readonly version: string; readonly path: string };
}

const PORT = "8080";

/** A program would take a name that begins with `-` for an option. */
function asOperand(name: string): string {
  return name.startsWith("-") ? `./${name}` : name;
}

export function variablesFor(
  runner: Runner,
  { command, file, args, debug, python }: Subject,
  { root, home, env }: Pick<WorkspaceInfo, "root" | "home" | "env">,
): Variables {
  const name = path.basename(file);
  const dot = name.includes(".") ? name.lastIndexOf(".") : name.length;
  const port = env.PORT || PORT;
  return new Map(
    Object.entries({
      file,
      command: asOperand(command),
      file_path: file && path.dirname(file),
      file_name: asOperand(name),
      file_extension: name.slice(dot + 1),
      file_base_name: asOperand(name.slice(0, dot)),
      args: args.words.join(" "),
      project_path: path.join(root, "/"),
      project_name: path.basename(root),
      project_id: path.basename(root),
      project_contents: "",
      packages: path.join(home, ".c9/packages"),
      home,
      hostname: "localhost",
      port,
      ip: "0.0.0.0",
      url: "http://localhost",
      hostname_path: `http://localhost/${file && path.relative(root, file)}`,
      python: python.version,
      python_path: python.path,
      debug: runner.debugger ? String(debug) : "undefined",
      debugport: String(Number.parseInt(runner.debugPort ?? "") || 0),
      debughost: runner.debugHost ?? "",
    }),
  );
}
