// A crash in plain words, with the values on the line where it happened.
import type { Frame, Variable } from "../../debug/data.ts";
import type { Pause } from "../../debug/pause.ts";
import type { ProgramTerminal } from "../../debug/terminal.ts";
import { expressionsOn } from "./line-values.ts";

const SANITIZER_END = /==ABORTING|runtime error: .*\r?\n/;

export interface CrashReport {
  readonly message: string;
  readonly explanation: string;
  readonly values: readonly Variable[];
}

export async function reportCrash(
  pause: Pause,
  sourceLine: string,
  terminal: ProgramTerminal | undefined,
): Promise<CrashReport> {
  const { crash, text, description } = pause.cause;
  const [{ explainStop }, values] = await Promise.all([
    import("../../run/diagnostics/index.ts"),
    valuesOn(sourceLine, pause, pause.place),
    crash?.sanitizer && terminal?.catchUpTo(SANITIZER_END),
  ]);
  const fault =
    crash &&
    explainStop({
      signal: crash.signal,
      faultAddress: crash.faultAddress ? BigInt(crash.faultAddress) : undefined,
      stackDepth: crash.stackOverflow ? Infinity : pause.frames.length,
      functionName: pause.place?.name === "??" ? undefined : pause.place?.name,
      line: sourceLine,
      output: terminal?.recentOutput,
    });
  const ownWords = [...new Set([text, description].filter(Boolean))].join(": ");
  const explanation = crash ? explainSignal(crash.signal) : "";
  return { message: ownWords || "The program crashed", explanation, ...fault, values };
}

/** For a signal that is no fault of the line that it finds the program at. */
function explainSignal(signal: string): string {
  const cause =
    signal === "SIGPIPE"
      ? "The program wrote to a pipe or a socket whose other end is closed."
      : "The program was sent this signal, by itself or by another process.";
  return `${cause} It has no handler for the signal, so it will end if it goes on.`;
}

/** What cannot be evaluated is a keyword, a type, or the very access that failed. */
async function valuesOn(line: string, pause: Pause, frame: Frame | undefined): Promise<Variable[]> {
  const attempts = expressionsOn(line).map((text) => pause.evaluate(text, frame, "hover"));
  return (await Promise.allSettled(attempts))
    .flatMap((attempt) => (attempt.status === "fulfilled" ? [attempt.value] : []))
    .filter(({ name, value, type }) => name !== value && type !== "module");
}
