// Which files hold secrets, and what in them is secret.
import path from "node:path";
import { decodeText } from "../../base/text-file.ts";
import { parseEnvFile } from "../../run/format/env-file.ts";
import type { SecretMask } from "./mask.ts";

const VARIABLES = /^\.env(rc)?$|^\.env[._-]|\.env(\.json)?$|^(secrets?|env)\.json$/i;
const EXAMPLES = /[._-](example|sample|template|dist)$/i;
const KEYS =
  /\.(pem|key|p12|pfx|ppk|jks|keystore|age)$|^id_(rsa|dsa|ecdsa|ed25519)(?!.*\.pub$)|^(credentials|secrets?)(\.(json|ya?ml|toml|ini|txt))?$|^\.(netrc|npmrc|pypirc|pgpass|htpasswd|git-credentials|my\.cnf)$/i;
/** A stretch that looks like part of a key or a token. */
const TOKEN = /[\w+/-]{20,}/g;
const ASSIGNED = /(?:[=:]|\bpassword )\s*["']?(.*?)["']?,?$/;

/** In the home folder. A command such as `cat` could show them. */
export const HOME_FOLDERS = [".", ".ssh", ".aws"];

export function holdsVariables(file: string): boolean {
  const name = path.basename(file);
  return VARIABLES.test(name) && !EXAMPLES.test(name);
}

export function hasSecretName(file: string): boolean {
  return holdsVariables(file) || KEYS.test(path.basename(file));
}

/** Each line is hidden too, since a value that is too short to hide alone shows there by name. */
export function learnSecrets(mask: SecretMask, bytes: Buffer, file: string, isEnv: boolean): void {
  const text = decodeText(bytes);
  if (text.includes("BEGIN CERTIFICATE") && !text.includes("PRIVATE KEY")) return;
  const lines = text.split(/[\r\n]+/).map((line) => line.trim());
  for (const line of lines) mask.addWhole(line);
  const values = (isEnv && variablesIn(bytes, file)) || [
    ...(text.match(TOKEN) ?? []),
    ...lines.flatMap((line) => ASSIGNED.exec(line)?.[1] ?? []),
  ];
  for (const value of values) mask.addValue(value);
}

/** Nothing for a file with a mistake in it, which is no less secret. */
function variablesIn(bytes: Buffer, file: string): string[] | undefined {
  try {
    return Object.values(parseEnvFile(bytes, file));
  } catch {
    return undefined;
  }
}
