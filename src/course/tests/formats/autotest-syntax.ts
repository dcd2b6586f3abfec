// The syntax of autotest's tests.txt: labels and `name=value` pairs, with Python's literals.
import { FileFault, lineAtOffset } from "../../../base/text-file.ts";

/** Stands for an f-string that only Python could work out. */
export const COMPUTED = { isComputed: true } as const;

/** Numbers, `True` and their like are kept as their text. */
export type Value = string | Buffer | typeof COMPUTED | Value[] | Map<string, Value>;

export interface Specified {
  readonly label: string;
  /** Counted from 1. */
  readonly line: number;
  readonly parameters: Map<string, Value>;
}

const EQUALS = { isEquals: true } as const;
const MAX_DEPTH = 20;
const GAP = /(?:[ \t\f]|\\\n|#.*)*/y;
const GAP_IN_BRACKETS = /(?:\s|\\\n|#.*)*/y;
const STRING_START = /(?:(?<!\w)(?:[rubf]|r[bf]|[bf]r))?("""|'''|"|')/iy;
const BARE = /\w+|[^\s\w=#"']|/y;
/** Old files leave `-Dmain=other` unquoted in this one parameter. */
const BARE_DEFINITION = /-[^\s"']+/y;
const SCALAR = /[+-]?\d[\w.]*|True|False|None/y;
const ESCAPE = /\\([0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00[01][\da-fA-F]{5}|[^])/g;
const ESCAPED: Readonly<Record<string, string>> = {
  ...{ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" },
  ...{ "\n": "", "\\": "\\", '"': '"', "'": "'" },
};

function unescaped(text: string, isBytes: boolean): string {
  return text.replace(ESCAPE, (whole, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCharCode(parseInt(code, 8));
    if (code.length === 1 || (isBytes && code[0] !== "x")) return ESCAPED[code] ?? whole;
    return String.fromCodePoint(Math.min(parseInt(code.slice(1), 16), 0x10ffff));
  });
}

class Reader {
  #at = 0;
  /** Those set so far without a label. Each new test starts from them. */
  readonly #globals = new Map<string, Value>();
  readonly #tests = new Map<string, Specified & { own: Set<string> }>();

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  read(): Specified[] {
    for (let line = 1; this.#at < this.text.length; this.#at++) {
      const start = this.#at;
      this.#statement(this.#words(), line);
      line += this.text.slice(start, this.#at).split("\n").length;
    }
    return [...this.#tests.values()];
  }

  #fault(reason: string, at = this.#at): FileFault {
    return new FileFault(this.file, lineAtOffset(this.text, at), reason);
  }

  #take(pattern: RegExp): string[] | undefined {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.text);
    if (match) this.#at = pattern.lastIndex;
    return match?.[0] ? match : undefined;
  }

  #statement(words: readonly (Value | typeof EQUALS)[], line: number): void {
    const set = new Map<string, Value>();
    const assign = (name: string, value: Value): void => {
      if (!set.has(name)) return void set.set(name, value);
      throw this.#fault(name === "label" ? "this line has two labels" : `${name} is set twice`);
    };
    for (let at = 0; at < words.length;) {
      const word = words[at++];
      if (typeof word !== "string") throw this.#fault("a label or a name is expected");
      if (words[at] !== EQUALS) {
        assign("label", word);
        continue;
      }
      const next = words.indexOf(EQUALS, ++at);
      const values = words.slice(at, next < 0 ? undefined : Math.max(at, next - 1)) as Value[];
      if (values[0] === undefined) throw this.#fault(`${word} has no value`);
      assign(word, values.length === 1 ? values[0] : values);
      at += values.length;
    }
    const label = set.get("label");
    set.delete("label");
    if (typeof label !== "string") {
      return set.forEach((value, name) => this.#globals.set(name, value));
    }
    const test = this.#tests.get(label) ?? {
      label,
      line,
      parameters: new Map(this.#globals),
      own: new Set(),
    };
    this.#tests.set(label, test);
    for (const [name, value] of set) {
      if (test.own.has(name)) throw this.#fault(`${name} is set twice for the test ${label}`);
      test.own.add(name);
      test.parameters.set(name, value);
    }
  }

  /** Up to the end of the line, or of the last line that a literal reaches. */
  #words(): (Value | typeof EQUALS)[] {
    const words: (Value | typeof EQUALS)[] = [];
    for (;;) {
      this.#take(GAP);
      if ((this.text[this.#at] ?? "\n") === "\n") return words;
      const isLiteral = words.at(-1) === EQUALS && /[[{]/.test(this.text.charAt(this.#at));
      const definition =
        words[0] === "compiler_args" ? this.#take(BARE_DEFINITION)?.[0] : undefined;
      words.push(
        definition ?? (this.#take(/=/y) ? EQUALS : isLiteral ? this.#literal(0) : this.#word()),
      );
    }
  }

  /** As in a shell, pieces that touch are one word. */
  #word(): Value {
    const pieces: Value[] = [];
    for (let piece; (piece = this.#string() ?? this.#take(BARE)?.[0]) !== undefined;) {
      pieces.push(piece);
    }
    if (pieces.length === 0) throw this.#fault("this character has no meaning here");
    return this.#joined(pieces);
  }

  #joined(pieces: readonly Value[]): Value {
    if (pieces.includes(COMPUTED)) return COMPUTED;
    if (pieces.every((each) => typeof each === "string")) return pieces.join("");
    if (pieces.every((each) => Buffer.isBuffer(each))) return Buffer.concat(pieces);
    throw this.#fault("bytes and text cannot be joined");
  }

  #string(): Value | undefined {
    const start = this.#at;
    const [opening, quote = ""] = this.#take(STRING_START) ?? [];
    if (!opening) return undefined;
    const from = this.#at;
    while (!this.text.startsWith(quote, this.#at)) {
      const character = this.text[this.#at];
      if (!character || (character === "\n" && quote.length === 1)) {
        throw this.#fault("a closing quote is missing", start);
      }
      this.#at += character === "\\" ? 2 : 1;
    }
    const raw = this.text.slice(from, this.#at);
    this.#at += quote.length;
    const isBytes = /b/i.test(opening);
    const text = /r/i.test(opening) ? raw : unescaped(raw, isBytes);
    if (isBytes) return Buffer.from(text, "latin1");
    return /f/i.test(opening) ? this.#formatted(text) : text;
  }

  /** Only a parameter's name is filled in: nothing is evaluated. */
  #formatted(text: string): Value {
    const pieces = text.split(/(\{\{|\}\}|\{[^{}]*\})/).map((piece, at) => {
      if (at % 2 === 0) return piece;
      if (piece === "{{" || piece === "}}") return piece.charAt(0);
      const value = this.#globals.get(piece.slice(1, -1).trim());
      return typeof value === "string" ? value : COMPUTED;
    });
    return this.#joined(pieces);
  }

  #literal(depth: number): Value {
    if (depth > MAX_DEPTH) throw this.#fault("this is nested too deeply");
    this.#take(GAP_IN_BRACKETS);
    if (this.#take(/\[/y)) return this.#items(/\]/y, () => this.#literal(depth + 1));
    if (this.#take(/\{/y)) return new Map(this.#items(/\}/y, () => this.#entry(depth + 1)));
    const pieces: Value[] = [];
    for (let piece; (piece = this.#string()) !== undefined; this.#take(GAP_IN_BRACKETS)) {
      pieces.push(piece);
    }
    const value = pieces.length > 0 ? this.#joined(pieces) : this.#take(SCALAR)?.[0];
    if (value === undefined) throw this.#fault("a value is expected, with text in quotes");
    return value;
  }

  #entry(depth: number): [string, Value] {
    const key = this.#literal(depth);
    if (typeof key !== "string" || !this.#take(/\s*:/y)) {
      throw this.#fault("a name and a colon are expected");
    }
    return [key, this.#literal(depth)];
  }

  #items<T>(end: RegExp, read: () => T): T[] {
    const items: T[] = [];
    for (let hasComma = true; ; hasComma = !!this.#take(/,/y)) {
      this.#take(GAP_IN_BRACKETS);
      if (this.#take(end)) return items;
      if (!hasComma) throw this.#fault("a comma or a closing bracket is missing");
      items.push(read());
      this.#take(GAP_IN_BRACKETS);
    }
  }
}

/** Throws a `FileFault` for a mistake. */
export function parseAutotest(text: string, file: string): Specified[] {
  return new Reader(text, file).read();
}
