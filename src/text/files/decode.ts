import { Text } from "@codemirror/state";
import { binary, type Codec } from "./codecs.ts";
import { detectCodec, hasByteOrderMark } from "./detect.ts";
import { LINE_END_NAMES, LINE_ENDS, type FileFormat, type LineEnd } from "./format.ts";
import { lazyText, type TextBlock } from "./lazy-text.ts";

/** Half of the longest string that Node can make, so that even one line of this size fits. */
export const MAX_FILE_BYTES = 256 * 1024 * 1024;

export const LAZY_FROM_BYTES = 1024 * 1024;
const BLOCK_BYTES = 16 * 1024;
const ANY_BREAK = /\r\n?|\n/;

export interface Decoded {
  readonly text: Text;
  readonly format: FileFormat;
}

/** The text may go on reading from `bytes`, which must not change. */
export function decodeFile(
  bytes: Buffer,
  codec: Codec = detectCodec(bytes),
  blockBytes = bytes.length < LAZY_FROM_BYTES ? Infinity : BLOCK_BYTES,
): Decoded {
  const byteOrderMark = hasByteOrderMark(bytes, codec);
  const end = bytes.length - (bytes.length % codec.lineFeed.length);
  const body = bytes.subarray(byteOrderMark ? codec.byteOrderMark.length : 0, end);
  const pieces = cutAtBreaks(body, codec, blockBytes);

  const counts = { LF: 0, CRLF: 0, CR: 0 };
  const blocks = pieces.map((piece, i) => measure(piece, codec, counts, i === pieces.length - 1));
  const used = LINE_END_NAMES.filter((name) => counts[name] > 0);
  const [lineEnd = "LF"] = used.sort((a, b) => counts[b] - counts[a]);
  const oddBreaks = used.length > 1 ? findOddBreaks(pieces, codec, lineEnd) : {};

  return {
    text: blocks.length > 1 ? lazyText(blocks) : Text.of(blocks.flatMap((block) => block.read())),
    format: { codec, byteOrderMark, lineEnd, oddBreaks, lastByte: bytes[end] },
  };
}

/** Every piece but the last ends with a whole line break. */
function cutAtBreaks(body: Buffer, codec: Codec, blockBytes: number): Buffer[] {
  const unit = codec.lineFeed.length;
  const low = codec.lineFeed.indexOf(0x0a);
  const is = (at: number, code: number): boolean =>
    body[at + low] === code && (unit === 1 || body[at + 1 - low] === 0);
  const pieces = [];
  let start = 0;
  for (let at = blockBytes; at < body.length; at += unit) {
    if (is(at, 0x0a) || (is(at, 0x0d) && codec !== binary && !is(at + unit, 0x0a))) {
      pieces.push(body.subarray(start, at + unit));
      start = at + unit;
      at += blockBytes;
    }
  }
  return [...pieces, body.subarray(start)];
}

/** Adds the piece's line breaks to `counts`. */
function measure(
  piece: Buffer,
  codec: Codec,
  counts: Record<LineEnd, number>,
  isLast: boolean,
): TextBlock {
  const source = codec.decode(piece);
  const returns = codec === binary ? 0 : occurrences(source, "\r");
  const pairs = returns && occurrences(source, "\r\n");
  const feeds = occurrences(source, "\n");
  const own = { LF: feeds - pairs, CRLF: pairs, CR: returns - pairs };
  for (const name of LINE_END_NAMES) counts[name] += own[name];
  const breaks = feeds + returns - pairs;
  const shared = isLast ? 0 : 1;
  const lines = breaks + 1 - shared;
  return {
    lines,
    length: source.length - pairs - shared,
    read: () => codec.decode(piece).split(returns ? ANY_BREAK : "\n", lines),
    bytesIn({ codec: wanted, lineEnd }) {
      if (wanted !== codec || own[lineEnd] !== breaks) return undefined;
      const breakBytes = LINE_ENDS[lineEnd].length * codec.lineFeed.length;
      return piece.subarray(0, piece.length - shared * breakBytes);
    },
  };
}

function occurrences(source: string, part: string): number {
  let found = 0;
  for (let at = source.indexOf(part); at >= 0; at = source.indexOf(part, at + 1)) found++;
  return found;
}

function findOddBreaks(pieces: Buffer[], codec: Codec, usual: LineEnd): FileFormat["oddBreaks"] {
  const oddBreaks: Partial<Record<LineEnd, number[]>> = {};
  const anyBreak = new RegExp(ANY_BREAK, "g");
  let offset = 0;
  for (const piece of pieces) {
    const source = codec.decode(piece);
    for (const { 0: found, index } of source.matchAll(anyBreak)) {
      const name = found === "\n" ? "LF" : found === "\r" ? "CR" : "CRLF";
      if (name !== usual) (oddBreaks[name] ??= []).push(offset + index);
      offset -= found.length - 1;
    }
    offset += source.length;
  }
  return oddBreaks;
}
