// The compiler's flags that run no program, load no code and write no file.

const TAKES_VALUE =
  /^(-[IDUx]|-i(system|quote|dirafter|nclude|macros|sysroot)|--sysroot|-target|--param)$/;
const JOINED = /^(-[IDU]|-i(?:system|quote|dirafter))(.+)/s;
/** The next word belongs to these, though it may look like a flag of its own. */
const PASSES_ON = /^(-X\w+|-mllvm|-wrapper|-[BoLlTuze]|-M[FTQJ])$/;
const SWITCH = new RegExp(
  `^(${[
    String.raw`--?std(lib)?=[\w+:]+|--target=[\w.-]+|--sysroot=[^@].*|--param=[\w-]+=\w+`,
    String.raw`-W[\w=+-]*|-O\w*|-g(gdb|dwarf-)?\d?|-m(?!llvm|odule)[\w=.+-]+`,
    String.raw`-w|-ansi|-pedantic(-errors)?|-pipe|-pthread|-nostdinc(\+\+)?|-trigraphs`,
    String.raw`-f(no-)?(openmp|(un)?signed-char|short-(enums|wchar)|wrapv|trapv|permissive|freestanding|common|builtin[\w-]*|asm|ms-extensions|gnu89-inline|coroutines|concepts|exceptions|rtti|pic|PIC|pie|PIE|fast-math|strict-aliasing|inline|debug-macro)`,
    String.raw`-f(no-)?(stack-(protector|clash|reuse)|sanitize(-recover)?=|asan-shadow|fixed-|omit-frame|asynchronous-unwind|verbose-asm|random-seed=|trivial-auto|visibility|(function|data)-sections|unroll|(input|exec)-charset=)[\w=,+-]*|-fno-lto`,
  ].join("|")})$`,
);

/** Each flag, with its value if it takes one. `-Iinc` becomes `-I` and `inc`. */
export function groupFlags(flags: readonly string[]): string[][] {
  const groups: string[][] = [];
  for (let at = 0; at < flags.length; at++) {
    const word = flags[at]!;
    const hasValue = TAKES_VALUE.test(word) || PASSES_ON.test(word);
    groups.push(hasValue ? [word, flags[++at] ?? ""] : (JOINED.exec(word)?.slice(1) ?? [word]));
  }
  return groups;
}

/** A word that begins with `@` names a file of further flags, wherever it stands. */
export function isSafe([name = "", value]: readonly string[]): boolean {
  if (value === undefined) return SWITCH.test(name);
  return TAKES_VALUE.test(name) && /^[^@-]/.test(value);
}

export function safeFlags(flags: readonly string[]): string[] {
  return groupFlags(flags).filter(isSafe).flat();
}
