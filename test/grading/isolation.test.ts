import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import ava from "ava";
import fc from "fast-check";
import { lazy } from "../../src/base/async.ts";
import { decodeFields, encodeFields } from "../../src/course/isolation/fields.ts";
import { openIsolation } from "../../src/course/isolation/index.ts";
import { openLocalWorkspace } from "../../src/workspace/local/index.ts";
import { shareRuntime, tempFolder } from "../support/folders.ts";
import { testIsolated as test } from "./support.ts";

const LIMITS = {
  seconds: 20,
  realSeconds: 20,
  memoryMB: 256,
  outputKB: 64,
  processes: 16,
  diskMB: 4,
};

async function isolate(t, visibility) {
  const host = await openLocalWorkspace(tempFolder(t));
  t.teardown(() => host.close());
  Object.assign(host.info, { cacheFolder: tempFolder(t) });
  host.info.env.COURSE_TOKEN = "secret";
  shareRuntime(host.info.cacheFolder);
  return openIsolation(host, { expose: [], conceal: [], ...visibility });
}

const teardowns = [];
const usual = lazy(() => isolate({ teardown: (each) => teardowns.push(each) }));
ava.after.always(async () => {
  for (const each of teardowns.reverse()) await each();
});

async function open(t, visibility) {
  const isolation = await (visibility ? isolate(t, visibility) : usual());
  const sandbox = await isolation.open({ diskMB: LIMITS.diskMB });
  t.teardown(() => sandbox.close());
  async function bash(script, limits = {}, input = "") {
    const outcome = await sandbox.launch({
      command: ["bash", "-c", script],
      cwd: sandbox.workspace.info.root,
      env: {},
      input: Buffer.from(input),
      limits: { ...LIMITS, ...limits },
    });
    return { ...outcome, text: String(outcome.stdout) };
  }
  return { sandbox, bash };
}

test("a program gets its input, and gives both outputs and its code", async (t) => {
  const { bash } = await open(t);
  const { text, stderr, status } = await bash(
    "cat /dev/stdin; echo no >/dev/stderr; exit 3",
    {},
    "é\0\n",
  );
  t.deepEqual([text, String(stderr), status], ["é\0\n", "no\n", { code: 3 }]);
  t.deepEqual((await bash("kill -SEGV $$")).status, { code: 139, signal: "SIGSEGV" });
});

test("the input is a pipe, of any length, which a program need not read", async (t) => {
  const { bash } = await open(t);
  const input = "x".repeat(300_000);
  t.is((await bash("[ -p /dev/stdin ] && wc -c", {}, input)).text, "300000\n");
  t.is((await bash("exec <&-; echo unread", {}, input)).text, "unread\n");
});

test("the grader's own memory does not count as a program's", async (t) => {
  const { bash } = await open(t);
  t.is((await bash(":", { memoryMB: 16 }, "x".repeat(20 * 2 ** 20))).exceeded, undefined);
});

test("a program, or a child of its, that a signal ends only once is run again", async (t) => {
  const { bash } = await open(t);
  t.is((await bash("[ -e a ] || { > a; kill $$; }; echo done")).text, "done\n");
  const driver = "[ -e b ] || { > b; echo 'gcc: Terminated signal' >&2; exit 1; }";
  t.is((await bash(driver)).status.code, 0);
  t.is((await bash("kill $$")).status.signal, "SIGTERM");
});

test("a program sees none of the teacher's files or variables", async (t) => {
  const folder = tempFolder(t, { "answer.out": "42" });
  const { bash } = await open(t);
  t.is((await bash(`cat ${folder}/answer.out /etc/passwd; echo "$COURSE_TOKEN"`)).text, "\n");
  t.is(
    (await bash("for f in /usr/x /x /dev/x /tty9/runtime/x; do touch $f && echo $f; done")).text,
    "",
  );
});

test("an exposed folder is read-only, and a secret inside it stays hidden", async (t) => {
  const folder = tempFolder(t, { "lib/a": "shown", "course/answer.out": "42" });
  const { bash } = await open(t, { expose: [folder], conceal: [path.join(folder, "course")] });
  t.is(
    (await bash(`cd ${folder}; echo changed > lib/a; cat lib/a course/answer.out`)).text,
    "shown",
  );
});

test("a program cannot reach a server on this machine", async (t) => {
  const server = net.createServer((socket) => socket.end("hello")).listen(0, "127.0.0.1");
  t.teardown(() => server.close());
  await once(server, "listening");
  const { bash } = await open(t);
  const { text, stderr } = await bash(
    `LC_ALL=C; cat < /dev/tcp/127.0.0.1/${server.address().port}`,
  );
  t.is(text, "");
  t.regex(String(stderr), /refused|unreachable/);
});

test("a link that a program leaves does not lead the grader out", async (t) => {
  const secret = path.join(tempFolder(t, { secret: "42" }), "secret");
  const { sandbox, bash } = await open(t);
  await bash(`ln -s ${secret} link; mkfifo pipe`);
  const { fs: inside, info } = sandbox.workspace;
  await t.throwsAsync(inside.readFile(`${info.root}/link`), { code: "ENOENT" });
  await t.throwsAsync(inside.readFile(`${info.root}/pipe`), { code: "EINVAL" });
  await t.throwsAsync(inside.writeFile(`${info.root}/link`, "changed"));
  t.is(fs.readFileSync(secret, "utf8"), "42");
});

test("a program cannot end the supervisor, or write its replies", async (t) => {
  const { bash } = await open(t);
  const { text } = await bash(
    "kill -KILL 1; kill -STOP 1; echo forged > /proc/1/fd/1 || echo refused",
  );
  t.is(text, "refused\n");
  t.is((await bash("echo next")).text, "next\n");
});

for (const [limit, script, limits] of [
  ["seconds", "trap '' XCPU; while :; do :; done", { seconds: 0.1 }],
  ["realSeconds", "sleep 1000", { realSeconds: 0.1 }],
  ["memoryMB", "head -c 90M /dev/zero | tail -c 90M | sleep 1000", { memoryMB: 48 }],
  ["outputKB", "yes"],
  ["processes", "for i in {1..40}; do sleep 1000 & done 2>/dev/null; wait"],
  ["diskMB", "for i in {1..8}; do head -c 1M /dev/zero > /tmp/$i; done"],
]) {
  test(`the limit ${limit} ends a program, and leaves nothing running`, async (t) => {
    const { bash } = await open(t);
    const outcome = await bash(script, limits);
    t.is(outcome.exceeded, limit);
    t.true(outcome.stdout.length <= LIMITS.outputKB * 1024);
    t.is((await bash("set -- /proc/[0-9]*; echo $#")).text, "2\n");
  });
}

test("a child that outlives its program is ended with it", async (t) => {
  const { bash } = await open(t);
  t.is((await bash("setsid sleep 1000 & echo done")).exceeded, undefined);
  t.is((await bash("set -- /proc/[0-9]*; echo $#")).text, "2\n");
});

test("the stamp changes only when a program leaves something behind", async (t) => {
  const { sandbox, bash } = await open(t);
  const clean = await sandbox.stamp();
  await bash("echo > a; rm a");
  t.is(await sandbox.stamp(), clean);
  await bash("echo > /dev/shm/a");
  t.not(await sandbox.stamp(), clean);
});

test("a missing program of the machine's is a fault, and one of the student's is not", async (t) => {
  const { sandbox } = await open(t);
  const launch = (program) =>
    sandbox.launch({
      command: [program],
      cwd: "/tmp",
      env: {},
      input: Buffer.of(),
      limits: LIMITS,
    });
  t.is((await launch("./unbuilt")).status.code, 127);
  await t.throwsAsync(launch("no-such-interpreter"), { message: /Could not start no-such/ });
  t.truthy(sandbox.fault);
});

ava("fields come back as they were sent, and a cut message is refused", (t) => {
  const property = fc.property(fc.array(fc.uint8Array()), fc.nat(), (fields, cut) => {
    const message = encodeFields(fields);
    t.deepEqual(
      decodeFields(message),
      fields.map((field) => Buffer.from(field)),
    );
    t.throws(() => decodeFields(message.subarray(0, cut % message.length)));
  });
  fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 50),
  });
});
