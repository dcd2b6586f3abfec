// What gdb's halts say about recording, and about the program's start and end.
import { UserError } from "../../base/errors.ts";
import type { ExitedBody } from "./extensions.ts";
import { WHY_LOST } from "./history.ts";
import { type Halt, signalNumber } from "./inferior.ts";
import type { MiStop } from "./mi-records.ts";

export function isStartFailure({ failed, log }: Halt): boolean {
  return !!failed && /During startup|ptrace/.test(log);
}

export function isRecordingFailure(halt: Halt): boolean {
  const noSignal = halt["signal-name"] === "0" || halt.reason === undefined;
  return (!!halt.failed || noSignal) && /(Process record|process record)/.test(halt.log);
}

export function whyUnrecordable({ log }: Halt): string {
  const clone3 = /syscall number 435\b/.test(log);
  return clone3 ? WHY_LOST.clone : WHY_LOST.unsupported;
}

export function exitStatus(stop: MiStop): ExitedBody {
  if (stop.reason === "exited-normally") return { exitCode: 0 };
  if (stop.reason === "exited") return { exitCode: parseInt(stop["exit-code"] ?? "0", 8) };
  const signal = stop.reason === "exited-signalled" ? stop["signal-name"] : "SIGKILL";
  return { exitCode: 128 + signalNumber(signal ?? ""), signal };
}

export function explainStartFailure(log: string): UserError {
  // gdb's child exits with 127 when it may not be traced, and says why on the program's terminal.
  if (/ptrace|Could not trace|exited with code 127/.test(log)) {
    return new UserError("This machine does not let gdb control programs: ptrace was refused.", {
      hint: "Ask its administrator to allow ptrace; a container needs --cap-add=SYS_PTRACE.",
    });
  }
  return new UserError(`The program could not be started: ${log.split("\n").at(-1)}`, {
    hint: "Check that it runs without the debugger, and that its output file can be written.",
  });
}
