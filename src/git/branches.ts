// Branches, and their exchange with remotes.
import type { RunOptions } from "./command.ts";
import type { Repository } from "./repository.ts";

export interface Branch {
  readonly name: string;
  /** The ref of a branch that only a remote has. */
  readonly remoteRef?: string;
  /** In milliseconds, of its last commit. */
  readonly time: number;
}

/** The most recent first. */
export async function listBranches(repository: Repository): Promise<Branch[]> {
  const options = ["--sort=-committerdate", "--format=%(refname) %(committerdate:unix) %(symref)"];
  const { text } = await repository.read([
    "for-each-ref",
    ...options,
    "refs/heads",
    "refs/remotes",
  ]);
  const branches = text.split("\n").flatMap((line) => {
    const [ref = "", time, target] = line.split(" ");
    const [, remote, name] = /^refs\/(?:heads|remotes\/([^/]+))\/(.+)$/.exec(ref) ?? [];
    return name && !target ? { name, remoteRef: remote && ref, time: Number(time) * 1000 } : [];
  });
  const local = new Set(branches.filter((each) => !each.remoteRef).map(({ name }) => name));
  return branches.filter(({ name, remoteRef }) => !remoteRef || !local.has(name));
}

/** What is wrong with a name for a new branch, if anything. */
export async function checkBranchName(
  repository: Repository,
  name: string,
): Promise<string | undefined> {
  const ref = `refs/heads/${name}`;
  const { code } = await repository.read(["check-ref-format", ref], { allow: [1] });
  if (code !== 0 || /^(-|HEAD$|@$)/.test(name)) {
    return "Use letters, digits, - and /, with no spaces, as in fix-parser.";
  }
  return (await repository.resolve(ref)) && "There is a branch of that name already.";
}

export async function createBranch(repository: Repository, name: string): Promise<void> {
  await repository.run(["checkout", "-q", "-b", name]);
}

/** Git refuses to overwrite a changed file. Here it refuses for an ignored one too. */
export async function switchBranch(
  repository: Repository,
  { name, remoteRef }: Branch,
  options?: RunOptions,
): Promise<void> {
  // Plumbing can make a branch whose name `checkout` would take for an option.
  if (name.startsWith("-")) await repository.read(["check-ref-format", "--branch", name]);
  const target = remoteRef ? ["--track", "-b", name, remoteRef] : [name];
  await repository.run(["checkout", "-q", "--no-overwrite-ignore", ...target, "--"], options);
}

/** Whether no branch or tag leads to the last commit, so that leaving it would hide it. */
export async function isHeadUnnamed(repository: Repository): Promise<boolean> {
  const args = ["for-each-ref", "--count=1", "--contains=HEAD", "--format=x"];
  const lasting = ["refs/heads", "refs/tags", "refs/remotes"];
  return (await repository.read([...args, ...lasting])).text === "";
}

export async function listRemotes(repository: Repository): Promise<string[]> {
  const keys = [...(await repository.config("^remote\\..+\\.url$")).keys()];
  return keys.map((key) => key.slice("remote.".length, -".url".length));
}

export async function addOrigin(repository: Repository, url: string): Promise<void> {
  await repository.run(["remote", "add", "--", "origin", url]);
}

export async function removeOrigin(repository: Repository): Promise<void> {
  await repository.run(["remote", "remove", "origin"]);
}

/** With `remote`, the branch is new there, and follows it from now on. */
export async function push(
  repository: Repository,
  remote: string | undefined,
  options: RunOptions,
): Promise<void> {
  await repository.run(["push", ...(remote ? ["-u", "--", remote, "HEAD"] : [])], options);
}
