// Writes the one file that bin/tty9.cjs runs: four bytes that give the index's length, the index
// as JSON, then each module's source and bytecode.
import { renameSync, writeFileSync } from "node:fs";
import v8 from "node:v8";
import { Script } from "node:vm";
import { toScript } from "./to-script.js";

/** Of every function, and not only of those that run as the module loads. */
function bytecodeOf(source, name) {
  v8.setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: `tty9/${name.slice(2)}` });
  // V8 accepts bytecode only under the flags that were set when it was stored.
  v8.setFlagsFromString("--lazy");
  return script.createCachedData();
}

/** `esModules` maps names such as `./main.js` to their text. */
export async function writePack(file, esModules) {
  const sources = await Promise.all([...esModules.values()].map(toScript));
  const modules = {};
  const parts = [];
  let offset = 0;
  [...esModules.keys()].forEach((name, i) => {
    const [source, bytecode] = [Buffer.from(sources[i]), bytecodeOf(sources[i], name)];
    modules[name] = [offset, source.length, bytecode.length];
    parts.push(source, bytecode);
    offset += source.length + bytecode.length;
  });
  const index = Buffer.from(
    JSON.stringify({ engine: `${process.version} ${process.arch}`, modules }),
  );
  const header = Buffer.alloc(4);
  header.writeUInt32LE(index.length);
  // A new file, since running sessions still read the old one.
  writeFileSync(`${file}.${process.pid}`, Buffer.concat([header, index, ...parts]));
  renameSync(`${file}.${process.pid}`, file);
}
