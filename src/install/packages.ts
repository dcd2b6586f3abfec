// The list of the packages in this tty9. scripts/licences.js writes it, in CycloneDX's format.
import fs from "node:fs/promises";
import path from "node:path";
import { packageFolder } from "../base/folders.ts";

export const SBOM_FILE = "dist/sbom.cdx.json";

export interface Component {
  readonly type: string;
  readonly name: string;
  readonly version: string;
  readonly licenses: readonly { readonly expression: string }[];
  readonly purl: string;
  /** Only those that npm installs beside the bundle have one. */
  readonly scope?: string;
}

export interface Sbom {
  readonly components: readonly Component[];
}

export async function readSbom(): Promise<Sbom> {
  return JSON.parse(await fs.readFile(path.join(packageFolder, SBOM_FILE), "utf8")) as Sbom;
}

/** An archive has Node and one build of node-pty, in place of what npm would install. */
export function sbomOfArchive(sbom: Sbom, pty: { name: string; version: string }): Sbom {
  const licenses = [{ expression: "MIT" }];
  const { node } = process.versions;
  const ptyUrl = `pkg:npm/${pty.name.replace("@", "%40")}@${pty.version}`;
  const added: Component[] = [
    { type: "library", name: pty.name, version: pty.version, licenses, purl: ptyUrl },
    {
      type: "application",
      name: "node",
      version: node,
      licenses,
      purl: `pkg:generic/node@${node}`,
    },
  ];
  const bundled = sbom.components.filter(
    ({ name, scope }) => !scope && !added.some((each) => each.name === name),
  );
  return { ...sbom, components: [...bundled, ...added] };
}
