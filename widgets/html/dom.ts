// A DOM with no browser: linkedom, loaded on first use.
import { lazy } from "../../src/base/async.ts";
import { requireBundle } from "../../src/base/bundles.ts";

export interface HtmlNode {
  readonly nodeType: number;
  readonly childNodes: readonly HtmlNode[];
  readonly parentElement: HtmlElement | null;
  textContent: string;
  remove(): void;
}

export interface HtmlEvent {
  readonly type: string;
  readonly target: HtmlElement;
  preventDefault(): void;
}

/** The common part of a DOM element. The rest of what linkedom implements is there too. */
export interface HtmlElement extends HtmlNode {
  readonly localName: string;
  readonly children: readonly HtmlElement[];
  readonly style: Record<string, string | undefined>;
  id: string;
  innerHTML: string;
  /** Of an input, a textarea, a select or an option. */
  value: string;
  checked: boolean;
  disabled: boolean;
  onclick: ((event: HtmlEvent) => unknown) | null;
  focus(): void;
  getAttribute(name: string): string | null;
  hasAttribute(name: string): boolean;
  setAttribute(name: string, value: string): void;
  toggleAttribute(name: string, present: boolean): void;
  appendChild<Child extends HtmlNode>(child: Child): Child;
  closest(selector: string): HtmlElement | null;
  querySelector(selector: string): HtmlElement | null;
  querySelectorAll(selector: string): HtmlElement[];
  addEventListener(type: string, listener: (event: HtmlEvent) => unknown): void;
  dispatchEvent(event: HtmlEvent): boolean;
}

export interface Observer {
  observe(target: HtmlElement, options: object): void;
  disconnect(): void;
}

interface Window {
  readonly document: HtmlElement & {
    readonly body: HtmlElement;
    createElement(name: string): HtmlElement;
  };
  readonly MutationObserver: new (callback: () => void) => Observer;
}

interface Linkedom {
  parseHTML(html: string): Window;
  readonly DOMParser: new () => { parseFromString(text: string, type: string): HtmlElement };
  readonly Event: new (type: string, options: object) => HtmlEvent;
  readonly HTMLInputElement: { prototype: object };
  readonly HTMLSelectElement: { prototype: object };
}

export const ELEMENT_NODE = 1;
export const TEXT_NODE = 3;

const linkedom = lazy(() => requireBundle("linkedom") as Linkedom);

/** The one page that every plugin's content is part of. */
export const page = lazy((): Window => {
  addFormProperties(linkedom());
  return linkedom().parseHTML("<!doctype html><html><head></head><body></body></html>");
});

export function parseXml(text: string): HtmlElement {
  return new (linkedom().DOMParser)().parseFromString(text, "text/xml");
}

/** Whether no listener prevented the default. */
export function fire(element: HtmlElement, type: string, fields: object = {}): boolean {
  const event = new (linkedom().Event)(type, { bubbles: true, cancelable: true });
  return element.dispatchEvent(Object.assign(event, fields));
}

export function optionValue(option: HtmlElement): string {
  return option.getAttribute("value") ?? option.textContent.trim();
}

/** What linkedom leaves out. The state is kept in attributes, where an observer sees it change. */
function addFormProperties({ HTMLInputElement, HTMLSelectElement }: Linkedom): void {
  Object.defineProperty(HTMLInputElement.prototype, "checked", {
    get(this: HtmlElement): boolean {
      return this.hasAttribute("checked");
    },
    set(this: HtmlElement, checked: unknown): void {
      const name = this.getAttribute("name");
      const isRadio = checked && name !== null && this.getAttribute("type") === "radio";
      const group = isRadio ? this.closest("form, body > *") : null;
      for (const other of group?.querySelectorAll("input[type=radio]") ?? []) {
        if (other.getAttribute("name") === name) other.toggleAttribute("checked", false);
      }
      this.toggleAttribute("checked", Boolean(checked));
    },
  });
  Object.defineProperty(HTMLSelectElement.prototype, "value", {
    get(this: HtmlElement): string {
      const option = this.querySelector("option[selected]") ?? this.querySelector("option");
      return option ? optionValue(option) : "";
    },
    set(this: HtmlElement, value: unknown): void {
      for (const option of this.querySelectorAll("option")) {
        option.toggleAttribute("selected", optionValue(option) === String(value));
      }
    },
  });
}
