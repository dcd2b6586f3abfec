import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Writes `files`, a map of relative paths to contents, under `folder`. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
  }
}

/** A folder that is removed when the test ends. */
export function tempFolder(t, files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "t9-")));
  t.teardown(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  writeFiles(folder, files);
  return folder;
}

/** Has a new cache folder use the C runtime that other tests compiled, which takes a second. */
export function shareRuntime(cacheFolder) {
  const shared = path.join(os.tmpdir(), `t9-runtime-${process.getuid()}`);
  fs.mkdirSync(shared, { recursive: true, mode: 0o700 });
  if (fs.lstatSync(shared).uid !== process.getuid()) return;
  fs.mkdirSync(cacheFolder, { recursive: true, mode: 0o700 });
  fs.symlinkSync(shared, path.join(cacheFolder, "runtime"));
}

/** Compilers in the background would slow every test, and change its screen at odd moments. */
const SITE_SETTINGS = { language: { check: false }, run: { buildAhead: false } };

/** For a project's `home`, to have the product's own defaults. */
export const NO_SITE_SETTINGS = { "site/tty9/settings.json": "{}" };

/** An environment whose home, settings, state and sockets all belong to this test. */
export function privateEnv(t) {
  const home = tempFolder(t, { "site/tty9/settings.json": JSON.stringify(SITE_SETTINGS) });
  fs.mkdirSync(path.join(home, "tmp"));
  shareRuntime(path.join(home, ".cache/tty9", os.hostname()));
  return {
    PATH: process.env.PATH,
    HOME: home,
    TMPDIR: path.join(home, "tmp"),
    XDG_CONFIG_DIRS: path.join(home, "site"),
    LANG: "C.UTF-8",
    TERM: "xterm-256color",
    SHELL: "/bin/bash",
    TTY9_CHECK_STAMPS: "1",
    // A busy machine would make the test's own terminal look like a slow link.
    TTY9_LINK: "fast",
    // Whether clangd is installed must not change a test that is about something else.
    TTY9_LANGUAGE_SERVERS: "off",
  };
}
