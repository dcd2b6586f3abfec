// Writes dist/share: the man page and the shells' completion.
import { mkdir, readFile, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { build } from "esbuild";
import { COMPLETIONS } from "./completion.js";
import { manPage } from "./man-page.js";

const SOURCES = ["cli/commands", "cli/grammar", "cli/help", "install/shells"];

/** The table of commands, without the code that they load when they run. */
async function loadTable(root) {
  const contents = SOURCES.map((name) => `export * from "./src/${name}.ts";`).join("\n");
  const leaveOut = ({ kind }) => (kind === "dynamic-import" ? { external: true } : null);
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    ...{ bundle: true, write: false, format: "esm", platform: "node" },
    plugins: [{ name: "table", setup: (bundler) => bundler.onResolve({ filter: /./ }, leaveOut) }],
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

export async function writeShareFiles(root) {
  const cli = await loadTable(root);
  const manifest = JSON.parse(await readFile(path.join(root, "package.json"), "utf8"));
  const { mtime } = await stat(path.join(root, "src/cli/commands.ts"));
  const files = [
    ["man/man1/tty9.1", manPage(cli, manifest, mtime.toISOString().slice(0, 10))],
    ...[...cli.COMPLETION_FILES].map(([shell, name]) => [name, COMPLETIONS[shell](cli.COMMANDS)]),
  ];
  for (const [name, text] of files) {
    const file = path.join(root, "dist/share", name);
    await mkdir(path.dirname(file), { recursive: true });
    await writeFile(file, text);
  }
}
