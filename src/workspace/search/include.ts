import picomatch from "picomatch";

/** As in `.gitignore`, a glob with no slash matches at any depth, and a folder stands for its files. */
export function includeFilter(globs: readonly string[]): (name: string) => boolean {
  const patterns = globs
    .map((glob) => glob.replace(/\/+$/, ""))
    .filter((glob) => glob !== "")
    .map((glob) => (glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`))
    .flatMap((glob) => [glob, `${glob}/**`]);
  if (patterns.length === 0) return () => true;
  const matches = picomatch(patterns, { dot: true });
  return (name) => matches(name);
}
