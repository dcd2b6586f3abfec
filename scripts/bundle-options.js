// How esbuild bundles src/. Each dynamic import becomes a module that loads on first use.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import path from "node:path";

const root = path.resolve(import.meta.dirname, "..");

const BLESSED_ELEMENT = "neo-blessed/lib/widgets/element.js";
/** The files of Blessed that read and write a terminal, and the index that loads them all. */
const BLESSED_LEFT_OUT = /neo-blessed\/(index|lib\/(blessed|tput|keys|gpmclient))\.js$/;

/**
 * A start loads only the geometry of Blessed's element, for widgets/blessed.ts. The whole element
 * loads with the stock widgets, and fills in the same prototype.
 */
const splitBlessed = {
  name: "split-blessed",
  setup(bundler) {
    const geometry = { path: "geometry", namespace: "blessed" };
    const file = createRequire(import.meta.url).resolve(BLESSED_ELEMENT);
    bundler.onResolve({ filter: /neo-blessed\/lib\/widgets\/element\.js$/ }, ({ importer }) =>
      importer === file || importer === path.join(root, "widgets/blessed.ts") ? geometry : null,
    );
    bundler.onLoad({ filter: /./, namespace: geometry.namespace }, async () => {
      const section = /Position Getters\n \*\/(.*)\/\*\*\n \* Position Setters/s;
      const [, getters] = section.exec(await readFile(file, "utf8"));
      return { contents: `module.exports = Element; function Element() {} ${getters}` };
    });
    bundler.onLoad({ filter: /neo-blessed\/lib\/widgets\/element\.js$/ }, async () => {
      const adopt = `Element.prototype = require("${BLESSED_ELEMENT}").prototype;`;
      const source = await readFile(file, "utf8");
      return { contents: `${adopt} Element.prototype.constructor = Element; ${source}` };
    });
    bundler.onLoad({ filter: BLESSED_LEFT_OUT }, () => ({ contents: "" }));
  },
};

export const bundleOptions = {
  absWorkingDir: root,
  // src/base/bundles.ts says what all but the first are for.
  entryPoints: {
    main: "src/cli/main.ts",
    api: "src/api/index.ts",
    blessed: "widgets/blessed/index.ts",
    linkedom: "linkedom",
    sucrase: "sucrase",
    lodash: "lodash/lodash.min.js",
  },
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  // The protocol's package requires this one, which must therefore not be an ES module.
  alias: {
    "vscode-languageserver-types": "./node_modules/vscode-languageserver-types/lib/umd/main.js",
  },
  external: ["node-pty", "@lydell/node-pty", "canvas"],
  plugins: [splitBlessed],
};
