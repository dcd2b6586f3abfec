import type { StreamParser, StringStream } from "@codemirror/streamparser";

interface State {
  /** The backticks or tildes that opened the block of code that the line is in. */
  fence: string | undefined;
}

const LINE_STARTS: readonly (readonly [RegExp, string])[] = [
  [/^ {0,3}(#{1,6}(\s.*)?|=+\s*)$/, "heading"],
  [/^ {0,3}([-*_] *){3,}$/, "meta"],
  [/^\s*>.*/, "quote"],
  [/^\s*([-*+]|\d+[.)])\s/, "keyword"],
];

const SPANS: readonly (readonly [RegExp, string | null])[] = [
  [/^(`+)[^`].*?\1/, "string"],
  [/^(\*\*|__)\S.*?\1/, "strong"],
  [/^([*_])[^\s*_][^*_]*\1/, "emphasis"],
  [/^(!?\[[^\]]*\]\([^)]*\)|<?https?:\/\/[^\s>]+>?)/, "link"],
  [/^<!--.*?-->/, "comment"],
  [/^(\\.|[^\W_]\w*)/, null],
];

function readFenced(stream: StringStream, state: State): boolean {
  const fence = /^\s*(`{3,}(?!.*`)|~{3,})/.exec(stream.string)?.[1];
  if (!fence && !state.fence) return false;
  if (!state.fence) state.fence = fence;
  else if (fence?.startsWith(state.fence)) state.fence = undefined;
  stream.skipToEnd();
  return true;
}

export const markdown: StreamParser<State> = {
  startState: () => ({ fence: undefined }),
  token(stream, state) {
    if (stream.sol() && readFenced(stream, state)) return "string";
    for (const [pattern, style] of stream.sol() ? [...LINE_STARTS, ...SPANS] : SPANS) {
      if (stream.match(pattern)) return style;
    }
    stream.next();
    return null;
  },
};
