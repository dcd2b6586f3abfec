// What a terminal can do, judged from the environment. Terminfo is not asked: on a server it often
// lacks the entry, and every terminal in use speaks the few VT220 sequences that tty9 needs.
import type { TerminalTraits } from "../protocol/messages.ts";
import { dialectNamed, type KeyDialect } from "./input/dialects.ts";

export interface Profile extends TerminalTraits {
  /** Erasing fills cells with the current background colour ("bce"). */
  readonly erasesInColour: boolean;
  /** Can erase, insert and delete characters within a line. */
  readonly editsLines: boolean;
  readonly multiplexer: "tmux" | "screen" | undefined;
  /** GNU screen shows them in reverse video, as tmux does under its name. Linux shows green. */
  readonly italics: boolean;
  /** What is known of its key codes before it has been asked. */
  readonly dialect: KeyDialect;
  readonly remote: boolean;
  /** What the user says of the link. Otherwise it is measured. */
  readonly slow: boolean | undefined;
}

export function profileOf(env: NodeJS.ProcessEnv): Profile {
  const name = env.TERM || "xterm";
  const multiplexer = env.TMUX ? "tmux" : env.STY ? "screen" : undefined;
  const locale = env.LC_ALL || env.LC_CTYPE || env.LANG || "";
  return {
    name,
    colours: coloursOf(name, env),
    unicode: /utf-?8/i.test(locale),
    erasesInColour:
      multiplexer !== "screen" && /^(xterm|tmux|linux|putty|rxvt|foot|alac)/.test(name),
    editsLines: !/^vt10/.test(name),
    multiplexer,
    withoutMouse: multiplexer === "screen",
    italics: multiplexer !== "screen" && !/^(screen|linux)/.test(name),
    dialect: dialectNamed(name, env),
    remote: Boolean(env.SSH_CONNECTION || env.SSH_TTY),
    slow: env.TTY9_LINK ? env.TTY9_LINK === "slow" : undefined,
  };
}

function coloursOf(name: string, env: NodeJS.ProcessEnv): TerminalTraits["colours"] {
  if (env.NO_COLOR || /^vt\d|-(m|mono)$/.test(name)) return 0;
  if (/^linux/.test(name)) return 8;
  if (/256|direct|kitty|alacritty|foot|wezterm|ghostty/.test(name)) return 256;
  if (/^(truecolor|24bit)$/.test(env.COLORTERM ?? "") && !/^screen/.test(name)) return 256;
  return /^xterm$|16color|^(tmux|putty|rxvt-unicode)/.test(name) ? 16 : 8;
}
