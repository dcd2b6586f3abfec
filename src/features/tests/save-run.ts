import path from "node:path/posix";
import { UserError } from "../../base/errors.ts";
import { shortPath } from "../../base/paths.ts";
import { inputFromKeys } from "../../course/tests/keystrokes.ts";
import {
  faultInName,
  freeName,
  type PastRun,
  placeForTest,
  saveAsTest,
} from "../../course/tests/record.ts";
import { takeRedirections } from "../../run/format/command-line.ts";
import type { RunProcess } from "../runs/api.ts";
import type { TestsContext } from "./context.ts";
import { runnerFinder } from "./engine.ts";

const MAX_INPUT_BYTES = 64 * 1024 * 1024;

async function pastRunOf(
  { workspace }: TestsContext,
  process: RunProcess | undefined,
): Promise<PastRun> {
  const refuse = (why: string, hint?: string): UserError =>
    new UserError(`Could not save the run as a test: ${why}.`, { hint });
  const { ran, file } = process ?? {};
  if (!process || !ran || !file) {
    throw refuse("no program has run yet", "Run it, and type its input.");
  }
  if (process.running) {
    throw refuse("it is still running", "Let it finish, or end its input with Ctrl-D.");
  }
  // Quoted text means nothing to the shell, whatever it holds.
  const hasOnlyWords = !/[$`*?[{(#~<>|&;]/.test(
    ran.args.typed?.replace(/'[^']*'|"[^"$`\\]*"/g, "") ?? "",
  );
  const start = takeRedirections(hasOnlyWords ? { words: ran.args.words } : ran.args);
  if (!start) {
    throw refuse("its arguments need a shell", "Use plain words, and < for a file of input.");
  }
  if (!start.stdin && !ran.keys) throw refuse("more than 1 MB was typed", "Give it a file with <.");
  const read = (name: string): Promise<Buffer> =>
    workspace.fs.readFile(path.resolve(ran.cwd, name), { maxBytes: MAX_INPUT_BYTES });
  return {
    file,
    args: start.words,
    input: start.stdin
      ? await read(start.stdin)
      : Buffer.from(inputFromKeys(ran.keys ?? Buffer.alloc(0))),
    transcript: start.stdout ? String(await read(start.stdout)) : (await process.result).output,
  };
}

export async function saveRun(
  context: TestsContext,
  process: RunProcess | undefined,
): Promise<void> {
  const { workspace, prompts, notify, tabManager, tests, run } = context;
  const past = await pastRunOf(context, process);
  const place = await placeForTest(workspace, past.file);
  const name = await prompts.askText({
    title: "Save Last Run as Test",
    message: `It goes into ${shortPath(workspace.info, place.tests)}/. The program runs once more, with the same input.`,
    value: await freeName(workspace, place),
    action: "Save",
    validate: (typed) => faultInName(workspace, place, typed.trim()),
  });
  if (!name) return;
  const { answer, doubt } = await saveAsTest(workspace, place, name.trim(), past, {
    runnerFor: runnerFinder(run),
  });
  if (doubt) await tabManager.openFile(answer);
  notify.info(doubt ?? `Saved the test, with its output in ${shortPath(workspace.info, answer)}.`);
  if (tests.list) await tests.find(place.folder);
}
