// A join code, and what host and guest each work out from it. The code itself is never sent.
import {
  createHash,
  createHmac,
  pbkdf2,
  randomBytes,
  randomInt,
  timingSafeEqual,
} from "node:crypto";
import { promisify } from "node:util";
import { UserError } from "../base/errors.ts";
import type { Bye } from "../protocol/messages.ts";

/** Every account sees this folder, whatever its TMPDIR is. */
export const SHARED_FOLDER = "/tmp";

/** Crockford's base 32, which has no two characters that look alike. Twelve make 60 bits. */
const ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";
const CODE_LENGTH = 12;
/** The folder's name is public, so testing a guess against it must be slow. */
const STRETCHING_ROUNDS = 20_000;

/** Before `hello`, each side shows the other that it knows the code. */
export type HostGreeting =
  | { readonly type: "challenge"; readonly protocol: number; readonly nonce: string }
  /** A host of the first release does not say `takesKeys`, and would drop a guest who sent them. */
  | { readonly type: "welcome"; readonly signature: string; readonly takesKeys?: boolean }
  | Bye;

export interface GuestGreeting {
  readonly type: "answer";
  readonly signature: string;
  readonly nonce: string;
}

type Side = "host" | "guest";

export function newCode(): string {
  const pick = (): string => ALPHABET.charAt(randomInt(ALPHABET.length));
  return grouped(Array.from({ length: CODE_LENGTH }, pick).join(""));
}

/** Forgives case, spacing and look-alike letters, and takes the whole line that the host was shown. */
export function parseCode(typed: string): string {
  const bare = typed
    .toLowerCase()
    .replace(/^\s*tty9\s+join|[\s\p{Pd}]/gu, "")
    .replace(/[il]/g, "1")
    .replace(/o/g, "0");
  if (bare.length === CODE_LENGTH && [...bare].every((char) => ALPHABET.includes(char))) {
    return grouped(bare);
  }
  throw new UserError("That is not a join code.", {
    hint: "A code looks like 7kq2-m9xd-04bt; the host gets one from tty9 share.",
  });
}

function grouped(bare: string): string {
  return bare.replace(/(.{4})(?!$)/g, "$1-");
}

export function newNonce(): string {
  return randomBytes(16).toString("hex");
}

export class Invitation {
  readonly folder: string;
  readonly socketPath: string;
  readonly #secret: Buffer;

  static async of(code: string): Promise<Invitation> {
    const key = await promisify(pbkdf2)(code, "tty9 share", STRETCHING_ROUNDS, 32, "sha256");
    return new Invitation(code, key);
  }

  private constructor(
    readonly code: string,
    key: Buffer,
  ) {
    this.folder = `${SHARED_FOLDER}/tty9-share-${key.toString("hex", 0, 8)}`;
    this.socketPath = `${this.folder}/socket`;
    this.#secret = key.subarray(8);
  }

  sign(side: Side, nonce: string): string {
    return createHmac("sha256", this.#secret).update(`${side} ${nonce}`).digest("hex");
  }

  isSigned(side: Side, nonce: string, signature: unknown): boolean {
    const wanted = Buffer.from(this.sign(side, nonce));
    const given = Buffer.from(typeof signature === "string" ? signature : "");
    return given.length === wanted.length && timingSafeEqual(given, wanted);
  }

  /**
   * The folder that a guest makes to show who they are. Its name depends on the share, so one host
   * cannot pass another's challenge on to a guest and then enter under that guest's name.
   */
  proofPath(nonce: string): string {
    const name = createHash("sha256").update(`${this.folder} ${nonce}`).digest("hex");
    return `${SHARED_FOLDER}/tty9-guest-${name.slice(0, 32)}`;
  }
}
