// Which files hold secrets, and what in them is secret.
import path from "node:path";
import { decodeText } from "../../base/text-file.ts";
import { parseEnvFile } from "../../run/format/env-file.ts";
import type { SecretMask } from "./mask.ts";

const VARIABLES =
  /^#?\.(env|envrc|flaskenv)(?![a-z])|\.env(\.json|\.txt)?$|^(secrets?|env)\.json$/i;
const EXAMPLES = /[._-](example|sample|template|dist)$/i;
const KEYS =
  /\.(pem|key|p12|pfx|ppk|jks|keystore|age)$|^id_(rsa|dsa|ecdsa|ed25519)(?!.*\.pub$)|^(credentials|secrets?)(\.(json|ya?ml|toml|ini|txt))?$|^\.(netrc|npmrc|pypirc|pgpass|htpasswd|git-credentials|my\.cnf)$/i;
/** People name their ssh keys freely. */
const SSH_KEYS =
  /(^|\/)\.ssh\/(?!config|known_hosts|authorized_keys|.*\.pub$)[^/]+$|[_-](key|rsa|ecdsa|ed25519)$/;
/** What editors and people add to the name of a copy. */
const COPY = /(~|\.(bak|old|orig|save))$/;
const URL_PASSWORD = /:\/\/[^\s/:@]*:([^\s/@]+)@/g;
/** A stretch that looks like part of a key or a token. */
const TOKEN = /[\w+/-]{20,}/g;
const ASSIGNED = /(?:[=:]|\bpassword )\s*["']?(.*?)["']?,?(?:\s+#.*)?$/;
/** A line of JSON holds many, at any depth. */
const QUOTED = /[=:]\s*(?:"((?:[^"\\\n]|\\.)*)"|'([^'\n]*)')/g;
/** The password ends a line of `.pgpass`. */
const LAST_FIELD = /^(?:[^:\s]+:){4}(.+)/;

/** In the home folder. A command such as `cat` could show them. */
export const HOME_FOLDERS = [".", ".ssh", ".aws"];

export function holdsVariables(file: string): boolean {
  const name = path.basename(file).replace(COPY, "");
  return VARIABLES.test(name) && !EXAMPLES.test(name);
}

export function hasSecretName(file: string): boolean {
  const original = file.replace(COPY, "");
  return holdsVariables(file) || KEYS.test(path.basename(original)) || SSH_KEYS.test(original);
}

/** Each line is hidden too, since a value that is too short to hide alone shows there by name. */
export function learnSecrets(mask: SecretMask, bytes: Buffer, file: string, isEnv: boolean): void {
  const text = decodeText(bytes);
  if (text.includes("BEGIN CERTIFICATE") && !text.includes("PRIVATE KEY")) return;
  const lines = text.split(/[\r\n]+/).map((line) => line.trim());
  for (const line of lines) mask.addWhole(line);
  const values = (isEnv && variablesIn(bytes, file)) || [
    ...(text.match(TOKEN) ?? []),
    ...lines.flatMap((line) => (LAST_FIELD.exec(line) ?? ASSIGNED.exec(line))?.[1] ?? []),
  ];
  for (const [, double, single] of text.matchAll(QUOTED)) values.push(double ?? single ?? "");
  for (const value of values) mask.addValue(value);
  for (const [, password = ""] of text.matchAll(URL_PASSWORD)) mask.addValue(password);
}

/** Nothing for a file with a mistake in it, which is no less secret. */
function variablesIn(bytes: Buffer, file: string): string[] | undefined {
  try {
    return Object.values(parseEnvFile(bytes, file));
  } catch {
    return undefined;
  }
}
