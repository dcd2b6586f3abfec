// A real sshd on loopback, with throwaway keys, behind a proxy that can slow and cut the link.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { Transform } from "node:stream";
import { isInstalled, TTY9 } from "./installed.ts";
import { until } from "./until.ts";

const SSHD = ["/usr/sbin/sshd", "/usr/bin/sshd"].find((file) => fs.existsSync(file));
export const HAS_SSHD = SSHD !== undefined && isInstalled("ssh");
export const PASSPHRASE = "open sésame";

/**
 * `stop` ends the server and the proxy; close workspaces first. `home` and `temp` are the remote
 * end's, as is `PATH`. `config` has more lines for sshd_config.
 */
export async function startSshd({ config = [], PATH = process.env.PATH } = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "t9-")));
  const at = (name) => path.join(folder, name);
  const [home, temp] = [at("home"), at("tmp")];
  for (const each of [home, temp]) fs.mkdirSync(each);
  const keygen = (...args) => execFileSync("ssh-keygen", ["-q", ...args]);
  for (const key of ["host", "user"]) keygen("-t", "ed25519", "-N", "", "-f", at(key));
  fs.copyFileSync(at("user"), at("locked"));
  keygen("-p", "-a", "1", "-P", "", "-N", PASSPHRASE, "-f", at("locked"));
  // As root, sshd wants the folder that its service would have made.
  if (process.getuid() === 0) fs.mkdirSync("/run/sshd", { recursive: true });

  const port = await freePort();
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${at("host")}`,
    `AuthorizedKeysFile ${at("user.pub")}`,
    "AuthenticationMethods publickey",
    "KexAlgorithms curve25519-sha256",
    "PidFile none",
    "StrictModes no",
    // Without PAM, root's sshd refuses an account that has no password.
    `UsePAM ${process.getuid() === 0 ? "yes" : "no"}`,
    `SetEnv HOME=${home} TMPDIR=${temp} LANG=C.UTF-8 TTY9_LINGER_SECONDS=90 "PATH=${PATH}"`,
    ...config,
  ];
  fs.writeFileSync(at("sshd_config"), settings.join("\n") + "\n");
  // It ends with its input, and so with this process however that ends.
  const sshd = spawn("sh", [
    "-c",
    '"$0" -D -e -f "$1" & read _; kill $!; wait',
    SSHD,
    at("sshd_config"),
  ]);
  let log = "";
  sshd.stderr.on("data", (chunk) => (log += chunk));
  await until(
    () => log.includes("Server listening"),
    () => `sshd, which said: ${log}`,
  );
  const link = await startProxy(port);
  fs.writeFileSync(at("known"), `[127.0.0.1]:${link.port} ${fs.readFileSync(at("host.pub"))}`);

  /** Reads none of the user's own settings or keys. */
  const sshCommand = ({ key = "user", knownHosts = at("known"), config = "/dev/null" } = {}) =>
    `ssh -F ${config} -i ${at(key)} -o IdentitiesOnly=yes -o IdentityAgent=none ` +
    `-o UserKnownHostsFile=${knownHosts} -o GlobalKnownHostsFile=/dev/null`;

  return {
    link,
    /** Leads past the proxy. */
    port,
    keyFile: at("user"),
    home,
    temp,
    userKey: fs.readFileSync(at("user.pub"), "utf8"),
    sshCommand,
    remoteCommand: `'${process.execPath}' '${TTY9}'`,
    location: (root) => `ssh://127.0.0.1:${link.port}${encodeURI(root)}`,
    async stop() {
      link.close();
      sshd.stdin.end();
      await once(sshd, "exit");
      for (const output of [sshd.stdout, sshd.stderr]) output.destroy();
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function startProxy(target) {
  const sockets = new Set();
  let bytesPerSecond = Infinity;
  let isCut = false;
  const silenced = new WeakSet();

  const carry = (direction, client) =>
    new Transform({
      transform(chunk, _encoding, done) {
        if (silenced.has(client)) return done();
        link.bytes[direction] += chunk.length;
        if (bytesPerSecond === Infinity) done(null, chunk);
        else setTimeout(done, (chunk.length / bytesPerSecond) * 1000, null, chunk);
      },
    });

  const server = net.createServer({ noDelay: true }, (client) => {
    if (isCut) return void client.destroy();
    link.connections++;
    const upstream = net.connect({ port: target, host: "127.0.0.1", noDelay: true });
    for (const socket of [client, upstream]) {
      sockets.add(socket);
      socket.on("error", () => [client, upstream].forEach((each) => each.destroy()));
      socket.on("close", () => sockets.delete(socket));
    }
    client.pipe(carry("up", client)).pipe(upstream).pipe(carry("down", client)).pipe(client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const link = {
    port: server.address().port,
    connections: 0,
    bytes: { up: 0, down: 0 },
    throttle: (rate) => void (bytesPerSecond = rate),
    /** What is under way is lost, and nobody gets through until `mend`. */
    cut() {
      isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    /** Open connections carry nothing more, and nobody is told. New ones work. */
    silence: () => sockets.forEach((socket) => silenced.add(socket)),
    /** Also lifts the throttle. */
    mend() {
      isCut = false;
      bytesPerSecond = Infinity;
    },
    close() {
      link.cut();
      server.close();
    },
  };
  return link;
}
