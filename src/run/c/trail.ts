// The steps of the latest builds, which `ahead.ts` repeats on unsaved text, and what that has made.
// All of it is in memory: the cache's record names such a file only once a real build has taken it.
import type { Workspace } from "../../workspace/workspace.ts";
import { type BuildCache, digest } from "./cache.ts";
import type { LinkJob } from "./link.ts";
import type { CompileJob, ObjectResult } from "./object.ts";
import type { Toolchain } from "./toolchain.ts";
import type { Variant } from "./variant.ts";

export interface CompileStep {
  readonly job: CompileJob;
  readonly variant: Variant;
  /** Missing where the source had errors. */
  readonly object: string | undefined;
  readonly inputs: readonly string[];
  readonly versions: readonly (string | undefined)[];
}

export interface ObjectAhead extends Required<ObjectResult> {
  /** Of the snapshot that it was compiled from. */
  readonly fingerprint: string;
}

/** The latest build to run and the latest to debug, the newer first. */
let latest: { readonly trail: BuildTrail; readonly debug: boolean }[] = [];
let builds = 0;
let building = new AbortController();

export const latestTrails = (): BuildTrail[] => latest.map(({ trail }) => trail);

/** Aborts when a real build begins, and is aborted while one goes on. */
export const untilNextBuild = (): AbortSignal => building.signal;

export async function withoutBuildingAhead<T>(build: () => Promise<T>): Promise<T> {
  builds++;
  building.abort();
  try {
    return await build();
  } finally {
    if (--builds === 0) building = new AbortController();
  }
}

/** Everything but the text that decides what a compiler makes. */
export const objectKey = (job: CompileJob, { name }: Variant): string => digest([job, name]);

export class BuildTrail {
  readonly startedAt = Date.now();
  readonly compiles: CompileStep[] = [];
  readonly links: { readonly job: LinkJob; readonly file: string }[] = [];
  /** What has been built ahead and not yet taken: objects by `objectKey`, linked files by their fingerprint. */
  readonly objects = new Map<string, ObjectAhead>();
  readonly linked = new Map<string, string>();

  constructor(
    readonly workspace: Workspace,
    readonly tools: Toolchain,
    readonly cache: BuildCache,
  ) {}

  remember(debug: boolean): void {
    const others = latest.filter((each) => each.debug !== debug);
    latest = [{ trail: this, debug }, ...others];
  }

  /** The object that was built ahead for `job`, if the files now hold the very bytes that it was built from. */
  async objectFor(job: CompileJob, variant: Variant): Promise<ObjectResult | undefined> {
    const ahead = takeFrom(({ objects }) => objects, objectKey(job, variant));
    if (!ahead || !this.cache.has(ahead.made.object)) return undefined;
    const { Snapshot } = await import("./snapshot.ts");
    const now = await Snapshot.take(this.workspace, job);
    return now.isComplete && now.fingerprint === ahead.fingerprint ? ahead : undefined;
  }

  /** A link's fingerprint has the paths of its objects, and no path is used for two objects. */
  async fileFor(fingerprint: string): Promise<string | undefined> {
    const file = takeFrom(({ linked }) => linked, fingerprint);
    return file && (await this.workspace.fs.stat(file).catch(() => {})) ? file : undefined;
  }
}

function takeFrom<T>(tableOf: (trail: BuildTrail) => Map<string, T>, key: string): T | undefined {
  const table = latestTrails()
    .map(tableOf)
    .find((each) => each.has(key));
  const value = table?.get(key);
  table?.delete(key);
  return value;
}
