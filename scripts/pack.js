// Writes the one file that bin/tty9.cjs runs: four bytes that give the index's length, the index
// as JSON, then each module's source and bytecode. The index has their offset and lengths, and then
// their length in the file if they are deflated.
import { renameSync, writeFileSync } from "node:fs";
import v8 from "node:v8";
import { Script } from "node:vm";
import { deflateSync } from "node:zlib";
import { toScript } from "./to-script.js";

/** Large libraries for which no key waits. Inflating one takes a few milliseconds. */
const DEFLATED = /^\.\/(linkedom|sucrase|lodash|legacy-codec|cloud9|yaml|dist)[.-]/;

/** Of every function, and not only of those that run as the module loads. */
function bytecodeOf(source, name) {
  v8.setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: `tty9/${name.slice(2)}` });
  // V8 accepts bytecode only under the flags that were set when it was stored.
  v8.setFlagsFromString("--lazy");
  return script.createCachedData();
}

/** The module that src/session/trace.ts reads. */
function sourceMapsModule(names, scripts) {
  const entries = names.map((name, i) => {
    const { sources, mappings } = scripts[i].map;
    const map = { sources: sources.map((file) => file.replace(/^(\.\.\/)+/, "")), mappings };
    return [name.slice(2), deflateSync(JSON.stringify(map), { level: 1 }).toString("base64")];
  });
  return `(function (exports) { Object.assign(exports, ${JSON.stringify(Object.fromEntries(entries))}) })`;
}

/** `esModules` maps names such as `./main.js` to their `text` and their source `map`. */
export async function writePack(file, esModules) {
  const names = [...esModules.keys()];
  const scripts = await Promise.all([...esModules.values()].map(toScript));
  const contents = names.map((name, i) => {
    const { source } = scripts[i];
    return [name, Buffer.from(source), bytecodeOf(source, name)];
  });
  contents.push(["./source-maps.js", Buffer.from(sourceMapsModule(names, scripts)), Buffer.of()]);
  const modules = {};
  const parts = [];
  let offset = 0;
  for (const [name, source, bytecode] of contents) {
    const whole = Buffer.concat([source, bytecode]);
    const stored = DEFLATED.test(name) ? deflateSync(whole, { level: 1 }) : whole;
    modules[name] = [offset, source.length, bytecode.length];
    if (stored !== whole) modules[name].push(stored.length);
    parts.push(stored);
    offset += stored.length;
  }
  const index = Buffer.from(
    JSON.stringify({ engine: `${process.version} ${process.arch}`, modules }),
  );
  const header = Buffer.alloc(4);
  header.writeUInt32LE(index.length);
  // A new file, since running sessions still read the old one.
  writeFileSync(`${file}.${process.pid}`, Buffer.concat([header, index, ...parts]));
  renameSync(`${file}.${process.pid}`, file);
}
