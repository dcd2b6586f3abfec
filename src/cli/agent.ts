import { UserError } from "../base/errors.ts";
import type { AgentServices, Workspace } from "../workspace/workspace.ts";

/** `tty9 --agent [ROLE]`: the processes that tty9 starts for itself: here, over ssh or in a job. */
export async function agent([role = "relay", argument = ""]: string[]): Promise<number> {
  switch (role) {
    case "relay":
      await (await import("../workspace/ssh/relay.ts")).relay();
      break;
    case "serve":
      await (await import("../workspace/ssh/agent.ts")).runAgent(servicesIn);
      break;
    case "plugins":
      await (await import("../workspace/plugins/host.ts")).hostPlugins(argument);
      break;
    case "grade":
      return (await import("../course/slurm/task.ts")).runTask(argument);
    case "grade-batch":
      return (await import("../course/grading/workers.ts")).serveBatch();
    case "askpass":
      return (await import("../workspace/ssh/askpass.ts")).askpass(argument);
    default:
      throw new UserError("--agent is for tty9's own use.", { hint: "See tty9 --help." });
  }
  // An open input, or a server that a plugin left, would keep the process for ever.
  process.exit(0);
}

function servicesIn(workspace: Workspace): AgentServices {
  return {
    build: async (...args) => (await import("../run/c/index.ts")).serveBuild(workspace, ...args),
    listTests: async (folder) =>
      (await import("../course/tests/run.ts")).listTests(workspace, folder),
    planDebug: async (...args) =>
      (await import("../course/tests/debug.ts")).planDebug(workspace, ...args),
    runTests: async (...args) =>
      (await import("../course/tests/run.ts")).serveTests(workspace, ...args),
    results: async () => (await import("../course/grading/service.ts")).serveResults(workspace),
    exchange: async (...args) =>
      (await import("../course/exchange/index.ts")).serveStep(workspace, ...args),
    buildAhead: async (...args) =>
      (await import("../run/c/ahead.ts")).serveBuildAhead(workspace, ...args),
    language: async (...args) =>
      (await import("../language/queries.ts")).serveQuery(workspace, ...args),
    gdb: async (deliver) => (await import("../debug/remote-gdb.ts")).serveGdb(workspace, deliver),
  };
}
