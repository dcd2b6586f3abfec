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

/** An environment whose home, settings, state and sockets all belong to this test. */
export function privateEnv(t) {
  const home = tempFolder(t);
  fs.mkdirSync(path.join(home, "tmp"));
  return {
    PATH: process.env.PATH,
    HOME: home,
    TMPDIR: path.join(home, "tmp"),
    XDG_CONFIG_DIRS: path.join(home, "site"),
    LANG: "C.UTF-8",
    TERM: "xterm-256color",
    SHELL: "/bin/bash",
  };
}
