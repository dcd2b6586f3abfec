// Styles for terminals with fewer than 256 colours.
import type { TerminalTraits } from "../../protocol/messages.ts";
import {
  backgroundOf,
  DIM,
  flagsOf,
  foregroundOf,
  makeStyle,
  REVERSE,
  STANDOUT,
  type Colour,
  type Style,
} from "../../protocol/style.ts";

const [BLACK, WHITE, BRIGHT] = [0, 7, 8];
const GREY = BLACK + BRIGHT;
/** Blue, red, magenta and the like need light text on them. */
const DARK = new Set([BLACK, 1, 4, 5, GREY, 12]);

export function reduceStyle(style: Style, colours: TerminalTraits["colours"]): Style {
  if (colours === 256) return style & ~STANDOUT;
  const flags = flagsOf(style) & ~STANDOUT;
  const standout = style & STANDOUT ? REVERSE : 0;
  if (colours === 0) return flags | standout;
  const [wantedText, wantedGround] = [foregroundOf(style), backgroundOf(style)];
  let [text, ground] = [basicColour(wantedText), basicColour(wantedGround)];
  if (colours === 8 && text === GREY && ground === undefined) return flags | DIM;
  if (colours === 8) [text, ground] = [withoutBright(text), withoutBright(ground)];
  if (ground === undefined) return makeStyle(text, ground, flags);
  const wasNeutralTint = wantedGround !== ground && (ground === BLACK || ground === WHITE + BRIGHT);
  // A faint tint would vanish into the terminal's own background.
  if (standout && wasNeutralTint) return flags | standout;
  const merged = withoutBright(text) === withoutBright(ground) && wantedText !== wantedGround;
  return makeStyle(merged ? (DARK.has(ground) ? WHITE : BLACK) : text, ground, flags);
}

function withoutBright(colour: Colour): Colour {
  return colour === undefined ? undefined : colour & 7;
}

/** One of the first 16 colours. Hue counts for more than distance, which turns pastels grey. */
function basicColour(colour: Colour): Colour {
  if (colour === undefined || colour < 16) return colour;
  if (colour >= 232) return neutral((colour - 232) / 23);
  const cube = colour - 16;
  const levels = [Math.floor(cube / 36), Math.floor(cube / 6) % 6, cube % 6];
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  if (low === high) return neutral(high === 0 ? 0 : (high + 1) / 6);
  const hue = levels.reduce(
    (bits, level, i) => (2 * level > low + high ? bits | (1 << i) : bits),
    0,
  );
  return high === 5 ? hue + BRIGHT : hue;
}

function neutral(lightness: number): number {
  if (lightness < 0.2) return BLACK;
  return lightness < 0.65 ? GREY : lightness < 0.9 ? WHITE : WHITE + BRIGHT;
}
