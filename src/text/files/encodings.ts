import { UserError } from "../../base/errors.ts";
import { binary, latin1, utf16be, utf16le, utf8, windows1252, type Codec } from "./codecs.ts";

const BUILT_IN = [utf8, utf16le, utf16be, windows1252, latin1, binary];

/** Those that iconv-lite supplies. All extend ASCII and keep no state from line to line. */
const LEGACY: Record<string, string> = {
  "ISO-8859-15": "Western European",
  MacRoman: "Western European",
  CP437: "DOS, United States",
  CP850: "DOS, Western European",
  "Windows-1250": "Central European",
  "ISO-8859-2": "Central European",
  "Windows-1251": "Cyrillic",
  "KOI8-R": "Russian",
  "KOI8-U": "Ukrainian",
  "ISO-8859-5": "Cyrillic",
  CP866: "DOS, Cyrillic",
  "Windows-1253": "Greek",
  "ISO-8859-7": "Greek",
  "Windows-1254": "Turkish",
  "ISO-8859-9": "Turkish",
  "Windows-1255": "Hebrew",
  "Windows-1256": "Arabic",
  "Windows-1257": "Baltic",
  "Windows-1258": "Vietnamese",
  "Windows-874": "Thai",
  Shift_JIS: "Japanese",
  "EUC-JP": "Japanese",
  GBK: "Simplified Chinese",
  GB18030: "Simplified Chinese",
  Big5: "Traditional Chinese",
  "EUC-KR": "Korean",
};

export const ENCODINGS: readonly { name: string; usedFor?: string }[] = [
  ...BUILT_IN.map(({ name }) => ({ name })),
  ...Object.entries(LEGACY).map(([name, usedFor]) => ({ name, usedFor })),
];

export async function loadCodec(name: string): Promise<Codec> {
  const builtIn = BUILT_IN.find((codec) => codec.name === name);
  if (builtIn) return builtIn;
  if (!Object.hasOwn(LEGACY, name)) throw new UserError(`There is no encoding called ${name}.`);
  const { legacyCodec } = await import("./legacy-codec.ts");
  return legacyCodec(name);
}
