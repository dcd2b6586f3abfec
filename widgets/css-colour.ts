import { makeStyle, nearestColour, type Style } from "../src/protocol/style.ts";

const [BLACK, WHITE] = [16, 231];

const NAMED: Record<string, string> = {
  black: "#000",
  white: "#fff",
  gray: "#888",
  grey: "#888",
  red: "#f00",
  orange: "#fa0",
  yellow: "#ff0",
  green: "#080",
  blue: "#00f",
  purple: "#808",
};

/** Legible text on a background written as in CSS, or `undefined` if that is no colour. */
export function styleOnColour(css = ""): Style | undefined {
  const [red, green, blue] = channels(NAMED[css.toLowerCase()] ?? css);
  if (red === undefined || green === undefined || blue === undefined) return undefined;
  const light = 0.299 * red + 0.587 * green + 0.114 * blue > 140;
  return makeStyle(light ? BLACK : WHITE, nearestColour(red, green, blue));
}

function channels(css: string): number[] {
  if (/^rgba?\(/i.test(css)) return css.match(/[\d.]+/g)?.map((n) => Math.min(255, +n)) ?? [];
  if (!/^#([\da-f]{3}){1,2}$/i.test(css)) return [];
  const digits = css.length === 4 ? css.replace(/\w/g, "$&$&") : css;
  return digits.match(/\w\w/g)?.map((pair) => parseInt(pair, 16)) ?? [];
}
