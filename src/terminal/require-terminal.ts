import { isatty, type ReadStream } from "node:tty";
import { UserError } from "../base/errors.ts";

/** `keyboard` stands in for standard input. */
export function requireTerminal(keyboard?: ReadStream): void {
  const hasKeys = keyboard !== undefined || isatty(0);
  if (!hasKeys || !isatty(1)) {
    throw new UserError(`A terminal is needed, and ${hasKeys ? "output" : "input"} is not one.`, {
      hint: 'Over SSH, use "ssh -t". In a script, use "tty9 run FILE".',
    });
  }
  if (process.env.TERM === "dumb") {
    throw new UserError("This terminal cannot move its cursor: TERM is set to dumb.", {
      hint: "Use another terminal, or set TERM=xterm if this one can.",
    });
  }
}
