// Characters that a terminal may not show, or not at the width that tty9 gave them.

/** Each ASCII character, and what it stands in for. */
const STAND_INS = Object.entries({
  "|": "│┃║╎╏┆┇┊┋▏▕▌▐╵╷¦",
  "-": "─━╌╍┄┅┈┉╴╶‐‑‒–—−▁",
  "=": "═≡☰",
  ">": "▶▷▸▹►→⇒⇥›»❯➜↳↪⏵",
  "<": "◀◁◂◃◄←⇐‹«↩↵⏎",
  v: "▼▽▾▿↓✓✔",
  "^": "▲△▴▵↑",
  "*": "●•◆★◉∗",
  o: "○◦◇◌◯□☐",
  x: "×✕✖✗✘☒☑",
  "#": "█▓▒■▪▀▄",
  ".": "·∙░",
  "~": "…⋯≈",
  ":": "⋮",
  "!": "⚠",
  "'": "‘’",
  '"': "“”",
  "/": "╱",
  "\\": "╲",
  " ": "\xa0",
});

export function asciiFor(char: string): string {
  if (char.length === 1 && char < "\x7f") return char;
  const standIn = STAND_INS.find(([, originals]) => originals.includes(char));
  if (standIn) return standIn[0];
  const isBoxDrawing = char >= "\u2500" && char < "\u2580";
  if (isBoxDrawing) return "+";
  return /^[!-~]/.exec(char.normalize("NFD"))?.[0] ?? "?";
}

/** Latin, Greek, Cyrillic, punctuation, arrows, lines and shapes; kana, ideographs and hangul. */
const SETTLED_WIDTH =
  /^[ -\u02ff\u0391-\u0482\u2010-\u2027\u2039\u203a\u2190-\u22ff\u2500-\u25fc\u3041-\u3096\u30a1-\u30ff\u4e00-\u9fa5\uac00-\ud7a3\uff01-\uff60]$/;

/** Terminals disagree about emoji, joined characters, and whatever is newer than their tables. */
export function hasDoubtfulWidth(char: string): boolean {
  return char > "~" || char.length > 1 ? !SETTLED_WIDTH.test(char) : false;
}

/** The most cells that any terminal would give a grapheme. */
export function widestRendering(char: string): number {
  return 2 * [...char].length;
}
