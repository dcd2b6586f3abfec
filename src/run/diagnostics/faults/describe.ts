import { count } from "../../../base/values.ts";
import { named } from "../build/explanations/rule.ts";
import type { Block, Cause } from "./fault.ts";

export interface Fault {
  /** What happened, in a few words. */
  readonly message: string;
  readonly explanation: string;
}

/** The user's innermost function, and the text of its line. */
export interface Site {
  readonly functionName?: string;
  readonly line?: string;
}

const DECLARED_POINTER = /^\s*(?!return\b|else\b)(?:[A-Za-z_]\w*\s+)+\*+\s*\w+/;
const FOLLOWED_POINTER =
  /([A-Za-z_][\w.]*)(?=->|\[)|(?<=(?:^|[=(,;{+-]|return)\s*\*)([A-Za-z_]\w*)/g;

/** The `FILE *` that a call takes first, or last. */
const STREAM =
  /(?:\b(?:fscanf|fprintf|f?getc|fclose|feof|fseek|ftell|rewind)\s*\(|\b(?:fgets|fputs|fputc|fread|fwrite)\s*\([^;]*,(?=\s*\w+\s*\)))\s*(\w+)\s*[,)]/g;

function codeOf(line = ""): string {
  return line.replace(/"(\\.|[^"\\])*"|\/\/.*|\/\*.*?\*\//g, "");
}

/** A name is given only where the line leaves no doubt about it. */
function only(names: readonly string[]): string | undefined {
  return new Set(names).size === 1 ? names[0] : undefined;
}

function pointerOn(line?: string): string | undefined {
  const code = codeOf(line).replace(DECLARED_POINTER, "");
  // A library function may have been the one to follow a pointer.
  if (/\b(?!if|while|for|return|sizeof|switch)\w+\s*\(/.test(code) || /\]\s*(\[|->)/.test(code)) {
    return undefined;
  }
  return only([...code.matchAll(FOLLOWED_POINTER)].map(([name]) => name));
}

function operandOf(pattern: RegExp, line?: string): string | undefined {
  return only([...codeOf(line).matchAll(pattern)].map(([, name = ""]) => name));
}

function overrun({ name, size, before }: Block): string {
  const block = `${named(name, "a block from `malloc`")}${size === undefined ? "" : ` (${count(size, "byte")})`}`;
  const advice = name
    ? "Check the index or length; a string needs one byte more than it has letters."
    : "Check the index, and that the size allocated is the count times `sizeof` one element, plus 1 for a string.";
  return before
    ? `The program went before the start of ${block}. Look for an index below 0.`
    : `The program went past the end of ${block}. ${advice}`;
}

/** A bad pointer that one of stdio's functions followed. */
function misusedStdio(line: string | undefined, isNull: boolean): string | undefined {
  const stream = isNull && operandOf(STREAM, line);
  if (stream && !/^std(in|out|err)$/.test(stream)) {
    return `\`${stream}\` is probably NULL, which is what \`fopen\` gives when it cannot open a file. Test for that, and check the file's name and folder.`;
  }
  return /scanf\s*\([^&]*$/.test(codeOf(line))
    ? "`scanf` was given something that is not the address of a variable. Look for a missing `&`, or a pointer that was never set."
    : undefined;
}

function wording(cause: Cause, { functionName, line }: Site): [string, string] {
  const pointer = pointerOn(line);
  const freed = operandOf(/\b(?:free\s*\(|delete\s*(?:\[\])?)\s*([\w.>-]+)\s*[);]/g, line);
  switch (cause.kind) {
    case "null-pointer":
      return [
        "Null pointer used",
        misusedStdio(line, true) ??
          `${named(pointer, "A pointer")} is NULL here, so there is nothing for it to reach. Test for NULL first, or find why it was never given an address.`,
      ];
    case "bad-pointer":
      return [
        "Segmentation fault",
        misusedStdio(line, false) ??
          "The program used memory that is not its own. Look for a pointer that was never set or was freed, or an index far out of range; the runner C (memory check) can tell which.",
      ];
    case "read-only":
      return [
        "Write to read-only memory",
        'The program tried to change a string literal or a constant. To have text that can change, declare an array: `char text[] = "..."`.',
      ];
    case "overrun":
      return ["Buffer overrun", overrun(cause.block)];
    case "bad-index":
      return [
        "Index out of bounds",
        `The index is ${cause.index}, but ${named(operandOf(/([\w.>-]+)\[/g, line), "the array")} has ${count(cause.length, "element")}, numbered 0 to ${cause.length - 1}.` +
          (cause.index === cause.length ? " A loop may have `<=` where it needs `<`." : ""),
      ];
    case "use-after-free":
      return [
        "Use after free",
        `${named(pointer, "A pointer used here")} points to memory that has been freed. Take what you need, such as a node's \`next\`, before freeing it.`,
      ];
    case "out-of-scope":
      return [
        "Use of a variable that has ended",
        `A pointer still leads to ${named(cause.block.name, "a local variable")}, whose function or block is over. Memory that must last longer comes from \`malloc\`.`,
      ];
    case "double-free":
      return [
        "Double free",
        `${named(freed, "This memory")} has been freed already. Free each block once, and set its pointer to NULL afterwards.`,
      ];
    case "bad-free":
      return [
        "Invalid free",
        `${named(freed, "The pointer")} is not an address that \`malloc\` returned. Free no variable or array, and no pointer that has been moved along.`,
      ];
    case "mismatched-free":
      return [
        "Mismatched free",
        "Memory goes back the way it came: `malloc` with `free`, `new` with `delete`, and `new[]` with `delete[]`.",
      ];
    case "leak":
      return [
        "Memory leak",
        `${count(cause.bytes, "byte")} in ${count(cause.blocks, "block")} allocated here ${cause.bytes === 1 ? "was" : "were"} never freed. Free each block before the last pointer to it is lost.`,
      ];
    case "damaged-heap":
      return [
        "Damaged heap",
        "Earlier, the program wrote outside a block from `malloc`, or into a freed one; it only came to light here. The runner C (memory check) finds the line.",
      ];
    case "damaged-stack":
      return [
        "Buffer overrun",
        `Something was written past the end of a local array of ${named(functionName, "a function")}. The runner C (memory check) finds the line.`,
      ];
    case "uninitialised":
      return [
        "Uninitialised value used",
        "What happens here depends on memory that was never given a value. Set each variable before reading it; `malloc` does not clear its blocks.",
      ];
    case "division-by-zero":
      return [
        "Division by zero",
        `${named(operandOf(/[/%]=?\s*((?:[\w.]|->)+(?![\w.([])|)/g, line), "The divisor")} is 0 here. Test for that before dividing or taking a remainder.`,
      ];
    case "integer-overflow":
      return [
        "Integer overflow",
        `${cause.detail}. Use a wider type, such as \`long long\`, or keep the numbers smaller.`,
      ];
    case "stack-overflow":
      return [
        "Stack overflow",
        cause.recursive
          ? `${named(functionName, "A function")} was called again and again without returning. Check that the recursion has a base case, and that each call comes closer to it.`
          : `The local variables of ${named(functionName, "a function")} do not fit on the stack. Make a large array \`static\`, or get it from \`malloc\`.`,
      ];
    case "assertion":
      return [
        "Assertion failed",
        `\`${cause.detail}\` was expected to be true here, and is not. Look at the values that led to it.`,
      ];
    case "exception":
      return [
        "Uncaught exception",
        `Nothing caught ${cause.detail}. Mend its cause, or handle it with \`try\` and \`catch\`.`,
      ];
    case "abort":
      return [
        "Aborted",
        "The program, or a library that it called, gave up with `abort`. Its last lines of output may say why.",
      ];
    case "illegal-instruction":
      return [
        "Illegal instruction",
        "The program ran into something that is not code. Look for a function that ends without its `return`, or a bad function pointer.",
      ];
    case "cpu-limit":
      return [
        "Out of CPU time",
        "The program ran for longer than this machine allows. Look for a loop that never ends.",
      ];
    case "file-limit":
      return [
        "File too large",
        "The program wrote more to a file than this machine allows. Look for a loop that never ends.",
      ];
    case "other":
      return [
        cause.detail,
        "The language does not define what this does, so the program may behave differently each time.",
      ];
  }
}

export function describeFault(cause: Cause, site: Site): Fault {
  const [what, explanation] = wording(cause, site);
  return { message: site.functionName ? `${what} in ${site.functionName}` : what, explanation };
}
