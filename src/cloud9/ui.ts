// `ui`, `util` and `error_handler`, and how pixels and HTML become cells and text.
import path from "node:path/posix";
import { page, type HtmlElement, type HtmlNode } from "../../widgets/html/dom.ts";
import { parseLenientJson } from "../base/lenient-json.ts";
import { readClassColours } from "./ace/decorations.ts";
import { escapeRegExp } from "./ace/selection.ts";
import { splitCallback, type Context, type Keeper, type Method } from "./context.ts";
import { elementClasses, type Element } from "./elements.ts";
import { menuClasses } from "./menus.ts";
import { unsupported } from "./objects.ts";
import { isTrue } from "./settings.ts";

const CELL_PIXELS = { width: 8, height: 18 };

/** Anything but a number of pixels, such as `100%`, leaves the size to the content. */
export function cells(pixels: unknown, along: "width" | "height"): number | undefined {
  const amount = typeof pixels === "string" ? Number(pixels.replace(/px$/, "")) : pixels;
  return typeof amount === "number" && amount >= 0
    ? Math.round(amount / CELL_PIXELS[along])
    : undefined;
}

export function hasMarkup(text: string): boolean {
  return /<[a-z/!]|&#?\w+;/i.test(text);
}

/** Cloud9's headings and captions are HTML. */
export function plainText(given: unknown): string {
  const text = textOf(given);
  if (!hasMarkup(text)) return text;
  const holder = page().document.createElement("div");
  holder.innerHTML = text.replace(/<br\s*\/?>/gi, "\n");
  return holder.textContent;
}

export function textOf(given: unknown): string {
  return `${(given as string | null | undefined) ?? ""}`;
}

const ENTITIES: Record<string, string> = {
  "&": "&#38;",
  "<": "&#60;",
  ">": "&#62;",
  '"': "&#34;",
  "'": "&#39;",
};

export function util(context: Context): object {
  return {
    escapeXml: (text: unknown) =>
      typeof text === "string" ? text.replace(/[&<>"']/g, (c) => ENTITIES[c] ?? c) : text,
    escapeRegExp,
    safeParseJson(text: string, onError?: Method): unknown {
      try {
        return parseLenientJson(text, "The text");
      } catch (error) {
        return void (onError ?? console.error)(error);
      }
    },
    escapeShell: (text: string) =>
      text.replace(/[^\w/.,:=@%+-]/g, (c) => (c === "\n" ? "'\n'" : `\\${c}`)),
    uCaseFirst: (text: string) => text.charAt(0).toUpperCase() + text.slice(1),
    extend: Object.assign,
    cloneObject: structuredClone,
    nextFrame: (action: () => void) => void setImmediate(action),
    normalizePath(given: string) {
      const { root } = context.services.workspace.info;
      return given.startsWith(`${root}/`) ? context.cloud9Path(given) : path.normalize(given);
    },
    getFileIcon: () => "",
  };
}

export function ui(context: Context): object {
  return {
    ...context.ignoring("ui", "insertSkin setStyleClass setStyleRule defineLessLibrary"),
    ...unsupported("ui", "insertMarkup dropdown radiobutton splitbutton tab page window"),
    ...menuClasses(() => context),
    ...elementClasses(context),
    insertCss(css: unknown) {
      readClassColours(context, textOf(css));
      context.note("Of ui.insertCss, only the background colours of Ace's markers are shown.");
    },
    insertByIndex(parent: Element, child: Element, _index?: number, keeper?: Keeper | false) {
      if (keeper) keeper.addOther?.(child.destroy);
      return parent.appendChild(child);
    },
    isTrue,
    isFalse: (value: unknown) => [false, 0, "false", "0", "off", "no"].includes(value as string),
    insertHtml(parent: HtmlElement | null, markup: string, keeper?: Keeper): HtmlNode[] {
      if (!parent) throw new Error("ui.insertHtml needs an element, such as e.html");
      const holder = page().document.createElement("div");
      holder.innerHTML = markup;
      const nodes = [...holder.childNodes].map((node) => parent.appendChild(node));
      keeper?.addOther?.(() => nodes.forEach((node) => node.remove()));
      return nodes;
    },
  };
}

/** Nothing moves, but a plugin often does its real work when the animation ends. */
export function anims(context: Context): object {
  const names = "animate animateMultiple animateSplitBoxNode".split(" ");
  const skip = (...args: unknown[]): object => {
    context.noteIgnored("An animation");
    context.soon(() => splitCallback(args)[1]?.(undefined));
    return { stop() {} };
  };
  return Object.fromEntries(names.map((name) => [name, skip]));
}

export function tooltip(context: Context): object {
  return context.ignoring("tooltip", "add remove");
}

export function errorHandler(): object {
  const report = (error: unknown): void => console.error(error);
  return { reportError: report, log: report };
}
