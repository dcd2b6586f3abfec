// EditorConfig's globs. They come with other people's folders, and as regular expressions some
// would take for ever even to compile. So this keeps the set of places that a match has reached,
// which takes one pass over the path for each part of the glob.

const PARTS = /\\.|\*\*\/?|\[[^\]/]{1,100}\]|\{[+-]?\d{1,9}\.\.[+-]?\d{1,9}\}|./gs;

/** For each offset in the path, whether what has been read of the glob can end there. */
type Reached = boolean[];

export function matchesGlob(glob: string, path: string): boolean {
  let reached: Reached = Array.from({ length: path.length + 1 }, (_, at) => at === 0);
  const braces: { before: Reached; after: Reached }[] = [];
  for (const [part] of glob.matchAll(PARTS)) {
    const brace = braces.at(-1);
    if (part === "{") {
      braces.push({ before: reached, after: [] });
    } else if (brace && (part === "," || part === "}")) {
      brace.after = reached.map((is, at) => is || brace.after[at] === true);
      reached = part === "," ? brace.before : brace.after;
      if (part === "}") braces.pop();
    } else {
      reached = advance(reached, part, path);
    }
  }
  return braces.length === 0 && reached[path.length] === true;
}

function advance(reached: Reached, part: string, path: string): Reached {
  if (part.startsWith("*")) {
    let open = false;
    return reached.map((is, at) => {
      const afterSlash = path[at - 1] === "/";
      open = is || (open && !(part === "*" && afterSlash));
      return part === "**/" ? is || (open && afterSlash) : open;
    });
  }
  const next = reached.map(() => false);
  reached.forEach((is, at) => {
    const length = is ? lengthMatched(part, path.slice(at)) : 0;
    if (length > 0) next[at + length] = true;
  });
  return next;
}

function lengthMatched(part: string, rest: string): number {
  const character = rest.charAt(0);
  if (part.startsWith("{")) {
    const [lowest = 0, highest = 0] = part.slice(1, -1).split("..").map(Number);
    const digits = /^-?\d+/.exec(rest)?.[0] ?? "";
    return lowest <= Number(digits) && Number(digits) <= highest ? digits.length : 0;
  }
  if (part === "?" || /^\[./s.test(part)) {
    return Number(
      character !== "" && character !== "/" && (part === "?" || isInSet(part, character)),
    );
  }
  return Number(character === part.at(-1));
}

function isInSet(set: string, character: string): boolean {
  const negated = set[1] === "!";
  const members = set.slice(negated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gs);
  return (
    negated !==
    [...members].some(([, from = "", to = from]) => from <= character && character <= to)
  );
}
