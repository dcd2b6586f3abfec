export interface Clipboard {
  /** What was last copied or pasted in this session. Terminals do not let theirs be read. */
  readonly text: string;
  /** Also reaches the clipboard of the user's own computer, where the terminal allows it. */
  write(text: string): void;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    clipboard: Clipboard;
  }
}
