import type { Text } from "@codemirror/state";
import { UserError } from "../../base/errors.ts";
import type { Codec } from "./codecs.ts";
import { hasMixedLineEnds, LINE_END_NAMES, LINE_ENDS, type FileFormat } from "./format.ts";
import { blockOf } from "./lazy-text.ts";

const PIECE_CHARACTERS = 64 * 1024;

export class UnfitCharacterError extends UserError {
  /** Counted from 0. */
  readonly line: number;
  readonly column: number;

  constructor(text: Text, position: number, codec: Codec) {
    const { number, from } = text.lineAt(position);
    const [character = ""] = text.sliceString(position, position + 2);
    const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
    const place = `line ${number}, column ${position - from + 1}`;
    super(`${codec.name} cannot hold "${character}" (U+${code}) at ${place}.`, {
      hint: "Remove it, or change the encoding to UTF-8.",
    });
    this.line = number - 1;
    this.column = position - from;
  }
}

/**
 * The file's bytes, in pieces. Those of a large file are mostly the ones that were read, not
 * copies. Throws `UnfitCharacterError`.
 */
export function encodeFile(text: Text, format: FileFormat): Buffer[] {
  const { codec } = format;
  const pieces = format.byteOrderMark ? [codec.byteOrderMark] : [];
  const lineEndAt = lineEndReader(format);
  let pending = "";
  let start = 0;
  let position = 0;

  function flush(): void {
    if (codec.findUnfit(pending) >= 0) {
      const unfit = start + codec.findUnfit(text.sliceString(start, position));
      throw new UnfitCharacterError(text, unfit, codec);
    }
    pieces.push(codec.encode(pending));
    pending = "";
    start = position;
  }

  function write(part: string, length = part.length): void {
    pending += part;
    position += length;
  }

  const mixed = hasMixedLineEnds(format);
  const breakBytes = codec.encode(LINE_ENDS[format.lineEnd]).length;
  /** The last piece, while it is made of untouched blocks. */
  let run: Buffer | undefined;
  for (const [index, leaf] of leavesOf(text).entries()) {
    if (index > 0) write(lineEndAt(position), 1);
    const untouched = mixed ? undefined : blockOf(leaf)?.bytesIn(format);
    if (untouched) {
      const longer = run && joinAcross(run, breakBytes, untouched);
      if (longer) pieces.pop();
      else flush();
      pieces.push((run = longer ?? untouched));
      pending = "";
      start = position += leaf.length;
      continue;
    }
    run = undefined;
    if (pending.length >= PIECE_CHARACTERS) flush();
    for (const cursor = leaf.iter(); !cursor.next().done;) {
      write(cursor.lineBreak ? lineEndAt(position) : cursor.value, cursor.value.length);
    }
  }
  flush();
  if (format.lastByte !== undefined) pieces.push(Buffer.of(format.lastByte));
  return pieces;
}

/** One view of both, if they were read `gap` bytes apart. Each piece costs a system call. */
function joinAcross(first: Buffer, gap: number, second: Buffer): Buffer | undefined {
  const { buffer, byteOffset, length } = first;
  if (buffer !== second.buffer || byteOffset + length + gap !== second.byteOffset) return undefined;
  return Buffer.from(buffer, byteOffset, length + gap + second.length);
}

function leavesOf(text: Text): Text[] {
  return text.children?.flatMap(leavesOf) ?? [text];
}

/** To be asked about every line break, in order. */
function lineEndReader({ lineEnd, oddBreaks }: FileFormat): (position: number) => string {
  const usual = LINE_ENDS[lineEnd];
  const kinds = LINE_END_NAMES.flatMap((name) => {
    const positions = oddBreaks[name];
    return positions ? { end: LINE_ENDS[name], positions, next: 0 } : [];
  });
  return (position) => {
    for (const kind of kinds) {
      if (kind.positions[kind.next] === position) {
        kind.next++;
        return kind.end;
      }
    }
    return usual;
  };
}
