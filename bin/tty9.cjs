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
let bytecodeFits = engine === `${process.version} ${process.arch}`;
const loaded = new Map();

function compile(name) {
  const [offset, sourceLength, bytecodeLength, deflatedLength] = modules[name];
  const length = deflatedLength ?? sourceLength + (bytecodeFits ? bytecodeLength : 0);
  const stored = read(4 + indexLength + offset, length);
  const bytes = deflatedLength ? require("node:zlib").inflateSync(stored) : stored;
  const source = bytes.toString("utf8", 0, sourceLength);
  const cachedData = bytecodeFits ? bytes.subarray(sourceLength) : undefined;
  const script = new Script(source, { filename: `tty9/${name.slice(2)}`, cachedData });
  // V8 refuses all of it once a flag has changed, so reading more would only make garbage.
  if (script.cachedDataRejected) bytecodeFits = false;
  return script.runInThisContext();
}

function load(name) {
  if (loaded.has(name)) return loaded.get(name);
  const inPack = Object.hasOwn(modules, name);
  const exports = inPack ? {} : require(name);
  if (inPack) compile(name)(exports, load, folder, (specifier) => import(specifier));
  loaded.set(name, exports);
  return exports;
}

load("./main.js");
