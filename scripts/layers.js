// The lint rule behind "imports point down". docs/architecture.md explains each layer.
import path from "node:path";

const ENGINES = ["course", "language", "git", "text", "run", "debug", "workspace"];
const BELOW_FEATURES = ["kernel", "widgets", ...ENGINES, "protocol", "base"];

/** What each layer may import, besides itself. The table has no cycle, so the layers have none. */
const MAY_IMPORT = {
  base: [],
  protocol: ["base"],
  terminal: ["protocol", "base"],
  install: ["base"],
  workspace: ["install", "base"],
  text: ["base"],
  run: ["workspace", "base"],
  debug: ["workspace", "base"],
  git: ["text", "workspace", "base"],
  language: ["text", "run", "workspace", "base"],
  course: ["text", "run", "debug", "workspace", "base"],
  widgets: ["text", "protocol", "base"],
  kernel: ["widgets", "workspace", "protocol", "base"],
  features: BELOW_FEATURES,
  cloud9: ["features", ...BELOW_FEATURES],
  share: ["terminal", "features", ...BELOW_FEATURES],
  session: ["terminal", "cloud9", "share", "features", ...BELOW_FEATURES],
  cli: ["session", "share", "terminal", "install", ...ENGINES, "protocol", "base"],
  api: ["features", ...BELOW_FEATURES],
};

const MACHINE_MODULES = /^(node:)?(fs|fs\/promises|child_process|net)$|node-pty$/;
const USE_THE_WORKSPACE = new Set([
  "features",
  "widgets",
  "text",
  "run",
  "debug",
  "git",
  "language",
]);

function locate(file, root) {
  const parts = path.relative(root, file).split(path.sep);
  const [layer, folder] = parts[0] === "src" ? parts.slice(1) : parts;
  return { layer, feature: layer === "features" ? folder : undefined, name: parts.at(-1) };
}

function faultOf(from, to, typesOnly) {
  if (!(to.layer in MAY_IMPORT)) return undefined;
  if (from.layer !== to.layer && !MAY_IMPORT[from.layer].includes(to.layer)) {
    return `${from.layer} may not import ${to.layer}: imports point down.`;
  }
  const crossesIntoFeature = to.feature && to.feature !== from.feature && from.layer !== "session";
  if (crossesIntoFeature && !(typesOnly && to.name === "api.ts")) {
    return `Reach ${to.feature} through a service: import only types, from its api.ts.`;
  }
  return undefined;
}

export const layers = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const from = locate(context.filename, context.cwd);
    function check(node) {
      const source = node.source?.value;
      if (typeof source !== "string") return;
      const typesOnly = node.importKind === "type" || node.exportKind === "type";
      let message;
      if (source.startsWith(".")) {
        const target = path.resolve(path.dirname(context.filename), source);
        message = faultOf(from, locate(target, context.cwd), typesOnly);
      } else if (!typesOnly && USE_THE_WORKSPACE.has(from.layer) && MACHINE_MODULES.test(source)) {
        message =
          "Reach files and processes through the Workspace: they may be on another machine.";
      }
      if (message) context.report({ node, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
