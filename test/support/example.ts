import fs from "node:fs";
import path from "node:path";

const folder = path.resolve(import.meta.dirname, "../../examples/list");

/** The bundled example: main.c, list.c and list.h, with no build file. */
export const LIST_PROGRAM = Object.fromEntries(
  fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), "utf8")]),
);

/** The program's question, and not the line of source that prints it. */
export const HOW_MANY = /(?<!")How many\?/;
