// Names in settings files that do nothing. One that resembles no setting is left in peace: it may be
// a plugin's that is not loaded, Cloud9's, or a later version's.
import { UserError } from "../base/errors.ts";
import { isSlip } from "../base/spelling.ts";
import { isRecord, valueAt } from "../base/values.ts";
import type { SettingsFile } from "./settings-file.ts";
import type { Settings } from "./settings.ts";

const MAX_DEPTH = 4;
const MAX_NAMES = 1000;

/** Read straight from the files, with no declaration. */
const SITE_NAMES = ["cpuSeconds", "memoryMB", "fileSizeMB"].map((cap) => `run.limits.${cap}`);
const OTHER_NAMES = ["version", "plugins.disabled"];

const complaints = new WeakMap<SettingsFile, readonly string[]>();

/** The dotted name of each value. */
function namesIn(tree: unknown, depth = 0): string[] {
  if (!isRecord(tree) || depth >= MAX_DEPTH) return [];
  return Object.entries(tree)
    .slice(0, MAX_NAMES)
    .filter(([key]) => !key.includes("@"))
    .flatMap(([key, value]) =>
      isRecord(value) ? namesIn(value, depth + 1).map((name) => `${key}.${name}`) : [key],
    )
    .slice(0, MAX_NAMES);
}

function resembles(written: string, name: string): boolean {
  const [a, b] = [written.replace(/[-_ ]/g, ""), name.replace(/[-_ ]/g, "")];
  return a === b || isSlip(a, b) || b.toLowerCase().endsWith(`.${a.toLowerCase()}`);
}

function faultsIn(file: SettingsFile, { declared, files }: Settings): string[] {
  const definitions = new Map(declared.map(({ definition }) => [definition.key, definition]));
  const known = [...definitions.keys(), ...OTHER_NAMES, ...SITE_NAMES];

  function faultOf(name: string): string | undefined {
    if (SITE_NAMES.includes(name) && !files.site.includes(file)) {
      return `only the site's settings can set ${name}.`;
    }
    if (file === files.project && definitions.has(name) && !definitions.get(name)?.project) {
      return `a project cannot set ${name}.`;
    }
    const meant = known.includes(name) ? undefined : known.find((each) => resembles(name, each));
    return meant && `${name} is not a setting. Did you mean ${meant}?`;
  }

  const outside = file === files.project ? namesIn(file.tree) : [];
  return [
    ...namesIn(valueAt(file.tree, file.ownKeys)).flatMap((name) => faultOf(name) ?? []),
    ...outside
      .filter((name) => definitions.get(name)?.project)
      .map((name) => `${name} belongs inside "${file.ownKeys.join(".")}": { }.`),
  ];
}

/** Reports each fault once for as long as it is in its file. */
export function checkSettingNames(settings: Settings): void {
  for (const file of settings.allFiles) {
    const faults = faultsIn(file, settings);
    const fresh = faults.filter((fault) => !complaints.get(file)?.includes(fault));
    complaints.set(file, faults);
    for (const fault of fresh) settings.emit("fault", new UserError(`${file.path}: ${fault}`));
  }
}
