import path from "node:path";
import type { Workspace } from "../../workspace/workspace.ts";
import type { BuildRequest, BuildResult } from "./request.ts";

export type * from "./request.ts";

/**
 * Builds the program that `request.file` belongs to. Mistakes in the sources are a result; anything
 * else that stands in the way, such as a missing compiler, is a `UserError`.
 */
export async function buildProgram(
  workspace: Workspace,
  request: BuildRequest,
): Promise<BuildResult> {
  const folder = path.dirname(request.file);
  const extension = path.extname(request.file);
  const siblings = (await workspace.fs.readdir(folder))
    .filter(({ name }) => name.endsWith(extension))
    .map(({ name }) => path.join(folder, name));
  const program = path.join(workspace.info.cacheFolder, path.parse(request.file).name);
  await workspace.fs.mkdir(workspace.info.cacheFolder);
  const { code, stderr } = await workspace.proc.exec(
    request.language === "c" ? "gcc" : "g++",
    ["-g", ...(request.sources === "file" ? [request.file] : siblings), "-o", program, "-lm"],
    { signal: request.signal },
  );
  request.write(stderr);
  return code === 0 ? { ok: true, program, env: {}, problems: [] } : { ok: false, problems: [] };
}
