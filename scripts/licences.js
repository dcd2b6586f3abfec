// What an administrator audits: the packages in tty9, and their licences.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";

/** A package that ships no licence file, and one from the same repository that does. */
const SIBLINGS = { "@xterm/headless": "@xterm/addon-unicode11" };

const readJson = (...parts) => JSON.parse(readFileSync(path.resolve(...parts), "utf8"));

function licenceText(root, folder, name) {
  const where = path.resolve(root, name in SIBLINGS ? `node_modules/${SIBLINGS[name]}` : folder);
  const file = readdirSync(where).find((each) => /^licen[sc]e/i.test(each));
  if (!file) throw new Error(`${name} has no licence file. See scripts/licences.js.`);
  return readFileSync(path.join(where, file), "utf8").trim();
}

/** Every package that went into the bundle. Those that npm installs beside it have a `scope`. */
export function packagesIn(root, metafile) {
  const bundled = Object.keys(metafile.inputs).flatMap(
    (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
  );
  const { dependencies, optionalDependencies } = readJson(root, "package.json");
  const beside = (names, scope) =>
    Object.keys(names).map((name) => [`node_modules/${name}`, scope]);
  const scopes = new Map([
    ...bundled.map((folder) => [folder]),
    ...beside(dependencies, "required"),
    ...beside(optionalDependencies, "optional"),
  ]);
  const lock = readJson(root, "package-lock.json").packages;
  const packages = [...scopes].map(([folder, scope]) => {
    const locked = lock[/node_modules\/.*/.exec(folder)[0]];
    const isHere = existsSync(path.resolve(root, folder));
    const manifest = isHere ? readJson(root, folder, "package.json") : locked;
    const name = folder.split("node_modules/").at(-1);
    const { version, license = manifest.licenses?.[0]?.type } = manifest;
    if (typeof license !== "string") throw new Error(`${name} names no licence.`);
    const integrity = locked?.version === version ? locked.integrity : undefined;
    return {
      name,
      version,
      license,
      scope,
      integrity,
      text: isHere && licenceText(root, folder, name),
    };
  });
  const distinct = new Map(packages.map((each) => [`${each.name} ${each.version}`, each]));
  return [...distinct.keys()].sort().map((key) => distinct.get(key));
}

export function licenceNotices(packages) {
  return packages
    .filter(({ text }) => text)
    .map(({ name, version, license, text }) => `${name} ${version} (${license})\n\n${text}\n`)
    .join(`\n${"-".repeat(80)}\n\n`);
}

function componentOf({ name, version, license, scope, integrity }, type = "library") {
  const [, hash] = /sha512-(\S+)/.exec(integrity) ?? [];
  return {
    ...{ type, name, version, scope },
    licenses: [{ expression: license }],
    purl: `pkg:npm/${name.replace("@", "%40")}@${version}`,
    hashes: hash && [{ alg: "SHA-512", content: Buffer.from(hash, "base64").toString("hex") }],
  };
}

/** In CycloneDX's format, which vulnerability scanners read. */
export function billOfMaterials(root, packages) {
  const sbom = {
    ...{ bomFormat: "CycloneDX", specVersion: "1.5", version: 1 },
    metadata: { component: componentOf(readJson(root, "package.json"), "application") },
    components: packages.map((each) => componentOf(each)),
  };
  return `${JSON.stringify(sbom, null, 2)}\n`;
}
