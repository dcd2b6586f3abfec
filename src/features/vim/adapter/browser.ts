// The engine expects a browser. It gets this little of one, and only while it runs: left in place,
// these globals would make other libraries and plugins take the session for a web page.

/** The engine builds its prompts and messages as elements. Only their words matter. */
export class Element {
  readonly nodeType = 1;
  readonly style = {};
  readonly #children: Element[] = [];

  constructor(
    readonly tag: string,
    private readonly text = "",
  ) {}

  /** The words up to the input field, if there is one. */
  get textContent(): string {
    return this.#words().split("\0input", 1)[0] ?? "";
  }

  appendChild(child: Element): void {
    this.#children.push(child);
  }

  setAttribute(): void {}

  #words(): string {
    if (this.tag === "input") return "\0input";
    return this.text + this.#children.map((child) => child.#words()).join("");
  }
}

export interface SystemClipboard {
  readonly text: string;
  write(text: string): void;
}

const document = {
  createElement: (tag: string) => new Element(tag),
  createTextNode: (text: unknown) => new Element("#text", String(text)),
};

export function inBrowser<T>(clipboard: SystemClipboard, work: () => T): T {
  const navigator = {
    clipboard: {
      writeText: (text: string) => clipboard.write(text),
      // Answered at once, so that the paste belongs to its command and precedes the next key.
      readText: () => ({ then: (use: (text: string) => void) => use(clipboard.text) }),
    },
  };
  const globals = { document, navigator, window: { setTimeout, clearTimeout } };
  const restorers = Object.entries(globals).map(([name, value]) => {
    const former = Object.getOwnPropertyDescriptor(globalThis, name);
    Object.defineProperty(globalThis, name, { value, configurable: true });
    return () =>
      former
        ? Object.defineProperty(globalThis, name, former)
        : Reflect.deleteProperty(globalThis, name);
  });
  try {
    return work();
  } finally {
    for (const restore of restorers) restore();
  }
}
