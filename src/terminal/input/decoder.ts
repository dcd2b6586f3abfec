import type { InputEvent, KeyParts } from "../../protocol/input.ts";
import type { Query } from "../pacer.ts";
import type { Profile } from "../profile.ts";
import { characterKey, csiKey, keyEvent, ss3Key } from "./keys.ts";
import { MouseReader } from "./mouse.ts";
import { BracketedPaste, BurstMarker } from "./paste.ts";
import { ESC, readToken, type Token } from "./tokens.ts";

/** What the terminal says to the client itself. */
export type Report =
  | { readonly type: "answer"; readonly query: Query }
  | { readonly type: "hasMargins" }
  | { readonly type: "pasteTooLarge" };

export interface Decoded {
  readonly events: InputEvent[];
  readonly reports: Report[];
}

/** How long to wait for the rest, by how likely it is that what has come is a key in itself. */
const PATIENCE_MS = { escape: 50, remoteEscape: 100, altKey: 250, sequence: 2000, paste: 5000 };
/** Only the two ends of a longer sequence are kept: it means nothing to us. */
const MAX_SEQUENCE_BYTES = 256;
/** Nobody types one of these in a single read. */
const UNMISTAKABLE =
  /^\x1b(\[[<?]?[\d;]+[A-Za-z~]|\[[A-DFHZ]|O[A-DFHP-S])(\x1b|$)|^\x1b\[(<\d+;|200~|0n)/;

/** Turns a terminal's bytes into events, wherever the reads split them. It keeps no timer. */
export class InputDecoder {
  readonly #mouse = new MouseReader();
  readonly #bursts = new BurstMarker();
  #pending = "";
  /** What was last taken for a key because nothing followed in time. */
  #lapsed = "";
  #paste: BracketedPaste | undefined;
  #decoded: Decoded = { events: [], reports: [] };

  constructor(private readonly profile: Profile) {}

  /** If nothing arrives for this many milliseconds, call `expire`. */
  get patience(): number | undefined {
    const pending = this.#pending;
    if (this.#paste) return PATIENCE_MS.paste;
    if (pending === "") return undefined;
    if (pending === ESC || pending === ESC + ESC) {
      return this.profile.remote ? PATIENCE_MS.remoteEscape : PATIENCE_MS.escape;
    }
    const mayBeKey = pending[0] === ESC ? pending.length === 2 : !this.profile.unicode;
    return mayBeKey ? PATIENCE_MS.altKey : PATIENCE_MS.sequence;
  }

  feed(chunk: Buffer, now: number): Decoded {
    const bytes = chunk.toString("latin1");
    const wasCutInTwo = UNMISTAKABLE.test(this.#lapsed + bytes);
    const before = wasCutInTwo ? this.#lapsed + this.#pending : this.#pending;
    this.#lapsed = "";
    const { events, reports } = this.#decode(before + bytes, false);
    return { events: this.#bursts.mark(events, now), reports };
  }

  expire(): Decoded {
    this.#lapsed = this.#pending;
    this.#endPaste();
    return this.#decode(this.#pending, true);
  }

  #decode(input: string, ended: boolean): Decoded {
    let at = 0;
    while (at < input.length) {
      if (this.#paste) {
        const rest = this.#paste.add(input.slice(at));
        if (rest !== undefined) this.#endPaste();
        at = input.length - (rest?.length ?? 0);
        continue;
      }
      const token = readToken(input, at, ended);
      if (!token) break;
      this.#interpret(token);
      at += token.length;
    }
    const rest = input.slice(at);
    this.#pending = rest.length > MAX_SEQUENCE_BYTES ? rest.slice(0, 64) + rest.slice(-1) : rest;
    const decoded = this.#decoded;
    this.#decoded = { events: [], reports: [] };
    return decoded;
  }

  #interpret(token: Token): void {
    switch (token.kind) {
      case "character":
        return this.#press(characterKey(token.char), token.alt);
      case "stray":
        // Outside UTF-8 locales, a lone high byte is most likely Latin-1.
        return this.#press(this.profile.unicode ? undefined : characterKey(token.char), token.alt);
      case "ss3":
        return this.#press(ss3Key(token.parameters, token.final), token.alt);
      case "x10":
        return this.#add(this.#mouse.x10(token.bytes));
      case "csi":
        return this.#interpretCsi(token.parameters, token.final, token.alt);
    }
  }

  #interpretCsi(parameters: string, final: string, alt: boolean | undefined): void {
    const body = parameters + final;
    const { reports } = this.#decoded;
    if (body === "200~") this.#paste = new BracketedPaste();
    else if (body === "0n") reports.push({ type: "answer", query: "status" });
    else if (/^\?[\d;]*c$/.test(body)) reports.push({ type: "answer", query: "attributes" });
    else if (/^\?69;[123]\$y$/.test(body)) reports.push({ type: "hasMargins" });
    else if (/^<.*m$/i.test(body)) this.#add(this.#mouse.sgr(parameters, final));
    else this.#press(csiKey(parameters, final, this.profile.shiftedAsF13), alt);
  }

  #press(parts: KeyParts | undefined, alt: boolean | undefined): void {
    if (!parts) return;
    const isBackTab = alt && parts.key === "Tab" && this.profile.name.startsWith("linux");
    this.#add(
      keyEvent(isBackTab ? { key: "Tab", shift: true } : { ...parts, alt: alt || parts.alt }),
    );
  }

  #endPaste(): void {
    if (!this.#paste) return;
    const event = this.#paste.finish();
    this.#paste = undefined;
    if (!event) this.#decoded.reports.push({ type: "pasteTooLarge" });
    else if (event.text) this.#add(event);
  }

  #add(event: InputEvent | undefined): void {
    if (event) this.#decoded.events.push(event);
  }
}
