// A time limit can stop a regular expression that is matching, but nothing stops V8 while it
// compiles one, and a hundred characters can take it minutes. No simple measure tells which do,
// so a pattern with many branches is first compiled in a process that can be killed.
import { spawnSync } from "node:child_process";
import { messageOf, UserError } from "./errors.ts";

const MAX_PATTERN_LENGTH = 2000;
/** Up to this many repeats and alternatives, and wide classes of characters, need no trial. */
const FEW = { branches: 12, classes: 24 };
const MAX_COMPILE_MS = 200;
/** Allows for starting Node on a busy machine. */
const MAX_TRIAL_MS = 2000;
const KEPT_VERDICTS = 100;

/** V8 compiles for narrow and for wide text, and for each again on its second use. */
const TRIAL = `
  const [source, flags] = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
  const start = process.cpuUsage();
  try {
    const pattern = new RegExp(source, flags);
    for (const text of ["-", "-", "\\u20ac", "\\u20ac"]) pattern.exec(text);
  } catch {}
  console.log(process.cpuUsage(start).user / 1000);`;

const verdicts = new Map<string, boolean>();

function isPlain(source: string): boolean {
  const parts = source.match(/\\.|\(\?|./gs) ?? [];
  const count = (kind: RegExp): number => parts.filter((part) => kind.test(part)).length;
  return (
    count(/^\\p$/i) === 0 &&
    count(/^[?*+{|]$/) <= FEW.branches &&
    count(/^(\\[SWD]|[.[])$/) <= FEW.classes
  );
}

function compilesQuickly(input: string): boolean {
  const { stdout, status } = spawnSync(process.execPath, ["-e", TRIAL], {
    input,
    encoding: "utf8",
    env: { ...process.env, NODE_OPTIONS: "" },
    timeout: MAX_TRIAL_MS,
    killSignal: "SIGKILL",
  });
  return status === 0 && parseFloat(stdout) <= MAX_COMPILE_MS;
}

/** Throws a `UserError` for a pattern that is not safe to compile. Its syntax is not checked. */
export function checkPattern(source: string, flags: string): void {
  if (source.length > MAX_PATTERN_LENGTH) {
    throw new UserError(`This pattern is over ${MAX_PATTERN_LENGTH} characters long.`, {
      hint: "Search for a part of it.",
    });
  }
  if (isPlain(source)) return;
  const key = JSON.stringify([source, flags]);
  const isQuick = verdicts.get(key) ?? compilesQuickly(key);
  if (verdicts.size >= KEPT_VERDICTS) verdicts.clear();
  verdicts.set(key, isQuick);
  if (isQuick) return;
  throw new UserError("This pattern is too intricate.", {
    hint: "Use fewer optional parts, alternatives and \\p classes.",
  });
}

/**
 * Compiles a pattern that the user typed, in Unicode mode where it can be. That mode refuses what
 * people type every day, such as `\-` or a lone `{`, which grep takes as they are.
 */
export function compileTyped(
  source: string,
  flags: string,
  refusal: (fault: string) => UserError,
): RegExp {
  let fault = "";
  for (const attempt of [`${flags}u`, flags]) {
    checkPattern(source, attempt);
    try {
      return new RegExp(source, attempt);
    } catch (error) {
      fault = messageOf(error).split(": ").at(-1) ?? "";
    }
  }
  throw refusal(fault.toLowerCase());
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
