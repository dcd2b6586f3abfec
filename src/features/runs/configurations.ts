// Named configurations, kept where Cloud9 keeps them.
import { isRecord, recordAt, type Json } from "../../base/values.ts";
import type { Settings } from "../../kernel/settings.ts";
import { configurationOf, type Configuration } from "../../run/project.ts";

const CONFIGS = ["run", "configs"];
const STORED = [...CONFIGS, "json()"];

function storedAs(settings: Settings, name: string): [key: string, Record<string, unknown>] {
  const all = recordAt(settings.read("project", STORED));
  for (const [key, stored] of Object.entries(all)) {
    if (isRecord(stored) && configurationOf(key, stored).name === name) return [key, stored];
  }
  // In Cloud9's files a key need not be its configuration's name.
  let key = name;
  while (key in all) key += "_";
  return [key, {}];
}

export function storedConfigurations(settings: Settings): Configuration[] {
  return Object.entries(recordAt(settings.read("project", STORED))).flatMap(([key, stored]) =>
    isRecord(stored) ? configurationOf(key, stored) : [],
  );
}

/** Keeps the keys that tty9 does not know. `formerName` is for one that is being renamed. */
export async function storeConfiguration(
  settings: Settings,
  { env = {}, runner = "auto", ...rest }: Configuration & { name: string },
  formerName = rest.name,
): Promise<void> {
  const [key, stored] = storedAs(settings, formerName);
  const merged = JSON.parse(JSON.stringify({ ...stored, ...rest, runner, env })) as Json;
  await Promise.all([
    settings.write("project", [...STORED, key], merged),
    // Without this mark, Cloud9 would empty the list.
    settings.write("project", [...CONFIGS, "@inited"], "true"),
  ]);
}

export function removeConfiguration(settings: Settings, name: string): Promise<void> {
  return settings.write("project", [...STORED, storedAs(settings, name)[0]], undefined);
}
