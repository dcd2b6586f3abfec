// What Slurm's commands say, in plain words. squeue(1) lists the reasons for which a job waits.

const NEVER = "It cannot start until that changes";

const REASONS: readonly (readonly [RegExp, string])[] = [
  [/^Priority$/, "other jobs are ahead of it"],
  [/^Resources$/, "it is next, and waits for enough processors or memory to be free"],
  [/^PartitionNodeLimit$/, `it asks for more or fewer nodes than its partition allows. ${NEVER}`],
  [/^PartitionTimeLimit$/, `it asks for more time than its partition allows. ${NEVER}`],
  [/^(PartitionConfig|BadConstraints)$/, `its partition has nothing that fits it. ${NEVER}`],
  [/^Partition(Down|Inactive)$/, "its partition is closed"],
  [/^(ReqNodeNotAvail|NodeDown|Nodes.required)/, "the nodes that it needs are down or reserved"],
  [/^JobHeldUser$/, "it is held. scontrol release lets it go on"],
  [/^JobHeldAdmin$/, "an administrator holds it"],
  [/requeued.held/, "it failed to start, and is held. scontrol release tries again"],
  [/^JobArrayTaskLimit$/, "as many of its tasks are running as it may have"],
  [/^(QOS|Assoc)\w*PerJob/, `it asks for more than your account allows one job. ${NEVER}`],
  [/^Invalid(Account|QOS)$/, `its account or quality of service is not valid. ${NEVER}`],
  [/^(QOS|Assoc)/, "you or your group are using all that the cluster allows you"],
  [/^BeginTime$/, "its time to start has not come"],
  [/^Dependency/, "it depends on another job"],
  [/^Reservation$/, "its reservation has not begun"],
  [/^Licenses$/, "it waits for a licence"],
];

/** A clause. Nothing while the scheduler has not yet looked at the job. */
export function describeReason(reason: string): string | undefined {
  if (reason === "None" || reason === "") return undefined;
  const known = REASONS.find(([pattern]) => pattern.test(reason))?.[1];
  return known ? known.replace(/(?=\. |$)/, () => ` (${reason})`) : `Slurm's reason is ${reason}`;
}

const REFUSALS: readonly (readonly [RegExp, string])[] = [
  [
    /Could not establish a configuration source|Unable to process configuration file/,
    "Slurm is installed here, but this machine belongs to no cluster. Log in to the cluster's login node.",
  ],
  [
    /Unable to contact slurm controller|Socket timed out on send\/recv/,
    "Slurm's controller does not answer. Try again later, or ask your administrator.",
  ],
  [
    /Munge encode failed|Protocol authentication error/,
    "Slurm could not prove who you are. Ask your administrator whether munge is running.",
  ],
  [
    /[Ii]nvalid partition|No partition specified/,
    "The job needs a partition that exists. sinfo lists them: add --partition=NAME to FLAGS.",
  ],
  [
    /Invalid account|Invalid qos/,
    "The cluster wants an account or a QOS of yours: add --account=NAME or --qos=NAME to FLAGS.",
  ],
  [
    /[Tt]ime limit (is invalid|specification required)/,
    "The cluster wants a time limit that it allows: add --time=MINUTES to FLAGS.",
  ],
  [
    /More processors requested|node configuration is not available|Node count specification invalid|Memory specification can not/,
    "The job asks for more than the cluster's nodes have. sinfo -N -l lists what they have.",
  ],
  [
    /violates accounting\/QOS policy/,
    "The job is past a limit of your account: on its size, its time or the number of your jobs.",
  ],
  [
    /Invalid MPI type/,
    "This Slurm cannot start MPI that way. srun --mpi=list names the others: add one to FLAGS.",
  ],
  [/DUE TO TIME LIMIT/, "The job reached its time limit. For more, add --time=MINUTES to FLAGS."],
  [
    /oom[-_]kill|Exceeded job memory/,
    "The job ran out of memory. For more, add --mem=2G to FLAGS.",
  ],
  [/DUE TO (NODE FAILURE|PREEMPTION)/, "The cluster took the job's node away. Run it again."],
  [/allocation \d+ has been revoked|Job has been cancelled/, "The job was cancelled."],
];

/** Why Slurm refused or ended a job, from what it printed. `variable` holds the user's flags. */
export function explainSlurm(output: string, variable: string): string | undefined {
  const said = output.match(
    /\b(srun|sbatch|squeue|scontrol|slurmstepd[\w-]*|slurm_\w+ error): .*/g,
  );
  const text = said?.join("\n") ?? "";
  return REFUSALS.find(([pattern]) => pattern.test(text))?.[1].replace("FLAGS", variable);
}
