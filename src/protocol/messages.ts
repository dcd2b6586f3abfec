// What a client and a session say to each other.
import type { Login } from "../base/login.ts";
import type { FrameUpdate } from "./frame-update.ts";
import type { Size } from "./frame.ts";
import type { InputEvent } from "./input.ts";

/**
 * Raise this for a change that an older peer would misread. `hello`, `request`, `reply` and `bye`
 * keep their shape in every version, so that any release can list, end or explain any session.
 */
export const PROTOCOL_VERSION = 1;

/** A hello gives this instead when it asks for more than a session without windows would heed. */
export const WINDOWS_PROTOCOL = 2;

export interface TerminalTraits {
  readonly name: string;
  readonly colours: 0 | 8 | 16 | 256;
  readonly unicode: boolean;
  /** Mouse reports start off, since GNU screen holds each Escape back while they are on. */
  readonly withoutMouse?: boolean;
}

/** Lines and columns count from 1, as on the command line. */
export interface FileArgument {
  readonly path: string;
  readonly line?: number;
  readonly column?: number;
}

/** What the command line asks of the session. */
export interface OpenRequest {
  readonly files: readonly FileArgument[];
  readonly plugins: readonly string[];
  /** Also for a session that is running already: its plugins are unloaded. */
  readonly safeMode?: boolean;
  /** The bytes of standard input, in base64, for a new tab. */
  readonly stdin?: string;
  readonly newWindow?: boolean;
  /** Something to tell the user, such as how a visit ended. */
  readonly notice?: string;
  /** The caller waits until the files' tabs have closed. */
  readonly wait?: boolean;
}

export interface Hello extends OpenRequest {
  readonly type: "hello";
  readonly protocol: number;
  readonly size: Size;
  readonly terminal: TerminalTraits;
  /** A guest sends none. */
  readonly login?: Login;
}

/** A guest's own keymap: the name of its preset, their `keymap.json`, and their vimrc's mappings. */
export interface GuestKeys {
  readonly preset?: string;
  readonly keymap?: string;
  readonly vimrc?: string;
}

export type ClientMessage =
  | Hello
  | { readonly type: "keys"; readonly keys: GuestKeys }
  | { readonly type: "input"; readonly events: readonly InputEvent[] }
  | { readonly type: "resize"; readonly size: Size }
  | { readonly type: "link"; readonly slow: boolean }
  /** Something that the client has to tell the user. */
  | { readonly type: "notice"; readonly text: string }
  /** A question from a command such as `tty9 ls`, which attaches no terminal. */
  | { readonly type: "request"; readonly name: string; readonly argument?: unknown };

/** The last message. The client restores its terminal, prints `message` and exits with `code`. */
export interface Bye {
  readonly type: "bye";
  readonly code: number;
  readonly message?: string;
  /** From the user's own session: join the share at this address, and then come back. */
  readonly visit?: string;
}

export type SessionMessage =
  | { readonly type: "frame"; readonly update: FrameUpdate }
  | { readonly type: "clipboard"; readonly text: string }
  /** Forget what the terminal shows and draw it all again. */
  | { readonly type: "redraw" }
  /** Turning mouse reports off gives selection back to the terminal. */
  | { readonly type: "mouse"; readonly enabled: boolean }
  | { readonly type: "reply"; readonly result?: unknown; readonly error?: string }
  | Bye;

/** The answer to the request `status`. */
export interface SessionStatus {
  readonly location: string;
  readonly attached: boolean;
  readonly startedAt: number;
  readonly pid: number;
  readonly version: string;
  /** The options that it was started with. */
  readonly flags: readonly string[];
}

/** Names, in a terminal tab's environment, the socket that takes the requests `open` and `edit`. */
export const SURROUNDING_IDE = "TTY9_IDE";
