// Builds the program into dist/.
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { build } from "esbuild";
import { bundleOptions } from "./bundle-options.js";
import { billOfMaterials, licenceNotices, packagesIn } from "./licences.js";
import { writePack } from "./pack.js";
import { writeShareFiles } from "./share-files.js";

const root = path.resolve(import.meta.dirname, "..");
const outdir = path.join(root, "dist/lib");

const { outputFiles, metafile } = await build({
  ...bundleOptions,
  outdir,
  sourcemap: "external",
  sourcesContent: false,
  metafile: true,
  write: false,
});

const texts = new Map(outputFiles.map((file) => [`./${path.basename(file.path)}`, file.text]));
const esModules = new Map(
  [...texts]
    .filter(([name]) => name.endsWith(".js"))
    .map(([name, text]) => [name, { text, map: texts.get(`${name}.map`) }]),
);
await mkdir(outdir, { recursive: true });
await writePack(path.join(outdir, "tty9.pack"), esModules);
// For a plugin's own tests. Inside tty9, "tty9" is the entry in the pack.
await build({
  absWorkingDir: root,
  entryPoints: ["src/api/index.ts"],
  outfile: "dist/api.js",
  bundle: true,
  format: "esm",
});
const packages = packagesIn(root, metafile);
await writeFile(path.join(root, "dist/LICENSES.txt"), licenceNotices(packages));
await writeFile(path.join(root, "dist/sbom.cdx.json"), billOfMaterials(root, packages));
await writeShareFiles(root);
