// Bundles src/ into dist/. Each dynamic import becomes a module that loads on first use.
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { build } from "esbuild";
import { licenceNotices } from "./licences.js";
import { writePack } from "./pack.js";

const root = path.resolve(import.meta.dirname, "..");
const outdir = path.join(root, "dist/lib");

/** Blessed only lays out (widgets/blessed.ts). Its terminal half would add to every start. */
const blessedWithoutTerminal = {
  name: "blessed-without-terminal",
  setup(bundler) {
    const filter = /neo-blessed\/lib\/(program|colors|unicode|widgets\/(log|scrollablebox))\.js$/;
    bundler.onLoad({ filter }, () => ({ contents: "module.exports = {};" }));
    // Only its unused rendering asserts.
    bundler.onResolve({ filter: /^assert$/ }, ({ importer }) =>
      importer.includes("neo-blessed") ? { path: path.join(importer, "../../colors.js") } : null,
    );
  },
};

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  // src/base/bundles.ts says what all but the first are for.
  entryPoints: {
    main: "src/cli/main.ts",
    api: "src/api/index.ts",
    linkedom: "linkedom",
    lodash: "lodash/lodash.min.js",
  },
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  external: ["node-pty", "@lydell/node-pty", "canvas"],
  plugins: [blessedWithoutTerminal],
  metafile: true,
  write: false,
});

const esModules = new Map(outputFiles.map((file) => [`./${path.basename(file.path)}`, file.text]));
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
await writeFile(path.join(root, "dist/LICENSES.txt"), licenceNotices(root, metafile));
