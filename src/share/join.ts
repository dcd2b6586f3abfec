// A guest's side of the greeting in guest-server.ts.
import { mkdirSync, rmSync } from "node:fs";
import { within } from "../base/async.ts";
import { reasonFor, UserError } from "../base/errors.ts";
import { Channel } from "../protocol/channel.ts";
import { PROTOCOL_VERSION, type ClientMessage, type SessionMessage } from "../protocol/messages.ts";
import { tryConnect } from "../protocol/socket.ts";
import { Invitation, newNonce, type GuestGreeting, type HostGreeting } from "./invitation.ts";
import { readOwnKeys } from "./pair/own-keys.ts";

const ANSWER_MS = 30_000;

type HostChannel = Channel<HostGreeting | SessionMessage, GuestGreeting | ClientMessage>;

export type GuestLink = Channel<SessionMessage, ClientMessage>;

/** The code of the error for a share that is not on this machine. */
export const NO_SHARE = "ENOSHARE";

/** Gives a channel on which the host awaits `hello`. */
export async function connectAsGuest(code: string): Promise<GuestLink> {
  const invitation = await Invitation.of(code);
  const socket = await tryConnect(invitation.socketPath);
  if (!socket) {
    throw new UserError("Nobody on this machine is sharing with that code.", {
      hint: "A code ends when sharing stops. If the host is on another machine, join CODE@MACHINE.",
      code: NO_SHARE,
    });
  }
  const channel: HostChannel = new Channel(socket);
  try {
    const keys = (await greet(channel, invitation)) && (await readOwnKeys());
    // The first frame shows that the host has had `hello`.
    if (keys) channel.once("message", () => channel.send({ type: "keys", keys }));
    return channel;
  } catch (error) {
    channel.destroy();
    throw error;
  }
}

/** Gives whether the host takes a guest's keymap. */
async function greet(channel: HostChannel, invitation: Invitation): Promise<boolean> {
  const challenge = await nextMessage(channel);
  if (challenge.type !== "challenge" || challenge.protocol !== PROTOCOL_VERSION) {
    throw new UserError("The host runs another version of tty9.", {
      hint: "Use the same as theirs.",
    });
  }
  const proof = invitation.proofPath(challenge.nonce);
  try {
    mkdirSync(proof, { mode: 0o700 });
  } catch (cause) {
    throw new UserError(`Could not make ${proof} to show who you are: ${reasonFor(cause)}.`, {
      cause,
    });
  }
  const nonce = newNonce();
  channel.send({ type: "answer", signature: invitation.sign("guest", challenge.nonce), nonce });
  const welcome = await nextMessage(channel).finally(() =>
    rmSync(proof, { recursive: true, force: true }),
  );
  if (welcome.type !== "welcome" || !invitation.isSigned("host", nonce, welcome.signature)) {
    throw new UserError("What answered is not the session that gave out this code.", {
      hint: "Ask the host for a new one.",
    });
  }
  return welcome.takesKeys === true;
}

async function nextMessage(channel: HostChannel): Promise<HostGreeting | SessionMessage> {
  const received = new Promise<HostGreeting | SessionMessage | undefined>((resolve) => {
    channel.once("message", resolve);
    channel.once("close", () => resolve(undefined));
  });
  const message = await within(ANSWER_MS, received);
  if (!message) throw new UserError("The host's session did not answer.", { hint: "Try again." });
  if (message.type === "bye") throw new UserError(String(message.message));
  return message;
}
