// tty9's features in this process, with a plugin that hands its services to the test.
import path from "node:path";
import { PUBLIC_SERVICES } from "../../src/features/plugins/services.ts";
import { sessionPlugins, windowPlugins } from "../../src/session/built-in-plugins.ts";
import { tempFolder } from "../support/folders.ts";
import { stage } from "../support/stage.ts";
import { cloud9 } from "./support.ts";

const LEFT_OUT =
  /^(share|classroom|tenancy|journals|recovery|remote|arguments|terminal|vim|runtabs)$/;
const kept = (plugins) => plugins.filter(({ name }) => !LEFT_OUT.test(name));

async function stageWith(t, code, files) {
  const ui = await stage(t, kept(windowPlugins), { files, sessionPlugins: kept(sessionPlugins) });
  const file = path.join(tempFolder(t, { "sample.js": code }), "sample.js");
  const manager = await ui.outsidePlugins.manager();
  await manager.add([{ name: "sample.js", path: file, origin: "--plugin" }]);
  return { ...ui, manager, given: globalThis.given };
}

/** `given` has every public service, as a plugin gets it. */
export function stageModern(t, files) {
  const consumes = [...PUBLIC_SERVICES, "workspace", "ext", "documents", "storage", "ui"];
  const code = `module.exports = { consumes: ${JSON.stringify(consumes)},
    setup: (imports) => void (globalThis.given = imports) };`;
  return stageWith(t, code, files);
}

/** `given` has Cloud9's services of those names, and `plugin`. */
export function stageCloud9(t, consumes, files) {
  return stageWith(t, cloud9(consumes, "globalThis.given = { ...imports, plugin };"), files);
}
