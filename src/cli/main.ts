import { describeError } from "../base/errors.ts";
import { printable } from "../base/graphemes.ts";

async function main(words: string[]): Promise<number> {
  const { runCommandLine } = await import("./command-line.ts");
  return runCommandLine(words);
}

main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    console.error(`tty9: ${printable(describeError(error))}`);
    process.exitCode = 1;
  },
);
