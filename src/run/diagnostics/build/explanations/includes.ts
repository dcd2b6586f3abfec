// Names of the standard library whose header is missing.
import { including } from "../repairs.ts";
import { declarationsOf } from "../source/declarations.ts";
import { cHeaderOf, cppHeaderOf, isExtension, isFunction } from "./library.ts";
import type { MessageContext } from "./rule.ts";

/** A variable of the user's may well be called `time` or `map`. */
export function isUsedAsInLibrary(name: string, scene: MessageContext): boolean {
  const { code, at, isCpp } = scene;
  if (declarationsOf(code, name).length > 0) return false;
  if (isCpp && /^(vector|map|set|stack|queue)$/.test(name)) return code.text(at + 1) === "<";
  if (name === "string") return code.isName(at + 1) || /^[&*>(,:)]/.test(code.text(at + 1));
  return !isFunction(name) || code.text(at + 1) === "(" || Number.isNaN(at);
}

function missingFromStd(
  name: string,
  header: string,
  { code, text, notes, offer }: MessageContext,
): string {
  const isIncluded =
    code.include(header) ??
    code.include("bits/stdc++.h") ??
    /did you mean 'std::/.test(text + notes);
  const isOpened = /^\s*using\s+namespace\s+std\s*;/m.test(code.lines.join("\n"));
  const include = `\`#include <${header}>\` at the top of the file`;
  if (!isIncluded) offer(including(code, header));
  if (isOpened && !isIncluded) return `\`${name}\` needs ${include}.`;
  return `\`${name}\` is in the standard library. Write \`std::${name}\`${isIncluded ? "" : `, with ${include}`}.`;
}

export function missingInclude(name: string, scene: MessageContext): string | undefined {
  const { code, notes, isCpp, row } = scene;
  if (!isUsedAsInLibrary(name, scene)) return undefined;
  const cppHeader = isCpp ? cppHeaderOf(name) : undefined;
  if (cppHeader) return missingFromStd(name, cppHeader, scene);
  const header = cHeaderOf(name) ?? /(?:include|header) '?<([\w./]+)>/.exec(notes)?.[1];
  if (!header) return undefined;
  const include = code.include(header);
  if (!include) {
    scene.offer(including(code, header));
    return `\`${name}\` is declared in ${header}. Add \`#include <${header}>\` at the top of the file.`;
  }
  if (include.line > row) {
    return `\`${name}\` is declared in ${header}, which is included too late. Move line ${include.line + 1} to the top of the file.`;
  }
  return isExtension(name)
    ? `\`${name}\` is not standard C, so ${header} hides it under a flag such as \`-std=c99\`. Put \`#define _GNU_SOURCE\` above every \`#include\`.`
    : undefined;
}
