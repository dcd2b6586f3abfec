import { messageOf } from "../../../base/errors.ts";
import { FileFault } from "../../../base/text-file.ts";
import type { TestFiles } from "../files.ts";

/** Nothing for a file that is not there. Every scalar is read as text, so `1.0` stays as it is. */
export async function readYaml(files: TestFiles, name: string): Promise<unknown> {
  if (!(await files.has(name))) return undefined;
  const [{ parse, YAMLError }, text] = await Promise.all([import("yaml"), files.text(name)]);
  try {
    return parse(text, { schema: "failsafe", logLevel: "error", uniqueKeys: false });
  } catch (error) {
    const line = error instanceof YAMLError ? error.linePos?.[0].line : undefined;
    const reason = messageOf(error).replace(/( at line \d|\n)[^]*/, "");
    throw new FileFault(files.pathOf(name), line ?? 1, `this is not YAML: ${reason}`);
  }
}
