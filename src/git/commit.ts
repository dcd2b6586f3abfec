import type { Repository } from "./repository.ts";
import type { Status } from "./status.ts";

export interface Identity {
  readonly name?: string;
  readonly email?: string;
}

/** What the user has told git. Git's own guess, from the account and the host, does not count. */
export async function readIdentity(repository: Repository): Promise<Identity> {
  const config = await repository.config("^(user|author)\\.(name|email)$");
  const { GIT_AUTHOR_NAME, GIT_AUTHOR_EMAIL, EMAIL } = repository.workspace.info.env;
  return {
    name: GIT_AUTHOR_NAME || config.get("author.name") || config.get("user.name"),
    email: GIT_AUTHOR_EMAIL || config.get("author.email") || config.get("user.email") || EMAIL,
  };
}

/** For all of the user's repositories. */
export async function saveIdentity(repository: Repository, identity: Identity): Promise<void> {
  for (const key of ["name", "email"] as const) {
    const value = identity[key];
    if (value) await repository.run(["config", "--global", "--", `user.${key}`, value]);
  }
}

/** The message that git has prepared for a merge, without its comments. */
export async function preparedMessage(repository: Repository): Promise<string> {
  const message = (await repository.readOwnFile("MERGE_MSG")) ?? "";
  return message.replace(/^#.*\n?/gm, "").trim();
}

export interface CommitOptions {
  readonly amend: boolean;
  readonly signal?: AbortSignal;
}

export async function commit(
  repository: Repository,
  message: string,
  { amend, signal }: CommitOptions,
): Promise<void> {
  const args = ["commit", "-q", "--cleanup=whitespace", "--file=-", ...(amend ? ["--amend"] : [])];
  await repository.run(args, { input: message, signal });
}

/** Puts the branch back where `before` had it, if it is still at `made`. The files stay. */
export async function undoCommit(
  repository: Repository,
  { branch, head }: Status,
  made: string,
): Promise<void> {
  const ref = branch ? `refs/heads/${branch}` : "HEAD";
  await repository.run(["update-ref", "-m", "undo", ...(head ? [ref, head] : ["-d", ref]), made]);
}

/** Whether a remote branch has the last commit. */
export async function isPushed(repository: Repository): Promise<boolean> {
  const args = ["for-each-ref", "--count=1", "--contains=HEAD", "--format=x", "refs/remotes"];
  return (await repository.read(args)).text !== "";
}
