// Account names. `getent` and `id` know LDAP and NIS accounts as well as those in /etc/passwd.
import { execFile } from "node:child_process";
import { UserError } from "../../base/errors.ts";

/** A directory server that is down must not hold a command up for long. */
const LOOKUP_MS = 20_000;

export interface Account {
  readonly uid: number;
  /** Safe as the name of a folder. */
  readonly login: string;
  readonly fullName?: string;
}

export function myUid(): number {
  return process.geteuid!();
}

/** An account that the machine no longer knows has the login `uid-N`. */
export async function accountsOf(uids: Iterable<number>): Promise<Map<number, Account>> {
  const wanted = [...new Set(uids)];
  const known = new Map<number, Account>();
  if (wanted.length === 0) return known;
  for (const line of (await ask("getent", "passwd", ...wanted.map(String))).split("\n")) {
    const [login = "", , uid, , details = ""] = line.split(":");
    const fullName = details.split(",")[0] || undefined;
    if (isLogin(login)) known.set(Number(uid), { uid: Number(uid), login, fullName });
  }
  for (const uid of wanted.filter((each) => !known.has(each))) {
    const login = await ask("id", "-un", String(uid));
    known.set(uid, { uid, login: isLogin(login) ? login : `uid-${uid}` });
  }
  return known;
}

export async function accountOf(uid: number): Promise<Account> {
  return (await accountsOf([uid])).get(uid)!;
}

export async function findAccount(login: string): Promise<Account | undefined> {
  // `id` takes a number for a uid, but a folder named by a student number means no account.
  const uid = /^uid-(\d+)$/.exec(login)?.[1] ?? (await ask("id", "-u", "--", login));
  const account = /^\d+$/.test(uid) ? await accountOf(Number(uid)) : undefined;
  return account?.login === login ? account : undefined;
}

export async function accountNamed(login: string): Promise<Account> {
  const account = await findAccount(login);
  if (!account) throw new UserError(`There is no account named ${login} on this machine.`);
  return account;
}

function isLogin(name: string): boolean {
  return /^[^./\p{Cc}][^/\p{Cc}]*$/u.test(name);
}

function ask(program: string, ...args: string[]): Promise<string> {
  return new Promise((resolve) => {
    execFile(program, args, { timeout: LOOKUP_MS }, (_error, stdout) => resolve(stdout.trim()));
  });
}
