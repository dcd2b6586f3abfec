// gdb prints a C++ value with its machinery: `std::set with 2 elements = {[0] = 5, [1] = 6}`.
// A panel has room only for the contents: `{5, 6}`.
import { codeRewriter, LITERAL } from "./value-text.ts";

const TYPE = String.raw`std::[\w:]+(?:<[^={}"]*?>)?`;
const SIZE = String.raw` (?:of length -?\d+, capacity -?\d+|with \d+ elements?)`;
const NUMBERED = /^std::[\w:]*(list|(?<!bit)set|tuple)\b/;

const rewriteLabels = codeRewriter(
  String.raw`${TYPE}(?: \([^()]*\))? = \{get\(\) = \w+(?: <[^>]*>)?\}`,
  String.raw`${TYPE} wrapping: `,
  String.raw`${TYPE} \[no contained value\]`,
  String.raw`\[contained value\] = `,
  String.raw`empty ${TYPE}|${TYPE}${SIZE}(?!\w| = )`,
  String.raw`_vptr[.$][^=]* = \w+(?: <vtable for .*?\+\d+>)?|<No data fields>`,
);

/** A literal, whole or cut off; a label or a base class with its brace; punctuation. */
const TOKEN = new RegExp(
  String.raw`(${LITERAL}|".*…$|(?:${TYPE}(?:${SIZE}| containing| \[index \d+\])? = )?\{|` +
    String.raw`<[^={}"]*> = \{|_M_elems = \{|\}|, )`,
);

interface Braces {
  readonly opener: string;
  readonly items: string[];
}

export function tidyCpp(summary: string): string {
  if (!/std::|_M_elems|_vptr|> = \{|<No data/.test(summary)) return summary;
  const open: Braces[] = [{ opener: "", items: [""] }];
  const write = (text: string): void => {
    const { items } = open.at(-1) as Braces;
    items.push(items.pop() + text);
  };
  for (const token of rewriteLabels(summary, plainLabel).split(TOKEN)) {
    if (token.endsWith("{")) open.push({ opener: token, items: [""] });
    else if (token === "}" && open.length > 1) write(contentsOf(open.pop() as Braces, "}"));
    else if (token === ", ") open.at(-1)?.items.push("");
    else write(token);
  }
  // A long summary is cut off in the middle.
  while (open.length > 1) write(contentsOf(open.pop() as Braces, ""));
  return open[0]?.items.join(", ") ?? summary;
}

/** What stands between the outermost braces of a summary, less an item that is cut off. */
export function itemsOf(summary: string): string[] {
  const items: string[] = [];
  let [depth, item] = [0, ""];
  for (const token of summary.split(TOKEN)) {
    if (token === "}") depth--;
    if ((depth === 1 && token === ", ") || (depth === 0 && token === "}")) {
      items.push(item);
      item = "";
    } else if (depth > 0) item += token;
    if (token.endsWith("{")) depth++;
  }
  return items;
}

function plainLabel(label: string): string {
  const pointer = /(\((?:use count \d+|expired))?[^(]*\{get\(\) = (\w+)/.exec(label);
  if (pointer) return pointer[1] ? `${pointer[2]} ${pointer[1]})` : `${pointer[2]}`;
  if (label.endsWith("[no contained value]")) return "nullopt";
  return /^(empty )?std::.*[^ ]$/.test(label) ? "{}" : "";
}

/** The fields of a base class, and the array inside a `std::array`, join those around them. */
function contentsOf({ opener, items }: Braces, closer: string): string {
  const bare = NUMBERED.test(opener) ? items.map((each) => each.replace(/^\[\d+\] = /, "")) : items;
  const contents = bare.filter(Boolean).join(", ");
  return /^[<_]/.test(opener) ? contents : `{${contents}${closer}`;
}
