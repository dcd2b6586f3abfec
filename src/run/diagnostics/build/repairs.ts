// The edits that go with our explanations.
import type { Fix, SourceRange } from "../../problem.ts";
import type { SourceCode } from "./source/code.ts";

type Point = SourceRange["from"];

/** One edit, in the file that the message is about. */
export interface Repair extends SourceRange {
  readonly label: string;
  readonly text: string;
}

export function fixIn(path: string, { label, ...edit }: Repair): Fix {
  return { label, edits: [{ path, ...edit }] };
}

function rangeOf(code: SourceCode, index: number): SourceRange {
  const { line = 0, column = 0, text = "" } = code.tokens[index] ?? {};
  return { from: { line, column }, to: { line, column: column + text.length } };
}

const insertion = (label: string, at: Point, text: string): Repair => ({
  label,
  from: at,
  to: at,
  text,
});

export function semicolonAt(at: Point): Repair {
  return insertion(`Add ; to line ${at.line + 1}`, at, ";");
}

export function semicolonAfter(code: SourceCode, index: number): Repair {
  return semicolonAt(rangeOf(code, index).to);
}

export function addressOf(code: SourceCode, index: number): Repair {
  return insertion(`Add & before ${code.text(index)}`, rangeOf(code, index).from, "&");
}

/** Removes the operator that an argument begins with. */
export function withoutFirst(code: SourceCode, index: number): Repair {
  const label = `Remove the ${code.text(index)} before ${code.text(index + 1)}`;
  return { label, ...rangeOf(code, index), text: "" };
}

/** The new line goes below the system's headers at the top, and never inside an `#if` but a guard. */
export function including(code: SourceCode, header: string): Repair {
  const top = code.directives.filter(({ position }) => position === 0);
  const guard = /^#ifndef (\w+)$/.exec(top[0]?.text ?? "")?.[1];
  const isGuarded = guard !== undefined && top[1]?.text === `#define ${guard}`;
  let [line, depth] = [isGuarded ? top[1]!.line + 1 : (top[0]?.line ?? 0), 0];
  for (const { text, line: at } of top.slice(isGuarded ? 2 : 0)) {
    depth += text.startsWith("#if") ? 1 : text.startsWith("#endif") ? -1 : 0;
    // A macro such as _GNU_SOURCE must come before every header.
    const comesFirst = /^#(include\s*<|pragma once|define _\w+_SOURCE\b)/.test(text);
    const isOneLine = !/\/\*(?!.*\*\/)|\\$/.test(code.lines[at] ?? "");
    if (depth === 0 && comesFirst && isOneLine) line = at + 1;
  }
  const directive = `#include <${header}>`;
  return insertion(`Add ${directive}`, { line, column: 0 }, `${directive}\n`);
}
