import { existsSync } from "node:fs";
import { describeError } from "../base/errors.ts";
import { printable } from "../base/graphemes.ts";
import { SESSION_FLAG, type Launch } from "../session/connect.ts";
import { COMMANDS } from "./commands.ts";
import { findCommand, parseInvocation } from "./grammar.ts";

async function main(words: string[]): Promise<number> {
  const [first = "", launch = ""] = words;
  if (first === SESSION_FLAG) {
    const { serveSession } = await import("../session/main.ts");
    await serveSession(JSON.parse(launch) as Launch);
    return 0;
  }
  if (first === "--agent") return (await import("./agent.ts")).agent(words.slice(1));
  // Before anything else: until now, every account can read the code in the process list.
  if (first === "join") process.title = "tty9 join";
  if (process.env.SSH_CONNECTION) await (await import("./ssh-command.ts")).completeLogin();

  const [spec, args] = findCommand(COMMANDS, first === "help" ? words.slice(1) : words);
  const own = args.slice(0, args.includes("--") ? args.indexOf("--") : undefined);
  const wantsHelp =
    first === "help" || own.includes("--help") || (spec.name !== "" && own.at(-1) === "help");
  if (!spec.name && args[0] === "course" && (wantsHelp || !existsSync("course"))) {
    return (await import("./help.ts")).helpForGroup(COMMANDS, args, wantsHelp);
  }
  if (!wantsHelp && !own.includes("--version")) return spec.run(parseInvocation(spec, args));
  const { help, version } = await import("./help.ts");
  console.log(wantsHelp ? help(COMMANDS, spec) : version());
  return 0;
}

main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    process.stderr.write(`tty9: ${printable(describeError(error))}\n`);
    process.exitCode = 1;
  },
);
