// `git pull` in its two steps. In one, it overwrites ignored files without a word.
import { hasLostBytes, UserError } from "../base/errors.ts";
import { listRemotes } from "./branches.ts";
import { fieldsOf, type RunOptions } from "./command.ts";
import { listNames } from "./errors.ts";
import type { Repository } from "./repository.ts";

const OFF = /^(false|no|off|0|)$/i;

/** Merges, unless the user has told git otherwise. Left to itself, git would refuse to choose. */
export async function pull(
  repository: Repository,
  branch: string,
  options: RunOptions,
): Promise<void> {
  const config = await repository.config("^(pull|branch|submodule)\\.");
  const isTracking = config.has(`branch.${branch}.merge`);
  const remotes = await listRemotes(repository);
  const remote = remotes.length === 1 ? remotes[0]! : "origin";
  await repository.run(["fetch", ...(isTracking ? [] : ["--", remote])], options);
  // A first push that the remote refused has left the branch with no upstream.
  const namesake = `refs/remotes/${remote}/${branch}`;
  // The other lines of FETCH_HEAD say "not-for-merge" between their tabs.
  const incoming = isTracking
    ? /^(\w+)\t\t/m.exec((await repository.readOwnFile("FETCH_HEAD")) ?? "")?.[1]
    : await repository.resolve(namesake);
  if (!incoming) {
    throw new UserError("This branch has no remote branch to pull from.", {
      hint: "Push makes one.",
    });
  }
  const head = await repository.resolve("HEAD");
  if (head && !isTracking) await repository.run(["branch", `--set-upstream-to=${namesake}`]);
  await refuseIgnored(repository, head, incoming);

  const rebase = config.get(`branch.${branch}.rebase`) ?? config.get("pull.rebase") ?? "";
  const forward = config.get("pull.ff");
  if (head && forward !== "only" && !OFF.test(rebase)) {
    const how = /^m(erges)?$/.test(rebase) ? ["--rebase-merges"] : [];
    await repository.run(["rebase", ...how], options);
  } else {
    const how = forward === "only" ? "--ff-only" : OFF.test(forward ?? "") ? "--no-ff" : "--ff";
    const args = ["--no-edit", ...(forward ? [how] : []), isTracking ? "FETCH_HEAD" : namesake];
    await repository.run(["merge", ...args], options);
  }
  if (OFF.test(config.get("submodule.recurse") ?? "")) return;
  await repository.run(["submodule", "update", "--recursive"], options);
}

/** Refuses where a file that `incoming` adds would take the place of an ignored one. */
async function refuseIgnored(
  repository: Repository,
  head: string | undefined,
  incoming: string,
): Promise<void> {
  const base = head && (await repository.read(["merge-base", head, incoming], { allow: [1] }));
  const since = base && base.text.trim();
  const options = ["-r", "-z", "--name-only"];
  const { text } = await repository.read(
    since
      ? ["diff-tree", ...options, "--diff-filter=A", since, incoming]
      : ["ls-tree", ...options, incoming],
  );
  const added = new Set(fieldsOf(text).filter((name) => !hasLostBytes(name)));
  if (added.size === 0) return;
  // A file is also in the way where a new folder is to go.
  const folders = [...added].flatMap((name) =>
    [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index)),
  );
  // Git stops, with 128, at a name that lies beyond a link. The link has come before it.
  const ignored = await repository.read(["check-ignore", "-z", "--stdin"], {
    input: [...new Set([...folders, ...added])].map((name) => `./${name}\0`).join(""),
    allow: [1, 128],
  });
  const inTheWay = [];
  for (const name of fieldsOf(ignored.text).map((each) => each.slice("./".length))) {
    const stat = await repository.workspace.fs.stat(repository.pathOf(name)).catch(() => undefined);
    if (stat && (added.has(name) || stat.kind !== "folder")) inTheWay.push(name);
  }
  if (inTheWay.length === 0) return;
  throw new UserError(`That would overwrite what git ignores here: ${listNames(inTheWay)}.`, {
    hint: "Rename or delete that first, then pull again.",
  });
}
