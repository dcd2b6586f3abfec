import type { SourcePlace } from "../../run/problem.ts";

interface Placed {
  readonly severity: string;
  readonly place?: SourcePlace;
}

/**
 * The problems to show while the user is still typing the line `typed`. Those that are shown already
 * stay. A line that is not finished misleads the compiler about much else, so while a new error is
 * on it or below it, the only news is an error above it.
 */
export function whileTyping<T extends Placed>(
  problems: readonly T[],
  typed: SourcePlace,
  isShown: (problem: T) => boolean,
): T[] {
  const distance = ({ place }: T): number =>
    place?.path === typed.path ? place.line - typed.line : Infinity;
  const isError = ({ severity }: T): boolean => severity === "error";
  const isUnfinished = problems.some((it) => isError(it) && distance(it) >= 0 && !isShown(it));
  return problems.filter(
    (it) => isShown(it) || (isUnfinished ? isError(it) && distance(it) < 0 : distance(it) !== 0),
  );
}
