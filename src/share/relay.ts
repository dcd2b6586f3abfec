// Joins a share on another host. The user's own ssh starts a relay there, which shows the host their
// account as any guest does, and then passes messages on. The terminal stays with the client here.
import { spawn } from "node:child_process";
import { Duplex } from "node:stream";
import { quote } from "shell-quote";
import { describeError, UserError } from "../base/errors.ts";
import { selfCommand } from "../base/folders.ts";
import { Channel } from "../protocol/channel.ts";
import type { ClientMessage, SessionMessage } from "../protocol/messages.ts";
import { sshWords } from "../workspace/ssh/command.ts";
import { parseCode } from "./invitation.ts";
import { connectAsGuest, type GuestLink } from "./join.ts";

/** Before it comes whatever the start-up files print. */
const READY = "tty9-relay-ready\n";
const NOT_FOUND = 127;
const MAX_NOISE = 64 * 1024;
/** The host's session is another user's, and gets nothing of this one's. */
const FLAGS = [
  "-T",
  "-a",
  "-x",
  "-oClearAllForwardings=yes",
  "-oRemoteCommand=none",
  "-oConnectTimeout=15",
];

type RelayMessage = SessionMessage | { readonly type: "joined" };
type RelayRequest = ClientMessage | { readonly type: "join"; readonly code: string };

export interface RelayOptions {
  readonly sshCommand?: string;
  /** For a host that somebody else named: ssh then asks nothing about one that it has not met. */
  readonly knownHostsOnly?: boolean;
}

export async function connectThroughSsh(
  code: string,
  host: string,
  options: RelayOptions,
): Promise<GuestLink> {
  const flags = [...FLAGS, ...(options.knownHostsOnly ? ["-oStrictHostKeyChecking=yes"] : [])];
  const words = sshWords({ host, path: "" }, options, flags);
  // A pool's hosts mostly have tty9 in one place, which a command's PATH may lack.
  let started = await startRelay(words, quote(selfCommand));
  if ("reason" in started && started.code === NOT_FOUND) started = await startRelay(words, "tty9");
  if ("reason" in started) {
    throw new UserError(
      `That session is on ${host}, which ssh could not reach: ${started.reason}`,
      {
        hint: `Log in to ${host}, and join from there.`,
      },
    );
  }
  const channel = new Channel<RelayMessage, RelayRequest>(started);
  channel.send({ type: "join", code });
  const answer = await new Promise<RelayMessage | undefined>((resolve) => {
    channel.once("message", resolve);
    channel.once("close", () => resolve(undefined));
  });
  if (answer?.type === "joined") return channel;
  channel.destroy();
  throw new UserError(
    `On ${host}: ${answer?.type === "bye" ? answer.message : "tty9 gave no answer."}`,
  );
}

function startRelay(
  [program = "", ...args]: readonly string[],
  tty9: string,
): Promise<Duplex | { code: number | null; reason: string }> {
  const ssh = spawn(program, [...args, `${tty9} join --relay`]);
  let [output, errors] = ["", ""];
  ssh.stderr.on(
    "data",
    (chunk: Buffer) => (errors = (errors + chunk.toString()).slice(-MAX_NOISE)),
  );
  ssh.stdin.on("error", () => {});
  return new Promise((resolve) => {
    const listen = (chunk: Buffer): void => {
      output = (output + chunk.toString()).slice(-MAX_NOISE);
      if (!output.endsWith(READY)) return;
      ssh.stdout.off("data", listen);
      const link = Duplex.from({ readable: ssh.stdout, writable: ssh.stdin });
      ssh.on("close", () => link.destroy());
      resolve(link.on("close", () => ssh.kill()));
    };
    ssh.stdout.on("data", listen);
    ssh.on("error", (error) => resolve({ code: null, reason: describeError(error) }));
    ssh.on("close", (code) => resolve({ code, reason: errors.trim().split(/\r?\n/).at(-1) ?? "" }));
  });
}

/** `tty9 join --relay` */
export async function serveRelay(): Promise<number> {
  process.stdout.write(READY);
  const stdio = Duplex.from({ readable: process.stdin, writable: process.stdout });
  const guest = new Channel<RelayRequest, RelayMessage>(stdio);
  process.stdin.on("end", () => process.exit(0));
  const first = await new Promise<RelayRequest>((resolve) => guest.once("message", resolve));
  try {
    const host = await connectAsGuest(parseCode(first.type === "join" ? first.code : ""));
    guest.on("message", (message) => host.send(message as ClientMessage));
    host.on("message", (message) => {
      guest.send(message);
      // The host then skips frames, which would otherwise pile up here.
      host.waitFor(guest);
    });
    guest.send({ type: "joined" });
    await new Promise((resolve) => host.once("close", resolve));
  } catch (error) {
    guest.send({ type: "bye", code: 1, message: describeError(error) });
  }
  // The guest's end closes the link once it has read all this.
  guest.end();
  return 0;
}
