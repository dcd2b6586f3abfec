import { Emulator } from "../terminal/emulator.ts";

export async function shareFrom(host, ...options) {
  const { stdout, stderr } = await host.project.cli("share", ...options);
  return /^tty9 join (\S+)\n$/.exec(stdout)?.[1] ?? stderr;
}

export async function actOnGuest(host, action, name = "") {
  host.command("Guests");
  await host.waitFor("Guests");
  host.type(name);
  host.press("Enter");
  await host.waitFor("Remove");
  host.type(action);
  host.press("Enter");
}

/** Joins with a home of their own, or as another of `otherAccounts`. */
export async function joinAs(host, { account, ...options } = {}) {
  const env = { ...account?.env, ...options.env };
  const words = ["join", await shareFrom(host)];
  const guest = host.project.start(words, { ...options, command: account?.command, env });
  await guest.waitFor("Watching");
  return guest;
}

export async function letEdit(host, guest, name) {
  await actOnGuest(host, "Let Them Edit", name);
  await host.see("runs as you");
  await host.click("Let Edit");
  await guest.waitFor("press E");
  guest.press("e");
  await guest.waitFor("Editing with");
}

/** What was last put on a terminal's clipboard. */
export function clipboardOf({ output }) {
  const [, encoded] =
    output
      .split("\x1b]52;")
      .slice(1)
      .at(-1)
      ?.match(/;([\w+/=]*)/) ?? [];
  return encoded && Buffer.from(encoded, "base64").toString();
}

/** Every screen of an asciicast. */
export function screensOf(cast) {
  const [header, ...events] = cast.trimEnd().split("\n").map(JSON.parse);
  const emulator = new Emulator({ cols: header.width, rows: header.height });
  const screens = events.map(([, , data]) => {
    emulator.write(data);
    return emulator.frame.lines.map(({ chars }) => chars.join("")).join("\n");
  });
  return { header, screens };
}
