// Reads what a test program printed. The framework is known by its lines, not by its source.
import path from "node:path/posix";
import { count } from "../../base/values.ts";
import type { SourcePlace } from "../../run/problem.ts";
import type { TestPart } from "./types.ts";

export interface Report {
  readonly parts: readonly TestPart[];
  /** How many tests were meant to run, where the framework says. */
  readonly planned?: number;
  /** Passes that were counted, and not named. */
  readonly unnamed?: number;
  /** Why the report is not whole. */
  readonly cutShort?: string;
}

type Reader = (lines: readonly string[], cwd: string) => Report | undefined;

const MAX_LINE = 1000;
const MAX_MESSAGE_LINES = 12;

function placeAt(cwd: string, file?: string, line?: string): SourcePlace | undefined {
  return file && Number(line) > 0
    ? { path: path.resolve(cwd, file), line: Number(line) - 1 }
    : undefined;
}

function messageOf(lines: readonly string[]): string | undefined {
  return lines.slice(0, MAX_MESSAGE_LINES).join("\n").trim() || undefined;
}

function lastMatch(lines: readonly string[], pattern: RegExp): string[] {
  return pattern.exec(lines.findLast((line) => pattern.test(line)) ?? "") ?? [];
}

const readGoogletest: Reader = (lines, cwd) => {
  const [, planned] = lastMatch(lines, /\[=+\] Running (\d+) tests? from/);
  if (!planned) return undefined;
  const parts: TestPart[] = [];
  let running: { name: string; said: string[] } | undefined;
  for (const line of lines) {
    const [, word, name = ""] = /\[ +(RUN|OK|FAILED|SKIPPED) +\] ([^\s,]+)/.exec(line) ?? [];
    if (word === "RUN") running = { name, said: [] };
    else if (name !== running?.name) running?.said.push(line);
    else {
      const at = running.said.findIndex((each) => /:\d+: Failure$/.test(each));
      const [, file, number] = /(.+):(\d+): Failure$/.exec(running.said[at] ?? "") ?? [];
      const message = messageOf(running.said.slice(at + 1));
      if (word !== "FAILED") parts.push({ name, status: word === "OK" ? "passed" : "skipped" });
      else parts.push({ name, status: "failed", message, place: placeAt(cwd, file, number) });
      running = undefined;
    }
  }
  if (running) parts.push({ name: running.name, status: "failed", message: "It did not finish." });
  const isWhole = lines.some((line) => /^\[=+\] \d+ tests? from .* ran/.test(line));
  const cutShort = isWhole ? undefined : "It ended before googletest had finished";
  return { parts, planned: Number(planned), cutShort };
};

const readUnity: Reader = (lines, cwd) => {
  const parts = lines.flatMap((line): TestPart[] => {
    const [, file, number, name, word, message] =
      /([^\s:]+):(\d+):([^:]+):(PASS|FAIL|IGNORE)\b(?:: ?(.*))?/.exec(line) ?? [];
    if (!name) return [];
    if (word !== "FAIL") return [{ name, status: word === "PASS" ? "passed" : "skipped" }];
    return [{ name, status: "failed", message, place: placeAt(cwd, file, number) }];
  });
  const [, all, failed, ignored] = lastMatch(lines, /^(\d+) Tests (\d+) Failures (\d+) Ignored/);
  if (!all) {
    return parts.length > 0 ? { parts, cutShort: "It ended before Unity's totals" } : undefined;
  }
  const named = parts.filter(({ status }) => status === "passed").length;
  const unnamed = Math.max(0, Number(all) - Number(failed) - Number(ignored) - named);
  return { parts, planned: Number(all), unnamed };
};

const readTap: Reader = (lines, cwd) => {
  const [, plan] = lastMatch(lines, /^1\.\.(\d+)\s*(#|$)/);
  const isTap =
    plan ?? lines.some((line) => /^(TAP version \d|ok \d+( -|$)|not ok( \d| -|$))/.test(line));
  if (!isTap) return undefined;
  const bail = lines.findIndex((line) => /^Bail out!/i.test(line));
  const read = bail < 0 ? lines : lines.slice(0, bail);
  const parts = read.flatMap((line, at): TestPart[] => {
    const [point, not, number, rest = ""] =
      /^(not )?ok(?: +(\d+))?(?: +(?:- *)?(.*))?$/.exec(line) ?? [];
    if (!point) return [];
    const [title = "", directive] = rest.split(/(?:^|\s)#\s*(skip|todo)/i);
    const name = title.trim() || `test ${number ?? ""}`.trim();
    if (directive || !not) return [{ name, status: directive ? "skipped" : "passed" }];
    const after = read.slice(at + 1, at + 1 + MAX_MESSAGE_LINES);
    const end = after.findIndex((each) => !/^(#| {2}(?! {2}(not )?ok))/.test(each));
    const said = after.slice(0, end < 0 ? undefined : end).map((each) => each.replace(/^#? */, ""));
    const message = messageOf(said.filter((each) => !/^(---|\.\.\.)$/.test(each)));
    const [, file, row] = /([\w./-]+\.c\w*)(?::| line )(\d+)/.exec(message ?? "") ?? [];
    return [{ name, status: "failed", message, place: placeAt(cwd, file, row) }];
  });
  let cutShort = plan ? undefined : "It printed no TAP plan, such as 1..3";
  if (plan && Number(plan) !== parts.length) {
    cutShort = `It planned ${count(Number(plan), "test")}, and ran ${parts.length}`;
  }
  return { parts, planned: plan ? Number(plan) : undefined, cutShort: lines[bail] ?? cutShort };
};

/** Nothing for a program that only asserts. `cwd` is where its compiler ran. */
export function readReport(output: string, cwd: string): Report | undefined {
  const lines = output
    .split(/\r?\n/)
    .map((line) => line.slice(0, MAX_LINE).replace(/\x1b\[[\d;]*m/g, ""));
  return readGoogletest(lines, cwd) ?? readUnity(lines, cwd) ?? readTap(lines, cwd);
}
