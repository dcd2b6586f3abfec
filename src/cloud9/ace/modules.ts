// Ace's helper modules, by the names that plugins require them by.
import { EventEmitter } from "node:events";
import { page, type HtmlElement } from "../../../widgets/html/dom.ts";
import type { TextEditor } from "../../features/editor/api.ts";
import { insertSnippet } from "../../text/snippet.ts";
import type { Context, Library } from "../context.ts";
import { asClass, unsupported, unwrap } from "../objects.ts";
import { snippets } from "../snippets.ts";
import { readClassColours } from "./decorations.ts";
import { detachedDocument } from "./document.ts";
import { TextHighlightRules } from "./highlighting.ts";
import { Range } from "./range.ts";
import { escapeRegExp } from "./selection.ts";

interface Class {
  prototype: object;
}

const oop = {
  inherits: (Child: Class, Parent: Class) =>
    void Object.setPrototypeOf(Child.prototype, Parent.prototype),
  mixin: Object.assign,
  implement: Object.assign,
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function lang(context: () => Context): object {
  function delayedCall(action: () => void, usualMs = 0): object {
    let pending: { dispose(): void } | undefined;
    function cancel(): void {
      pending?.dispose();
      pending = undefined;
    }
    function call(): void {
      cancel();
      action();
    }
    function delay(ms = usualMs): void {
      cancel();
      const timer = setTimeout(call, ms);
      pending = context().owner.onDispose(() => clearTimeout(timer));
    }
    const schedule = (ms?: number): unknown => pending ?? delay(ms);
    return Object.assign(schedule, { schedule, delay, call, cancel, isPending: () => !!pending });
  }
  return {
    escapeRegExp,
    escapeHTML: escapeHtml,
    delayedCall,
    deferredCall: delayedCall,
    last: (items: readonly unknown[]) => items.at(-1),
    stringRepeat: (text: string, count: number) => text.repeat(Math.max(0, count)),
    stringReverse: (text: string) => [...text].reverse().join(""),
    stringTrimLeft: (text: string) => text.trimStart(),
    stringTrimRight: (text: string) => text.trimEnd(),
    copyObject: (object: object) => ({ ...object }),
    copyArray: (items: readonly unknown[]) => [...items],
    deepCopy: structuredClone,
    arrayToMap: (keys: readonly string[]) => Object.fromEntries(keys.map((key) => [key, 1])),
  };
}

function dom(context: () => Context): object {
  type Classed = HtmlElement & { classList: Set<string> & { remove(name: string): void } };
  return {
    createElement: (name: string) => page().document.createElement(name),
    addCssClass: (element: Classed, name: string) => void element.classList.add(name),
    removeCssClass: (element: Classed, name: string) => element.classList.remove(name),
    hasCssClass: (element: Classed, name: string) => [...element.classList].includes(name),
    importCssString(css: string) {
      readClassColours(context(), css);
      context().noteIgnored("dom.importCssString");
    },
  };
}

/** A mixin: each object that has these methods gets an emitter of its own. */
function eventEmitter(): object {
  const emitters = new WeakMap<object, EventEmitter>();
  const forward = (method: "on" | "once" | "off" | "emit") =>
    function (this: object, name: string, value: never): unknown {
      const emitter = emitters.get(this) ?? new EventEmitter();
      emitters.set(this, emitter);
      return method === "emit" ? emitter.emit(name, value, this) : emitter[method](name, value);
    };
  const [on, off, emit] = [forward("on"), forward("off"), forward("emit")];
  const aliases = { addEventListener: on, removeEventListener: off, removeListener: off };
  return { on, off, once: forward("once"), _emit: emit, _signal: emit, ...aliases };
}

function trimTrailingSpace(
  session: object,
  given: boolean | { trimEmpty?: boolean; keepCursorPosition?: boolean } = {},
): void {
  const options = typeof given === "object" ? given : { trimEmpty: given };
  const editor = unwrap<TextEditor>(session);
  const { doc, selection } = editor.state;
  const cursors = options.keepCursorPosition ? selection.ranges.map(({ head }) => head) : [];
  const changes = [];
  for (let number = 1; number <= doc.lines; number++) {
    const { from, to, text } = doc.line(number);
    const end = Math.max(from + text.trimEnd().length, ...cursors.filter((at) => at <= to));
    if (end < to && (end > from || options.trimEmpty)) changes.push({ from: end, to });
  }
  editor.dispatch({ changes });
}

function snippetManager(context: () => Context): object {
  return {
    insertSnippet: (ace: object, template: string) =>
      insertSnippet(unwrap<TextEditor>(ace).session, template),
    parseSnippetFile: (text: string) => context().get(snippets).parse(text),
    register: (list: never, scope?: string) => void context().get(snippets).add(list, scope),
  };
}

export const ACE_MODULES: Readonly<Record<string, Library>> = {
  "ace/range": () => ({ Range }),
  "ace/config": (context) => ({
    ...unsupported("config", "get all moduleUrl defineOptions"),
    set: () => context().noteIgnored("config.set"),
    setModuleUrl: () => context().noteIgnored("config.setModuleUrl"),
    loadModule: (id: string | string[], callback?: (module: unknown) => void) =>
      context().soon(() => {
        const module = context().package.require(typeof id === "string" ? id : String(id[1]));
        callback?.(module);
      }),
  }),
  "ace/document": () => ({ Document: asClass(detachedDocument) }),
  "ace/lib/oop": () => oop,
  "ace/lib/lang": lang,
  "ace/lib/dom": dom,
  "ace/lib/event_emitter": () => ({ EventEmitter: eventEmitter() }),
  "ace/lib/useragent": () => ({ isLinux: true, isMac: false, isWin: false }),
  "ace/snippets": (context) => ({ snippetManager: snippetManager(context) }),
  "ace/ext/whitespace": () => ({
    trimTrailingSpace,
    ...unsupported("whitespace", "detectIndentation convertIndentation"),
  }),
  "ace/mode/text": () => ({ Mode: function Mode() {} }),
  "ace/mode/text_highlight_rules": () => ({ TextHighlightRules }),
};
