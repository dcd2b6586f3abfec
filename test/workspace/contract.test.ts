// One suite, which every kind of workspace must pass.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "ava";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { openSshWorkspace } from "../../src/workspace/ssh/index.ts";
import { testIf } from "../support/programs.ts";
import { HAS_SSHD, startSshd } from "../support/sshd.ts";
import { fileTests } from "./contract/files.ts";
import { pluginTests } from "./contract/plugins.ts";
import { processTests } from "./contract/processes.ts";
import { searchTests } from "./contract/search.ts";
import { terminalTests } from "./contract/terminals.ts";

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "t9 $(root) ")));
const workspaces = {};
let server;

test.before(async () => {
  process.env.XDG_STATE_HOME = path.join(root, "state");
  workspaces.local = await openLocalWorkspace(root);
  if (!HAS_SSHD) return;
  server = await startSshd();
  workspaces.ssh = await openSshWorkspace(server.location(root), {
    sshCommand: server.sshCommand(),
    remoteCommand: server.remoteCommand,
    ask: async () => undefined,
  });
});

test.after.always(async () => {
  for (const workspace of Object.values(workspaces)) await workspace.close();
  await server?.stop();
  fs.rmSync(root, { recursive: true });
});

for (const kind of ["local", "ssh"]) {
  const declare = (title, body, needs = test.serial) =>
    testIf(
      kind === "local" || HAS_SSHD,
      "sshd",
      needs,
    )(`${kind}: ${title}`, (t) => body(t, workspaces[kind]));

  declare("knows its machine", (t, { info, connected }) => {
    t.like(info, { root, remote: kind === "ssh", hostname: os.hostname() });
    t.true(connected);
  });
  for (const tests of [fileTests, processTests, terminalTests, searchTests, pluginTests]) {
    tests(declare);
  }
}
