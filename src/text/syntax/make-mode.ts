import type { StreamParser } from "@codemirror/streamparser";

const DIRECTIVE =
  /^\s*(-?include|ifn?eq|ifn?def|else|endif|define|endef|export|unexport|override|vpath)\b/;
const REFERENCE = /^\$(\([^()]*\)|\{[^{}]*\}|[({][\w-]*|.)/;

export const make: StreamParser<unknown> = {
  token(stream) {
    const inRecipe = stream.string.startsWith("\t");
    if (stream.sol() && !inRecipe) {
      if (stream.match(DIRECTIVE)) return "keyword";
      if (stream.match(/^[\w.-]+(?=\s*(:{1,2}|[?+!])?=)/)) return "variableName.special";
      if (stream.match(/^[^\s:=#][^:=#]*(?=:)/)) return "def";
    }
    if (stream.match(REFERENCE)) return "variableName.special";
    if (inRecipe && stream.match(/^("[^"]*"|'[^']*')/)) return "string";
    if (stream.match(/^#.*/)) return "comment";
    if (!stream.match(/^(\\.|\w+)/)) stream.next();
    return null;
  },
};
