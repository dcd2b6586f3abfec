// Writes dist/types: the declarations that `import … from "tty9"` reaches, and no others.
import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

const root = path.resolve(import.meta.dirname, "..");
const outDir = path.resolve(process.argv[2] ?? path.join(root, "dist/types"));

/** Bundled packages are not installed beside tty9, so their declarations come along. */
const VENDORED = ["@codemirror/state", "@codemirror/streamparser", "@vscode/debugprotocol"];

const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
const program = ts.createProgram([path.join(root, "src/api/index.ts")], {
  ...options,
  ...{ noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true },
  ...{ rootDir: root, outDir, stripInternal: true },
});

const written = new Set();

function write(source) {
  if (written.has(source)) return;
  written.add(source);
  program.emit(program.getSourceFile(source), (file, text) => {
    const declarations = text.replace(/(?<=from |import\(|import )"([^"]+)"/g, (quoted, id) => {
      if (id.startsWith(".")) write(path.resolve(path.dirname(source), id));
      else if (VENDORED.includes(id)) return JSON.stringify(vendor(id, file));
      else if (!id.startsWith("node:")) throw new Error(`${source} exposes the types of ${id}.`);
      return quoted;
    });
    ts.sys.writeFile(file, declarations);
  });
}

function vendor(name, importer) {
  const folder = path.join(root, "node_modules", name);
  const { types, typings } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
  const stem = path.join(outDir, "vendor", name);
  const text = readFileSync(path.join(folder, types ?? `${typings}.d.ts`), "utf8");
  // TypeScript 6 refuses the old spelling of a namespace.
  ts.sys.writeFile(`${stem}.d.ts`, text.replace(/declare module (?=\w)/, "declare namespace "));
  return `${path.relative(path.dirname(importer), stem)}.js`;
}

rmSync(outDir, { recursive: true, force: true });
write(path.join(root, "src/api/index.ts"));
