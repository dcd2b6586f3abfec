// The man page, from the table in src/cli/commands.ts. groff_man(7) describes the macros.

const ENVIRONMENT = {
  "CC, CXX, CFLAGS, CXXFLAGS, CPPFLAGS, LDFLAGS, LDLIBS": "The compilers and flags of a build.",
  NO_COLOR: "Draws without colours.",
  TMPDIR: "Holds the sockets of sessions.",
  "XDG_CONFIG_HOME, XDG_CONFIG_DIRS, XDG_STATE_HOME, XDG_CACHE_HOME, XDG_DATA_HOME":
    "Move the files below.",
};

const FILES = {
  "~/.config/tty9/": "Your settings, keymap, runners and plugins.",
  "/etc/xdg/tty9/": "The site's defaults, limits and runners.",
  "~/.local/state/tty9/": "Layouts, logs, unsaved edits, backups and trash.",
  "~/.cache/tty9/": "Objects and programs. It can be deleted at any time.",
  "~/.local/share/tty9/": "A tty9 that was copied here over ssh.",
  ".c9/": "A project's settings and runners.",
};

function escape(text) {
  return text
    .replaceAll("\\", "\\e")
    .replaceAll("…", "...")
    .replace(/[-'`~]/g, (char) => ({ "-": "\\-", "'": "\\(aq", "`": "\\(ga", "~": "\\(ti" })[char])
    .replace(
      /[^\0-~]/g,
      (char) => `\\[u${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}]`,
    )
    .replace(/^\./gm, "\\&.");
}

/** What is typed as it stands is bold, and what stands for a value is in italics. */
function syntax(text) {
  return text
    .split(/([A-Z][A-Z_]+|[a-z\d+-]+)/)
    .map((part, at) =>
      at % 2 ? `\\f${/^[A-Z]/.test(part) ? "I" : "B"}${escape(part)}\\fR` : escape(part),
    )
    .join("");
}

const item = (term, text) => `.TP\n${term}\n${escape(text)}`;
const table = (rows) =>
  Object.entries(rows).map(([term, text]) => item(`\\fB${escape(term)}\\fR`, text));

/** `cli` has the exports of scripts/share-files.js's bundle. */
export function manPage(
  { COMMANDS, usageOf, listedOptions, PATHS },
  { version, description },
  date,
) {
  const optionsOf = (spec) =>
    listedOptions(spec).map(({ label, summary }) => item(syntax(label), `${summary}.`));
  const main = COMMANDS.find(({ name }) => name === "");
  const commands = COMMANDS.filter((spec) => spec !== main && spec.summary).flatMap((spec) => {
    const options = optionsOf(spec);
    const head = item(syntax(usageOf(spec)), `${spec.summary}.`);
    return options.length > 0 ? [head, ".RS", ...options, ".RE"] : [head];
  });
  const lines = [
    `.TH TTY9 1 ${date} "tty9 ${version}" "User Commands"`,
    ...[".nh", ".ad l"],
    ...[".SH NAME", `tty9 \\- ${escape(description)}`],
    ...[".SH SYNOPSIS", syntax(usageOf(main)), ".br", syntax("tty9 COMMAND [ARGUMENT…]")],
    ...[".SH DESCRIPTION", escape(`${main.summary}.`), escape(PATHS), ".PP"],
    escape(
      "F5 runs, F9 sets a breakpoint, F8 debugs, F1 finds every other command, and Ctrl-Q quits.",
    ),
    "A session outlives its terminal: after a lost connection, the same command returns to it.",
    ...[".SH OPTIONS", ...optionsOf(main)],
    item(syntax("--help"), "Show the help, also of one command."),
    item(syntax("--version"), "Show the version."),
    ...[".SH COMMANDS", ...commands],
    ...[".SH ENVIRONMENT", ...table(ENVIRONMENT), ".SH FILES", ...table(FILES)],
    ...[".SH SEE ALSO", "The whole manual is in the Help menu, and in the folder docs of tty9."],
    ...[".PP", ".BR gcc (1),", ".BR gdb (1),", ".BR ssh (1)"],
  ];
  return `${lines.join("\n")}\n`;
}
