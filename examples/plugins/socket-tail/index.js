// Tools > Socket Tail: shows in the console what is sent to a port on the workspace's loopback.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { definePlugin } from "tty9";

const KEPT_LINES = 500;
const code = readFileSync(new URL("listener.cjs", import.meta.url), "utf8");

/** @typedef {{ listen(): Promise<{ stream: import("node:stream").Readable, port: number }> }} Listener */

export default definePlugin({
  name: "socket-tail",
  developer: "tty9",
  consumes: ["commands", "editors", "tabManager", "ext", "ui"],
  setup({ commands, editors, tabManager, ext, ui }) {
    const list = new ui.List((/** @type {string} */ text) => ({ spans: [{ text }] }));
    let started = false;

    /** @param {string} line */
    function print(line) {
      list.setItems([...list.items, line].slice(-KEPT_LINES));
      list.select(Infinity);
    }

    async function listen() {
      started = true;
      /** @type {Listener} */
      const listener = await ext.loadRemotePlugin("socket-tail", { code, redefine: true });
      const { stream, port } = await listener.listen();
      print(`Listening on 127.0.0.1:${port}`);
      createInterface({ input: stream })
        .on("line", print)
        .on("error", () => {});
    }

    ext.on("disconnect", () => print("Disconnected"));
    ext.on("connect", () => started && listen());

    editors.register({
      type: "socket-tail",
      title: "Socket Tail",
      inConsole: true,
      transient: true,
      createSession: () => ({ widget: list }),
    });
    commands.addCommand({
      name: "sockettail",
      title: "Socket Tail",
      menu: ["Tools", 320],
      exec: () => Promise.all([tabManager.showEditor("socket-tail"), started || listen()]),
    });
  },
});
