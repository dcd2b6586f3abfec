// The socket that other accounts can reach, and the checks that they pass on the way in.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, rmSync, statSync } from "node:fs";
import net from "node:net";
import { Owner } from "../base/disposable.ts";
import { reasonFor, UserError } from "../base/errors.ts";
import { Channel } from "../protocol/channel.ts";
import { PROTOCOL_VERSION, type SessionMessage } from "../protocol/messages.ts";
import { withoutMasters } from "../workspace/local/masters.ts";
import { accountOf, makerOf, type Account } from "./accounts.ts";
import { SHARED_FOLDER, newNonce, type HostGreeting, type Invitation } from "./invitation.ts";

const MAX_GREETING_BYTES = 1024;
const GREETING_MS = 30_000;
/** Beyond this, the connection that has waited longest is closed. */
const MAX_WAITING = 256;
/** Counted for each account, so that one who guesses locks nobody else out. */
const WRONG_CODES = { most: 5, withinMs: 60_000 };
/** A peer that does not read its goodbye is not waited for. */
const GOODBYE_MS = 1000;
const [STICKY, WRITABLE_BY_OTHERS] = [0o1000, 0o022];

/** What comes over it is unchecked. */
export type GuestChannel = Channel<Record<string, unknown>, HostGreeting | SessionMessage>;

export interface Admission {
  /** A sentence for somebody who has the code but may not come in. */
  refusalFor(account: Account): string | undefined;
  admit(channel: GuestChannel, account: Account, hello: Record<string, unknown>): void;
}

export function disconnect(channel: GuestChannel, code: number, message?: string): void {
  channel.send({ type: "bye", code, message });
  channel.end();
  setTimeout(() => channel.destroy(), GOODBYE_MS).unref();
}

export class GuestServer extends Owner {
  readonly #waiting = new Set<GuestChannel>();
  readonly #wrongCodes = new Map<number, number[]>();
  /** Lookups under way, so that a crowd from one account starts one process. */
  readonly #lookups = new Map<number, Promise<Account>>();

  constructor(
    private readonly invitation: Invitation,
    private readonly admission: Admission,
  ) {
    super();
    this.onDispose(() => this.#waiting.forEach((channel) => channel.destroy()));
  }

  async open(): Promise<void> {
    const { folder, socketPath } = this.invitation;
    try {
      const { mode } = statSync(SHARED_FOLDER);
      if (mode & WRITABLE_BY_OTHERS && !(mode & STICKY)) {
        throw new Error("it lacks the sticky bit, so accounts could pose as each other");
      }
      mkdirSync(folder, { mode: 0o700 });
      this.onDispose(() => rmSync(folder, { recursive: true, force: true }));
      this.onDispose(removeIfKilled(folder, socketPath));
      const server = net.createServer(
        (socket) => void this.#greet(new Channel(socket, MAX_GREETING_BYTES)),
      );
      this.onDispose(() => server.close());
      await once(server.listen(socketPath), "listening");
      chmodSync(socketPath, 0o666);
      chmodSync(folder, 0o711);
    } catch (cause) {
      this.dispose();
      throw new UserError(`Could not share through ${SHARED_FOLDER}: ${reasonFor(cause)}.`, {
        hint: "Ask this machine's administrator.",
        cause,
      });
    }
  }

  async #greet(channel: GuestChannel): Promise<void> {
    const deadline = setTimeout(() => channel.destroy(), GREETING_MS);
    this.#waiting.add(channel);
    if (this.#waiting.size > MAX_WAITING) {
      const [oldest = channel] = this.#waiting;
      this.#waiting.delete(oldest);
      oldest.destroy();
    }
    try {
      const account = await this.#identify(channel);
      const hello = await nextMessage(channel, "hello");
      // Again, since the host may have changed the rules meanwhile.
      this.#vet(account);
      this.admission.admit(channel, account, hello);
    } catch (error) {
      if (error instanceof UserError) disconnect(channel, 1, error.message);
      else channel.destroy();
    } finally {
      clearTimeout(deadline);
      this.#waiting.delete(channel);
    }
  }

  async #identify(channel: GuestChannel): Promise<Account> {
    const { invitation } = this;
    const nonce = newNonce();
    channel.send({ type: "challenge", protocol: PROTOCOL_VERSION, nonce });
    const answer = await nextMessage(channel, "answer");
    const uid = makerOf(invitation.proofPath(nonce));
    if (uid === undefined) throw new UserError("The host could not verify your account.");
    this.#checkCode(uid, invitation.isSigned("guest", nonce, answer.signature));
    const account = await this.#lookUp(uid);
    this.#vet(account);
    const signature = invitation.sign("host", String(answer.nonce));
    channel.send({ type: "welcome", signature, takesKeys: true });
    return account;
  }

  #checkCode(uid: number, isRight: boolean): void {
    const now = performance.now();
    const recent =
      this.#wrongCodes.get(uid)?.filter((time) => now - time < WRONG_CODES.withinMs) ?? [];
    if (recent.length >= WRONG_CODES.most) {
      throw new UserError("Too many wrong codes. Wait a minute and try again.");
    }
    if (isRight) return;
    this.#wrongCodes.set(uid, [...recent, now]);
    throw new UserError("That code is wrong. Ask the host for it again.");
  }

  #lookUp(uid: number): Promise<Account> {
    const lookup =
      this.#lookups.get(uid) ?? accountOf(uid).finally(() => this.#lookups.delete(uid));
    this.#lookups.set(uid, lookup);
    return lookup;
  }

  #vet(account: Account): void {
    const refusal = this.disposed
      ? "The host has stopped sharing."
      : this.admission.refusalFor(account);
    if (refusal) throw new UserError(refusal);
  }
}

/** Leaves a shell asleep on a pipe, which closes however we end. The result dismisses it. */
function removeIfKilled(folder: string, socketPath: string): () => void {
  const { file, args, env } = withoutMasters({
    file: "/bin/sh",
    args: ["-c", 'read -r _; rm -f "$2"; rmdir "$1"', "tty9-watchdog", folder, socketPath],
    env: { PATH: process.env.PATH ?? "/usr/bin:/bin" },
  });
  const shell = spawn(file, args, { env, detached: true, stdio: ["pipe", "ignore", "ignore"] });
  shell.on("error", () => {});
  return () => void shell.kill("SIGKILL");
}

function nextMessage(channel: GuestChannel, type: string): Promise<Record<string, unknown>> {
  return new Promise((resolve, reject) => {
    const refuse = (): void => reject(new Error(`Expected ${type}`));
    channel.once("close", refuse);
    channel.once("message", (message) => (message.type === type ? resolve(message) : refuse()));
  });
}
