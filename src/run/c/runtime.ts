// Chooses a variant, and builds the code of ours that goes with it. All projects share the results,
// which are named by a digest of what they were made from.
import path from "node:path";
import { variantsFor } from "../checks/variants.ts";
import { digest } from "./cache.ts";
import type { Project } from "./project.ts";
import type { Compiler } from "./toolchain.ts";
import type { Variant } from "./variant.ts";

const EMPTY_PROGRAM = "int main(void) { return 0; }\n";
const MACHINE_FLAG = /^(-m|--target=|--sysroot=)/;
const PREFIX = "tty9-runtime-";

interface Outcome<T> {
  /** Missing where the compiler refused. */
  readonly made?: T;
  readonly output: string;
}

/** Whether a link may have failed for what a variant added, and not for a mistake of the user's. */
export function isVariantsFault(output: string): boolean {
  if (output.includes(PREFIX) || /\b(lib|__)(a|ub|l|m|t)san|\b__(wrap|real|tty9)_/.test(output)) {
    return true;
  }
  return (
    output !== "" &&
    !/undefined (reference|symbol)|multiple definition|duplicate symbol/i.test(output)
  );
}

export class Runtime {
  /** `flags` are the user's own. */
  constructor(
    private readonly project: Project,
    private readonly compiler: Compiler,
    private readonly flags: readonly string[],
  ) {}

  /** Builds as each variant in turn, while `isUnsuited` blames the variant for the result. */
  async firstThatWorks<T>(
    build: (variant: Variant) => Promise<T>,
    isUnsuited: (result: T) => boolean,
  ): Promise<[Variant, T]> {
    const { workspace, request, tools, cache } = this.project;
    const variants = await variantsFor({
      workspace,
      request,
      env: tools.env,
      compiler: this.compiler.command,
      isClang: this.compiler.isClang,
      flags: this.flags,
      probe: (flags, text) => this.probe(flags, text),
      newPath: (ending) => cache.newPath(ending),
    });
    for (const each of variants) {
      const variant = {
        ...each,
        runtime: [...each.runtime, ...(request.test?.runtime ?? [])],
        linkFlags: [...each.linkFlags, ...(request.test?.linkFlags ?? [])],
      };
      const result = await build(variant);
      if (each === variants.at(-1) || !isUnsuited(result)) return [variant, result];
    }
    throw new Error("There is no variant to build.");
  }

  /** They have no debug information, so that no debugger or report takes them for the user's code. */
  async objectsOf({ runtime }: Variant): Promise<Outcome<string[]>> {
    const results = await Promise.all(
      runtime.map(({ name, text, flags = [] }) =>
        this.#build(text, ["-w", "-fPIC", ...flags, "-c"], `-${name}.o`),
      ),
    );
    const objects = results.flatMap(({ made }) => made ?? []);
    const output = results.map((each) => each.output).join("");
    return objects.length === runtime.length ? { made: objects, output } : { output };
  }

  async probe(flags: readonly string[], text = EMPTY_PROGRAM): Promise<string | undefined> {
    return (await this.#build(text, flags, "")).made;
  }

  async #build(text: string, flags: readonly string[], ending: string): Promise<Outcome<string>> {
    const { workspace, tools, cache } = this.project;
    const { fs, info } = workspace;
    const { command, identity } = this.compiler;
    const machine = this.flags.filter((flag) => MACHINE_FLAG.test(flag));
    const name = PREFIX + digest([identity, command, machine, flags, text]) + ending;
    const made = path.join(info.cacheFolder, "runtime", name);
    if (await fs.stat(made).catch(() => undefined)) return { made, output: "" };

    const [source, draft] = [cache.newPath(`-${PREFIX}.c`), cache.newPath(ending)];
    try {
      await Promise.all([
        fs.writeFile(source, text),
        fs.mkdir(path.dirname(made), { mode: 0o700 }),
      ]);
      const words = [...command, ...machine, "-x", "c", source, ...flags, "-o", draft];
      const { code, stderr } = await tools.run(words, cache.folder);
      if (code !== 0) return { output: stderr || `Could not compile ${name}.\n` };
      await fs.rename(draft, made, { overwrite: true });
      return { made, output: "" };
    } catch (error) {
      return { output: `Could not compile ${name}: ${String(error)}\n` };
    } finally {
      await fs.remove(source).catch(() => {});
    }
  }
}
