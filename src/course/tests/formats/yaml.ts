import { parse, YAMLError } from "yaml";
import { messageOf } from "../../../base/errors.ts";
import { FileFault } from "../../../base/text-file.ts";

/** Every scalar is read as text, so `1.0` stays as it is. */
export function parseYaml(text: string, file: string): unknown {
  try {
    return parse(text, { schema: "failsafe", logLevel: "error", uniqueKeys: false });
  } catch (error) {
    const line = error instanceof YAMLError ? error.linePos?.[0].line : undefined;
    const reason = messageOf(error).replace(/( at line \d|\n)[^]*/, "");
    throw new FileFault(file, line ?? 1, `this is not YAML: ${reason}`);
  }
}
