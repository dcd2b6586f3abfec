// The output syntax of gdb/MI. Lines come in as Latin-1, a character for each byte, because gdb
// escapes some bytes of a UTF-8 character and leaves others as they are.

export type MiValue = string | MiValue[] | MiTuple;

export interface MiTuple {
  [name: string]: MiValue | undefined;
}

export type MiRecord =
  | { kind: ResultKind; token: number | undefined; name: string; results: MiTuple }
  | { kind: StreamKind; text: string }
  | { kind: "prompt" }
  /** Not MI: something that gdb or a child of gdb's wrote directly. */
  | { kind: "other"; text: string };

const RESULT_KINDS = { "^": "result", "*": "exec", "+": "status", "=": "notify" } as const;
const STREAM_KINDS = { "~": "console", "@": "target", "&": "log" } as const;
type ResultKind = (typeof RESULT_KINDS)[keyof typeof RESULT_KINDS];
type StreamKind = (typeof STREAM_KINDS)[keyof typeof STREAM_KINDS];

/** gdb's own output nests five deep. */
const MAX_NESTING = 100;

const ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** Never throws: a line that breaks the grammar is of the kind `other`. */
export function parseMiLine(line: string): MiRecord {
  if (line.startsWith("(gdb)")) return { kind: "prompt" };
  try {
    return new LineParser(line).record();
  } catch {
    return { kind: "other", text: fromUtf8(line) };
  }
}

/** Any text as one parameter of an MI command. */
export function quote(text: string): string {
  const escaped = text.replace(/["\\\x00-\x1f\x7f]/g, (char) =>
    char === '"' || char === "\\"
      ? `\\${char}`
      : `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return `"${escaped}"`;
}

function fromUtf8(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? Buffer.from(bytes, "latin1").toString() : bytes;
}

function unescape(text: string): string {
  return text.replace(/\\(?:([0-7]{1,3})|(.))/gs, (_, octal: string | undefined, char: string) =>
    octal ? String.fromCharCode(parseInt(octal, 8) & 0xff) : (ESCAPES[char] ?? char),
  );
}

const TOKEN = /\d+/y;
const CLASS = /[\w-]+/y;
const NAME = /[\w-]+=/y;
const PLAIN_TEXT = /[^"\\]*/y;

class LineParser {
  #at = 0;

  constructor(private readonly line: string) {}

  record(): MiRecord {
    const token = this.#match(TOKEN);
    const sign = this.line.charAt(this.#at++);
    let record: MiRecord;
    if (sign in STREAM_KINDS) {
      record = { kind: STREAM_KINDS[sign as keyof typeof STREAM_KINDS], text: this.#string() };
    } else {
      const name = this.#match(CLASS);
      if (!name || !(sign in RESULT_KINDS)) this.#fail();
      record = {
        kind: RESULT_KINDS[sign as keyof typeof RESULT_KINDS],
        token: token ? Number(token) : undefined,
        name,
        results: this.#take(",") ? this.#results(0) : {},
      };
    }
    this.#take("\r");
    if (this.#at < this.line.length) this.#fail();
    return record;
  }

  /** Where a name is repeated, as `reason` can be, the last wins. */
  #results(depth: number): MiTuple {
    const tuple: MiTuple = {};
    do {
      const name = this.#match(NAME)?.slice(0, -1);
      const value = this.#value(depth);
      // Before MI 3, a breakpoint's locations follow it with no name.
      if (name) tuple[name] = value;
      else ((tuple.locations ??= []) as MiValue[]).push(value);
    } while (this.#take(","));
    return tuple;
  }

  #value(depth: number): MiValue {
    if (depth > MAX_NESTING) this.#fail();
    if (this.#take("[")) return this.#list("]", depth + 1);
    if (!this.#take("{")) return this.#string();
    if (this.#take("}")) return {};
    // Before MI 4, a breakpoint's script is a list in braces.
    if (this.line[this.#at] === '"') return this.#list("}", depth + 1);
    const tuple = this.#results(depth + 1);
    return this.#take("}") ? tuple : this.#fail();
  }

  /** The names in a list, as in `[frame={…},frame={…}]`, say nothing and are dropped. */
  #list(close: string, depth: number): MiValue[] {
    const items: MiValue[] = [];
    if (this.#take(close)) return items;
    do {
      this.#match(NAME);
      items.push(this.#value(depth));
    } while (this.#take(","));
    return this.#take(close) ? items : this.#fail();
  }

  #string(): string {
    if (!this.#take('"')) this.#fail();
    const start = this.#at;
    let escaped = false;
    while (this.#match(PLAIN_TEXT) !== undefined && this.#take("\\")) {
      escaped = true;
      this.#at++;
    }
    const text = this.line.slice(start, this.#at);
    return this.#take('"') ? fromUtf8(escaped ? unescape(text) : text) : this.#fail();
  }

  #take(char: string): boolean {
    const found = this.line[this.#at] === char;
    if (found) this.#at++;
    return found;
  }

  #match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.#at);
    if (!pattern.test(this.line)) return undefined;
    this.#at = pattern.lastIndex;
    return this.line.slice(start, this.#at);
  }

  #fail(): never {
    throw new SyntaxError(`Not gdb/MI at column ${this.#at}`);
  }
}
