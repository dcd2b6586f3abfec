// Draws what an @xterm/headless terminal shows as an SVG picture.
const CELL = { width: 9, height: 19 };
const MARGIN = 8;

const PALETTES = {
  dark: { text: "#d8dee9", paper: "#181c22" },
  light: { text: "#1c1c1c", paper: "#ffffff" },
};
const FIRST_COLOURS = [
  ...["#1b1d1e", "#e05561", "#62b04f", "#d1a43c", "#3b6fd4", "#c162de", "#2fb3c2", "#d7dae0"],
  ...["#6b7280", "#ff616e", "#a5e075", "#f0d05d", "#4dc4ff", "#de73ff", "#4cd1e0", "#ffffff"],
];

function colourOf(index) {
  if (index < 16) return FIRST_COLOURS[index];
  const level = (step) => (step === 0 ? 0 : 55 + 40 * step);
  const cube = [36, 6, 1].map((unit) => level(Math.floor((index - 16) / unit) % 6));
  return `rgb(${index < 232 ? cube : Array(3).fill(8 + 10 * (index - 232))})`;
}

/** The arms of each box-drawing character. Fonts leave gaps between rows, so these are drawn. */
const ARMS = { "─": "lr", "│": "ud", "┌": "rd", "┐": "ld", "└": "ru", "┘": "lu" };
Object.assign(ARMS, { "├": "udr", "┤": "udl", "┬": "lrd", "┴": "lru", "┼": "lrud" });
const [HALF_WIDTH, HALF_HEIGHT] = [CELL.width / 2, CELL.height / 2];
const STROKES = {
  l: `h-${HALF_WIDTH}`,
  r: `h${HALF_WIDTH}`,
  u: `v-${HALF_HEIGHT}`,
  d: `v${HALF_HEIGHT}`,
};

function lookOf(cell, { text, paper }) {
  const colours = [
    cell.isFgDefault() ? text : colourOf(cell.getFgColor()),
    cell.isBgDefault() ? paper : colourOf(cell.getBgColor()),
  ];
  const [ink, ground] = cell.isInverse() ? colours.reverse() : colours;
  const traits = [
    cell.isBold() && 'font-weight="bold"',
    cell.isItalic() && 'font-style="italic"',
    cell.isDim() && 'opacity="0.55"',
  ];
  return { ink, ground, underlined: cell.isUnderline(), traits: traits.filter(Boolean).join(" ") };
}

export function screenToSvg(terminal, scheme = "dark") {
  const palette = PALETTES[scheme];
  const grounds = new Map();
  const lines = new Map();
  const texts = new Map();
  const append = (groups, key, markup) => groups.set(key, (groups.get(key) ?? "") + markup);
  const { active } = terminal.buffer;
  for (let row = 0; row < terminal.rows; row++) {
    for (let column = 0; column < terminal.cols; column++) {
      const cell = active.getLine(active.baseY + row).getCell(column);
      const { ink, ground, underlined, traits } = lookOf(cell, palette);
      const [x, y, char] = [column * CELL.width, row * CELL.height, cell.getChars().trim()];
      const box = `M${x} ${y}h${CELL.width}v${CELL.height}h-${CELL.width}z`;
      const pen = `stroke="${ink}" ${traits}`;
      if (ground !== palette.paper) append(grounds, ground, box);
      if (underlined) append(lines, pen, `M${x} ${y + CELL.height - 1.5}h${CELL.width}`);
      for (const arm of ARMS[char] ?? "") {
        append(lines, pen, `M${x + HALF_WIDTH} ${y + HALF_HEIGHT}${STROKES[arm]}`);
      }
      if (char === "" || ARMS[char]) continue;
      const escaped = char.replace(/[<&>]/g, (special) => `&#${special.charCodeAt(0)};`);
      append(texts, `fill="${ink}" ${traits}`, `<text x="${x}" y="${y + 14}">${escaped}</text>`);
    }
  }
  const width = terminal.cols * CELL.width + 2 * MARGIN;
  const height = terminal.rows * CELL.height + 2 * MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<rect width="100%" height="100%" rx="6" fill="${palette.paper}"/>`,
    `<g transform="translate(${MARGIN} ${MARGIN})" font-size="15" font-family="'DejaVu Sans Mono',Menlo,Consolas,monospace">`,
    ...[...grounds].map(([fill, d]) => `<path fill="${fill}" d="${d}"/>`),
    ...[...lines].map(([pen, d]) => `<path ${pen} d="${d}"/>`),
    ...[...texts].map(([ink, markup]) => `<g ${ink}>${markup}</g>`),
    "</g></svg>\n",
  ].join("\n");
}
