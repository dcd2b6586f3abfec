import { UserError } from "../../base/errors.ts";
import { wordsOf } from "../c/toolchain.ts";
import { DEFAULT_RANKS, type Launcher, type LaunchRequest } from "./launcher.ts";
import { findMpiexec } from "./mpi.ts";

/** Open MPI refuses more processes than cores. These are for its versions 4 and 5. */
const OVERSUBSCRIBE = {
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
};

const SIGPIPE = 128 + 13;

export async function mpiexec(request: LaunchRequest): Promise<Launcher> {
  const { tools, mpi, ranks = DEFAULT_RANKS } = request;
  const flags = wordsOf(tools.env.MPIEXEC_FLAGS);
  if (flags.some((flag) => /^--?np?$/.test(flag))) {
    throw new UserError("MPIEXEC_FLAGS gives a number of processes.", { hint: "Set NP instead." });
  }
  const program = await findMpiexec(tools, mpi);
  request.notify(`Running ${ranks} process${ranks === 1 ? "" : "es"}. NP sets how many.`);
  return {
    words: [program, "-n", String(ranks), ...flags],
    env: OVERSUBSCRIBE,
    // MPICH's mpiexec dies of input that is not read at once. Only a local process can inherit ours.
    bypassesInput: mpi?.family === "mpich" && flags.length === 0 && !tools.env.SLURM_JOB_ID,
    ranks,
    remedy: `${program} may belong to another MPI than the program. Name the right one in MPIEXEC.`,
    explain: (code, tail) =>
      code === SIGPIPE || tail.includes("reading stdin too slowly")
        ? "mpiexec lost a pipe. It may be unable to pass on so much input: have the program open the file itself."
        : undefined,
  };
}
