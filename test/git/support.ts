import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Repository } from "../../src/git/repository.ts";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { tempFolder, writeFiles } from "../support/folders.ts";
import { project } from "../support/ide.ts";

/** With no sample hooks to copy, and no maintenance to start after each commit, git does less. */
const GITCONFIG = `[user]
name = Ada
email = ada@example.org
[init]
defaultBranch = main
templateDir =
[maintenance]
auto = false
[receive]
autogc = false
`;

/** Real git in a folder, which is the oracle of these tests. Its output has one character to a byte. */
export function gitIn(folder, { HOME, PATH }) {
  const env = { HOME, PATH, GIT_CONFIG_NOSYSTEM: "1" };
  const options = { cwd: folder, env, encoding: "latin1", stdio: "pipe" };
  const git = (...args) => execFileSync("git", args, options);
  /** Several commands from one shell: starting a process from Node costs more than git does. */
  git.script = (script, ...args) => execFileSync("sh", ["-ec", script, "sh", ...args], options);
  git.commit = (files, message = "Start") => {
    writeFiles(folder, files);
    git.script(
      '[ -e .git ] || git init -q; git add -A; git commit -q --allow-empty -m "$1"',
      message,
    );
  };
  return git;
}

/** A new repository, with `files` committed if there are any, and the engine on it. */
export async function repositoryWith(t, files) {
  const folder = tempFolder(t);
  const env = { HOME: tempFolder(t, { ".gitconfig": GITCONFIG }), PATH: process.env.PATH };
  const git = gitIn(folder, env);
  if (files) git.commit(files);
  else git("init", "-q");
  const workspace = await openLocalWorkspace(folder);
  workspace.info.env = { ...env, GIT_CONFIG_NOSYSTEM: "1", LANG: "C.UTF-8" };
  t.teardown(() => workspace.close());
  const repository = await Repository.open(workspace, folder);
  const read = (name) => fs.readFileSync(path.join(folder, name), "latin1");
  return { folder, env, git, workspace, repository, read, write: (it) => writeFiles(folder, it) };
}

/** A project whose files are committed. `place.git` is real git there. */
export function committed(t, files, options) {
  const place = project(t, {}, { home: { ".gitconfig": GITCONFIG }, ...options });
  place.git = gitIn(place.folder, { ...place.env, PATH: process.env.PATH });
  place.git.commit(files);
  return place;
}

/** Gives the project a remote, and gives git in somebody else's clone of that. */
export function withRemote(t, place) {
  const [bare, other] = [tempFolder(t), tempFolder(t)];
  const script = `git clone -q --bare . "$1"; git clone -q "$1" "$2"
    git remote add origin "$1"; git push -q -u origin main`;
  place.git.script(script, bare, other);
  return Object.assign(gitIn(other, place.env), { bare });
}

/** The lines `line 1` to `line COUNT`, some of them replaced. */
export function numbered(count, replaced = {}) {
  return Array.from({ length: count }, (_, n) => `${replaced[n + 1] ?? `line ${n + 1}`}\n`).join(
    "",
  );
}
