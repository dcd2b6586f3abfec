// Where the remote end has no tty9 that fits, offers to copy this one there.
import { reasonFor, UserError } from "../../base/errors.ts";
import { type CopyPlan, planCopy } from "../../workspace/ssh/copy.ts";
import type { UnfitError } from "../../workspace/ssh/errors.ts";
import { VERSION } from "../../workspace/ssh/handshake.ts";
import type { Prompts } from "../prompts/api.ts";

export const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0);

/** Gives the copy to make, or nothing to go on with the tty9 that is there. */
export async function offerCopy(
  fault: UnfitError,
  prompts: Prompts,
): Promise<CopyPlan | undefined> {
  const { host, usableVersion } = fault;
  let plan: CopyPlan;
  try {
    plan = await planCopy(fault.machine);
  } catch (cause) {
    if (usableVersion) return undefined;
    throw new UserError(`${fault.message} This tty9 cannot be copied there: ${reasonFor(cause)}.`, {
      hint: `Install tty9 ${VERSION} there, or give its path with --remote-command.`,
    });
  }
  const answer = await prompts.ask({
    title: `Copy tty9 to ${host}?`,
    message: `${fault.message}\n\nThis one (${VERSION}) can go there with its own Node. It takes ${megabytes(plan.bytes)} MB in ~/.local/share/tty9, and replaces any earlier copy.`,
    answers: usableVersion ? ["Copy", `Use ${usableVersion}`] : ["Copy", "Cancel"],
  });
  if (answer === "Copy") return plan;
  if (usableVersion) return undefined;
  throw fault;
}
