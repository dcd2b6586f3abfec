// Bundles src/ into dist/lib. Each dynamic import becomes a file that loads on first use.
import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { build, transform } from "esbuild";
import { licenceNotices } from "./licences.js";

const root = path.resolve(import.meta.dirname, "..");
const outdir = path.join(root, "dist/lib");

/** Blessed only lays out (widgets/blessed.ts). Its terminal half would add to every start. */
const blessedWithoutTerminal = {
  name: "blessed-without-terminal",
  setup(bundler) {
    const filter = /neo-blessed\/lib\/(program|colors|unicode|widgets\/(log|scrollablebox))\.js$/;
    bundler.onLoad({ filter }, () => ({ contents: "module.exports = {};" }));
  },
};

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: { main: "src/cli/main.ts" },
  outdir,
  outExtension: { ".js": ".cjs" },
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  external: ["node-pty", "@lydell/node-pty"],
  plugins: [blessedWithoutTerminal],
  metafile: true,
  write: false,
});

/** esbuild splits only ES modules, but Node starts CommonJS sooner. */
async function toCommonJs(source) {
  const lazilyRequired = source.replace(
    /\bimport\(("\.\/[\w.-]+\.cjs")\)/g,
    "Promise.resolve().then(() => require($1))",
  );
  const { code } = await transform(lazilyRequired, {
    format: "cjs",
    target: "node20.19",
    define: { "import.meta.dirname": "__dirname", "import.meta.url": "__fileUrl" },
    banner: source.includes("import.meta.url")
      ? '"use strict";const __fileUrl = require("node:url").pathToFileURL(__filename).href;'
      : '"use strict";',
  });
  return code;
}

await mkdir(outdir, { recursive: true });
const stale = new Set((await readdir(outdir)).map((name) => path.join(outdir, name)));
for (const file of outputFiles) {
  await writeFile(file.path, await toCommonJs(file.text));
  stale.delete(file.path);
}
await Promise.all([...stale].map((file) => rm(file, { recursive: true })));
await writeFile(path.join(root, "dist/LICENSES.txt"), licenceNotices(root, metafile));
