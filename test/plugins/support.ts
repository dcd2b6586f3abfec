import path from "node:path";
import { tempFolder } from "../support/folders.ts";
import { launch } from "../support/ide.ts";

export const EXAMPLES = path.resolve(import.meta.dirname, "../../examples/plugins");

/** Opens tty9 with each of `plugins`, which maps paths to text, in a folder outside any package. */
export async function launchWith(t, plugins, { open = [], ...options } = {}) {
  const folder = tempFolder(t, plugins);
  const names = new Set(Object.keys(plugins).map((name) => name.split("/")[0]));
  const flags = [...names].flatMap((name) => ["--plugin", path.join(folder, name)]);
  const ide = await launchLoaded(t, { cols: 120, rows: 40, ...options, open: [...open, ...flags] });
  return Object.assign(ide, { pluginFolder: folder });
}

/** Waits for the plugins in `open`, by way of one more that starts after them. */
export async function launchLoaded(t, { open, ...options }) {
  const folder = tempFolder(t, {
    "last.js": `module.exports = { consumes: ["layout"],
      setup: ({ layout }) => void layout.addStatusItem({ order: 0, text: () => "UP" }) };`,
  });
  const ide = await launch(t, {
    ...options,
    open: [...open, "--plugin", path.join(folder, "last.js")],
  });
  await ide.waitFor(() => ide.statusLine.includes("UP"));
  return ide;
}

/** A plugin in Cloud9's form whose `body` has each service, and `plugin`, as a variable. */
export function cloud9(consumes, body, provides = "sample") {
  const names = ["Plugin", ...consumes.split(" ")];
  return `define(function (require, exports, module) {
    main.consumes = ${JSON.stringify(names)};
    main.provides = ["${provides}"];
    return main;
    function main(options, imports, register) {
      var { ${names.filter((name) => /^\w+$/.test(name) && name !== "debugger")} } = imports;
      var plugin = new Plugin("Tester", main.consumes);
      ${body}
      register(null, { "${provides}": plugin });
    }
  });`;
}
