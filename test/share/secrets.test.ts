import { execFileSync } from "node:child_process";
import fs from "node:fs";
import test from "ava";
import fc from "fast-check";
import { SecretMask } from "../../src/share/secrets/mask.ts";
import {
  hasSecretName,
  holdsVariables,
  learnSecrets,
} from "../../src/share/secrets/secret-files.ts";
import { launch } from "../support/ide.ts";
import { testWith } from "../support/programs.ts";
import { frameOf, rowOf } from "../terminal/emulator.ts";
import { clipboardOf, joinAs, screensOf, shareFrom } from "./classroom.ts";

const KEY = "zq7Kx9Wv2Jm4Yh8Rt6Bn3Lp5";
const LOADED = "Qw8Zx3Vb7Nm1Kj";
const MAIN = `#include <stdio.h>
#include <stdlib.h>
int main(void) {
    const char *token = getenv("TOKEN"), *pasted = "${KEY}";
    printf("%70s%s\\n", "token ", token);
    return !pasted;
}
`;

/** No four characters in a row of any secret. */
function leaksIn(text, secrets) {
  const pieces = secrets.flatMap((secret) =>
    [...secret].slice(3).map((_, at) => secret.substr(at, 4)),
  );
  return pieces.filter((piece) => text.includes(piece));
}

testWith("gdb", test.serial)("guests and recordings get no secret, and no join code", async (t) => {
  const configs = { lab: { name: "lab", command: "main.c", envFile: "vars.txt", default: true } };
  const files = {
    "main.c": MAIN,
    "deep/.env": `API_KEY="${KEY}"\nPIN=77\n`,
    "vars.txt": `TOKEN=${LOADED}\n`,
    ".c9/project.settings": JSON.stringify({ run: { configs: { "json()": configs } } }),
  };
  const host = await launch(t, { files, open: "main.c:6", cols: 120, rows: 40 });
  host.command("Record Lesson");
  await host.waitFor(".cast");
  host.type("a.cast\n");
  await host.waitFor("● REC");
  const [follower, watcher] = [await joinAs(host), await joinAs(host, { cols: 120, rows: 41 })];
  watcher.press("s");
  const code = await shareFrom(host);
  const bothSee = (...texts) => Promise.all([follower, watcher].map((it) => it.see(...texts)));

  host.command("Share");
  await bothSee("tty9 join **************");
  host.press("Enter", "F9", "F8");
  await host.waitFor(`token → "${LOADED}"`);
  await bothSee('token → "*****', /token\s+\*+/);
  follower.press("Ctrl-A", "Ctrl-C", "Escape");
  await follower.see(() => clipboardOf(follower) === MAIN.replace(KEY, "*".repeat(KEY.length)));

  host.command("Find in Files");
  host.type("PIN\n");
  await host.waitFor("PIN=77");
  await bothSee(/2 +\*{6}/);
  for (const name of ["deep/.env", "vars.txt"]) {
    host.command("Go to File");
    host.type(name);
    host.press("Enter");
    await host.waitFor(name === "vars.txt" ? "1 TOKEN=" : "1 API_KEY=");
    await bothSee("Hidden: this file");
  }
  host.command("Stop Recording");
  await host.see("Only you can read it");

  const { screens } = screensOf(host.project.read("a.cast"));
  const secrets = [KEY, LOADED, code];
  for (const seen of [follower.output, watcher.output, screens.join("\n")]) {
    t.deepEqual(leaksIn(seen, secrets), []);
    t.false(seen.includes("PIN=77"));
  }
  t.is(fs.statSync(host.project.path("a.cast")).mode & 0o777, 0o600);
});

test.serial("a pause blanks guests and the recording", async (t) => {
  const host = await launch(t, { files: { "a.txt": "before\n" }, open: "a.txt" });
  host.command("Record Lesson");
  await host.waitFor(".cast");
  host.type("a.cast\n");
  const guest = await joinAs(host);
  await guest.see("before");
  guest.press("m");
  await guest.waitFor("Enter Send");
  host.command("Pause Sharing");
  await guest.see("Sharing is paused");
  guest.type("a question");
  guest.press("Enter");
  await host.see(": a question");
  guest.press("Escape");
  await guest.see("Q Leave");
  host.paste("private");
  await host.see("privatebefore", "Sharing paused");
  guest.press("Ctrl-A", "h");
  await guest.see("Lower hand");
  host.press("Ctrl-Z");
  host.command("Resume Sharing");
  await guest.see("before");
  host.command("Stop Recording");
  await host.see("Recorded");
  const { screens } = screensOf(host.project.read("a.cast"));
  t.true(screens.some((screen) => screen.trim() === "Sharing is paused."));
  t.false((screens.join("") + guest.output).includes("private"));
});

test("files of variables and keys are known by name", (t) => {
  const secret = [
    ...[".env", "a/.env.local", "prod.env", ".env~", ".env copy", "prod.env.bak", ".envrc.local"],
    ...["id_ed25519", "tls.key", "tls.key.old", ".netrc", "/home/a/.ssh/github", "deploy_key"],
  ];
  const open = [
    ...[".env.example", ".environment", "env.c", "keyboard.c", "secret.c", "find_key.c"],
    ...["id_ed25519.pub", ".ssh/github.pub", ".ssh/config"],
  ];
  t.deepEqual([...secret, ...open].filter(hasSecretName), secret);
});

test("a value is hidden however its file was saved", (t) => {
  const text = `export A="${KEY}"\r\nB = 'pa ss' # note\r\nDEBUG=true\r\n`;
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  for (const bytes of [Buffer.from(text), utf16, Buffer.from(`${text}C="unclosed`)]) {
    const mask = new SecretMask();
    learnSecrets(mask, bytes, ".env", true);
    t.is(mask.hide(`x${KEY}x true "${KEY.slice(0, 3)}…`), `x${"*".repeat(24)}x true "***…`);
    t.is(mask.hide("pa ss"), "*****");
  }
});

test("a short value is hidden in nested JSON, before a comment, and in .pgpass", (t) => {
  const files = {
    "secrets.json": '{"db":{"password":"hunter2"},"n":1}',
    ".env": "a mistake\nPASSWORD=hunter2 # mine",
    ".pgpass": "db:5432:shop:ann:hunter2",
  };
  for (const [name, text] of Object.entries(files)) {
    const mask = new SecretMask();
    learnSecrets(mask, Buffer.from(text), name, holdsVariables(name));
    t.is(mask.hide("<hunter2>"), "<*******>", name);
  }
});

test("a password in a URL is hidden alone too, and so is any share's code", (t) => {
  const mask = new SecretMask();
  t.is(mask.hide("$ tty9 join 7kq2-m9xd-04bt@one"), "$ tty9 join **************@one");
  learnSecrets(mask, Buffer.from("DB=postgres://app:s3cr3t@db/a\n"), ".env", true);
  t.is(mask.hide('password → "s3cr3t"'), 'password → "******"');
});

testWith("git", test.serial)(
  "a diff of a secret file is hidden, with its old values",
  async (t) => {
    const host = await launch(t, { files: { ".env": `OLD=${KEY}\n`, "a.txt": "one\n" } });
    const script = `git init -q; git add .env a.txt; echo two > a.txt; echo NEW=1234 > .env`;
    execFileSync("sh", ["-ec", script], { cwd: host.project.folder, env: host.project.env });
    const guest = await joinAs(host);
    host.command("Show Changes");
    await host.see(`OLD=${KEY}`);
    await guest.see("Hidden: this file");
    host.press("Down");
    await guest.see("+two");
    t.deepEqual(leaksIn(guest.output, [KEY]), []);
  },
);

test("a value is hidden wherever it wraps, and nothing else is", (t) => {
  const letters = (alphabet, lengths) => fc.stringOf(fc.constantFrom(...alphabet), lengths);
  const value = letters("ABCDEFGHIJ", { minLength: 4, maxLength: 90 });
  const around = letters("xyz", { maxLength: 50 });
  const property = fc.property(
    value,
    around,
    around,
    fc.integer({ min: 20, max: 60 }),
    (secret, before, after, cols) => {
      const mask = new SecretMask();
      mask.addValue(secret);
      const texts = `${before}${secret}${after}`.match(new RegExp(`.{1,${cols}}`, "g"));
      const frame = frameOf(texts.map((text) => rowOf(cols, text)));
      const { lines } = mask.hideFrame(frame, [{ x: 0, y: 0, width: cols, height: texts.length }]);
      const shown = lines
        .map(({ chars }) => chars.join(""))
        .join("")
        .trim();
      t.is(shown, before + "*".repeat(secret.length) + after);
    },
  );
  fc.assert(property, { seed: 19 });
});

test("a key's lines and a credential's value are hidden in part too", (t) => {
  const mask = new SecretMask();
  learnSecrets(mask, Buffer.from(`-----BEGIN PRIVATE KEY-----\n${KEY}\nabc==\n`), "a.pem", false);
  learnSecrets(mask, Buffer.from("[default]\nsecret = hunter2\n"), "credentials", false);
  t.is(mask.hide(`${KEY.slice(5, 15)} hunter2 secret`), "********** ******* secret");
});
