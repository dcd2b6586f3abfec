// Failures of the machine. gcc reports some of them at whichever line of the source it had reached.

const FROM_A_TOOL =
  /fatal error|final link failed|cannot create temporary file|\b(?:ld(?:\.\w+)?|mold|cc1\w*): |error: unable to open output|^virtual memory/i;
const WRITING = String.raw`(?:dependency|output|temporary) file|can't create|for writing`;

const TROUBLES: readonly [RegExp, string][] = [
  [
    /No space left on device/,
    "The disk is full, which is no fault of your program. Delete some files, and build again.",
  ],
  [
    /Disk quota exceeded/,
    "Your disk quota is used up, which is no fault of your program. Delete some files, and build again.",
  ],
  [
    new RegExp(`(?:${WRITING}).*(?:Permission denied|Read-only file system)`),
    "The build has to write where you may not. Copy the project to a folder of your own, and build it there.",
  ],
  [
    /out of memory allocating|memory exhausted|Killed signal terminated program/,
    "The build ran out of memory, or was killed. End other programs, and build again.",
  ],
];

/** What a tool's message means, where it is about the machine and not the program. */
export function explainTrouble(text: string): string | undefined {
  return TROUBLES.find(([pattern]) => pattern.test(text))?.[1];
}

/** A program's own complaint of a full disk is not a build's. */
export function isTrouble(line: string): boolean {
  return FROM_A_TOOL.test(line) && explainTrouble(line) !== undefined;
}
