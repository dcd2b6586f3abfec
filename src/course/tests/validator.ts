// Builds and runs a Kattis problem's own output validator. A launcher takes one input and gives one
// output, so the files travel in those, and the validator is as isolated as its launcher.
import { limitsWith } from "../assignment.ts";
import { textOf } from "./text.ts";
import type { Launcher, Outcome, Validator } from "./types.ts";

const ACCEPTED = 42;
const WRONG_ANSWER = 43;
const MAX_MESSAGE = 500;
const LIMITS = limitsWith({ seconds: 60, memoryMB: 2048, outputKB: 65_536, diskMB: 512 });

/** Cuts the input into files, in a scratch folder. The arguments are a size and a name for each. */
const UNPACK = `set -e
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cat >.all
from=1
while [ "$1" != -- ]; do
  mkdir -p "$(dirname "./$2")"
  tail -c "+$from" .all | head -c "$1" >"./$2"
  from=$((from + $1))
  shift 2
done
shift
`;
const COMPILE = `"$@" >&2; cat .program`;
const VALIDATE = `mkdir .feedback
[ ! -f .program ] || chmod u+x .program
code=0
"$@" <.output >&2 || code=$?
cat .feedback/teammessage.txt .feedback/judgemessage.txt 2>/dev/null || :
exit $code`;

type Files = Readonly<Record<string, Buffer>>;

/** Where a validator runs. */
interface Place {
  readonly launch: Launcher;
  readonly cwd: string;
}

const programs = new WeakMap<Files, Promise<Buffer>>();

function runWith(
  { launch, cwd }: Place,
  files: Files,
  script: string,
  words: readonly string[],
): Promise<Outcome> {
  const sizes = Object.entries(files).flatMap(([name, { length }]) => [String(length), name]);
  const command = ["sh", "-c", UNPACK + script, "sh", ...sizes, "--", ...words];
  return launch({
    command,
    cwd,
    env: {},
    input: Buffer.concat(Object.values(files)),
    limits: LIMITS,
  });
}

function failure(what: string, { status, stderr, exceeded }: Outcome): Error {
  const lines = textOf(stderr).trim().split("\n");
  const reason = lines.find((line) => /\berror\b/.test(line)) ?? lines.at(-1);
  const end = exceeded ? "it passed a limit" : `it exited with ${status.signal ?? status.code}`;
  return new Error(`The problem's validator ${what}: ${reason?.slice(0, MAX_MESSAGE) || end}`);
}

/** Once for all of a problem's tests. */
function compile(place: Place, { files, sources }: Validator): Promise<Buffer> {
  const known = programs.get(files);
  if (known) return known;
  const compiler = sources.every((name) => name.endsWith(".c")) ? "gcc" : "g++";
  const words = [compiler, "-O1", "-o", ".program", ...sources.map((name) => `./${name}`), "-lm"];
  const launched = runWith(place, files, COMPILE, words);
  // A fault of the machine may pass. A compiler's error will not.
  launched.catch(() => programs.delete(files));
  const program = launched.then((outcome) => {
    if (outcome.status.code === 0) return outcome.stdout;
    throw failure("did not build", outcome);
  });
  programs.set(files, program);
  return program;
}

/** Gives the validator's reason for refusing an output, which may be empty. It rejects if it cannot tell. */
export async function validate(
  place: Place,
  validator: Validator,
  texts: { readonly input: Buffer; readonly answer: Buffer; readonly output: Buffer },
): Promise<string | undefined> {
  const [main = ""] = validator.sources;
  const isScript = main.endsWith(".py");
  const files = {
    ...(isScript ? validator.files : { ".program": await compile(place, validator) }),
    ...{ ".input": texts.input, ".answer": texts.answer, ".output": texts.output },
  };
  const start = isScript ? ["python3", `./${main}`] : ["./.program"];
  const words = [...start, ".input", ".answer", ".feedback/", ...validator.flags];
  const outcome = await runWith(place, files, VALIDATE, words);
  if (outcome.status.code === ACCEPTED) return undefined;
  if (outcome.status.code !== WRONG_ANSWER) throw failure("failed", outcome);
  return textOf(outcome.stdout).trim().replace(/\s+/g, " ").slice(0, MAX_MESSAGE);
}
