/** Where each shell looks for tty9's completion, within a `share` folder. */
export const COMPLETION_FILES: ReadonlyMap<string, string> = new Map([
  ["bash", "bash-completion/completions/tty9"],
  ["zsh", "zsh/site-functions/_tty9"],
  ["fish", "fish/vendor_completions.d/tty9.fish"],
]);
