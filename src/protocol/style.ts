/** A cell's look, packed: 9 bits of foreground, 9 of background, then the flags. 0 is plain. */
export type Style = number;

/** An index into xterm's 256 colours, or `undefined` for the terminal's own. */
export type Colour = number | undefined;

export const PLAIN: Style = 0;

export const BOLD = 1 << 18;
export const DIM = 1 << 19;
export const ITALIC = 1 << 20;
export const UNDERLINE = 1 << 21;
export const REVERSE = 1 << 22;
export const STRIKE = 1 << 23;
/** The background carries meaning, so a terminal without colours shows the cell in reverse. */
export const STANDOUT = 1 << 24;

export const ALL_STYLE_BITS = (1 << 25) - 1;

const COLOUR_BITS = 9;
const FOREGROUND = (1 << COLOUR_BITS) - 1;
const BACKGROUND = FOREGROUND << COLOUR_BITS;

export function makeStyle(foreground?: Colour, background?: Colour, flags = 0): Style {
  return ((foreground ?? -1) + 1) | (((background ?? -1) + 1) << COLOUR_BITS) | flags;
}

export function foregroundOf(style: Style): Colour {
  return unpack(style & FOREGROUND);
}

export function backgroundOf(style: Style): Colour {
  return unpack((style & BACKGROUND) >> COLOUR_BITS);
}

export function flagsOf(style: Style): number {
  return style & ~(FOREGROUND | BACKGROUND);
}

function unpack(field: number): Colour {
  return field === 0 ? undefined : (field - 1) & 0xff;
}

/** `top` over `base`: its colours win where it has them, and the flags add up. */
export function layer(base: Style, top: Style): Style {
  const replaced = (top & FOREGROUND ? FOREGROUND : 0) | (top & BACKGROUND ? BACKGROUND : 0);
  return (base & ~replaced) | top;
}

const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];

/** The nearest of the 240 colours that are the same in every terminal. */
export function nearestColour(red: number, green: number, blue: number): number {
  const step = (value: number): number =>
    value < 48 ? 0 : value < 115 ? 1 : Math.min(5, Math.floor((value - 35) / 40));
  const distance = (r = 0, g = 0, b = 0): number =>
    (r - red) ** 2 + (g - green) ** 2 + (b - blue) ** 2;
  const [r, g, b] = [step(red), step(green), step(blue)];
  const greyStep = Math.max(0, Math.min(23, Math.round(((red + green + blue) / 3 - 8) / 10)));
  const grey = 8 + greyStep * 10;
  return distance(grey, grey, grey) < distance(CUBE_LEVELS[r], CUBE_LEVELS[g], CUBE_LEVELS[b])
    ? 232 + greyStep
    : 16 + 36 * r + 6 * g + b;
}
