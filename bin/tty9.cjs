#!/usr/bin/env node
"use strict";
// Runs the program from dist/lib/tty9.pack, which scripts/pack.js writes and describes.
//
// The file stays open, so a session keeps loading the code it started with after an upgrade has
// replaced it. Its modules come with V8's bytecode, which spares compiling them at every start.
const { openSync, readSync } = require("node:fs");
const { Script } = require("node:vm");

const folder = `${__dirname}/../dist/lib`;

function openPack() {
  try {
    return openSync(`${folder}/tty9.pack`);
  } catch {
    console.error("tty9: This copy is not built. Run npm start, or npm install, in its folder.");
    process.exit(1);
  }
}

const pack = openPack();

function read(offset, length) {
  const bytes = Buffer.allocUnsafe(length);
  readSync(pack, bytes, 0, length, offset);
  return bytes;
}

const indexLength = read(0, 4).readUInt32LE();
const { engine, modules } = JSON.parse(read(4, indexLength).toString());
const bytecodeFits = engine === `${process.version} ${process.arch}`;
const loaded = new Map();

/** esbuild exports through getters, and each call from another module would pay for one. */
function withoutGetters(exports) {
  const settled = !Object.values(exports).includes(undefined);
  return settled ? Object.defineProperty({ ...exports }, "__esModule", { value: true }) : exports;
}

function load(name) {
  if (!(name in modules)) return require(name);
  if (!loaded.has(name)) {
    const [offset, sourceLength, bytecodeLength] = modules[name];
    const start = 4 + indexLength + offset;
    const source = read(start, sourceLength).toString();
    const cachedData = bytecodeFits ? read(start + sourceLength, bytecodeLength) : undefined;
    const module = { exports: {} };
    loaded.set(name, module);
    const run = new Script(source, {
      filename: `tty9/${name.slice(2)}`,
      cachedData,
    }).runInThisContext();
    run(module.exports, load, module, folder, (specifier) => import(specifier));
    module.exports = withoutGetters(module.exports);
  }
  return loaded.get(name).exports;
}

load("./main.js");
