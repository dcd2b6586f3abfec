import { clike } from "@codemirror/legacy-modes/mode/clike";
import type { StringStream } from "@codemirror/streamparser";

function words(list: string): Record<string, boolean> {
  return Object.fromEntries(list.split(/\s+/).map((word) => [word, true]));
}

export const php = clike({
  name: "php",
  keywords: words(`abstract and array as break case catch class clone const continue declare default
    do echo else elseif empty endforeach endif endwhile enum extends final finally fn for foreach
    function global if implements include include_once instanceof interface isset list match
    namespace new or print private protected public readonly require require_once return static
    switch throw trait try unset use var while xor yield`),
  atoms: words("true false null TRUE FALSE NULL"),
  multiLineStrings: true,
  hooks: {
    $: (stream: StringStream) => stream.eatWhile(/\w/) && "variableName.special",
    "#": (stream: StringStream) => stream.match(/^.*/) && "comment",
    "<": (stream: StringStream) => Boolean(stream.match(/^\?(php|=)?/)) && "meta",
  },
});
