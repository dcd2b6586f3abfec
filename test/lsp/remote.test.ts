import fs from "node:fs";
import path from "node:path";
import { tempFolder } from "../support/folders.ts";
import { isInstalled, testIf } from "../support/programs.ts";
import { HAS_SSHD, startSshd } from "../support/sshd.ts";
import { goTo, served } from "./support.ts";

const test = testIf(HAS_SSHD && isInstalled("clangd"), "sshd and clangd");

test("across ssh, clangd runs beside the files and renames in them", async (t) => {
  const server = await startSshd();
  t.teardown(() => server.stop());
  const root = tempFolder(t, {
    "main.c": "int far(void);\nint main(void) { int spare; return far(); }\n",
    "far away.c": "int far(void) { return 0; }\n",
  });
  const ide = await served(t).open([
    server.location(root),
    ...["--ssh-command", server.sshCommand(), "--remote-command", server.remoteCommand],
  ]);
  await ide.see("main.c");
  ide.press("Ctrl-P");
  ide.type("main.c\n");
  await ide.see("1 warning");
  t.false(ide.project.processes().some(({ command }) => command.includes("clangd")));
  goTo(ide, 1, 6);
  ide.command("Rename Symbol");
  ide.type("near\n");
  await ide.see("Renamed far to near in far away.c, main.c");
  t.is(fs.readFileSync(path.join(root, "far away.c"), "utf8"), "int near(void) { return 0; }\n");
});
