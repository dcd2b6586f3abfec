// Explains what mpi-runtime.ts and the task's script recorded.
import type { Workspace } from "../../workspace/workspace.ts";
import type { BuiltProgram } from "../c/request.ts";
import { userFrames } from "../diagnostics/faults/problems.ts";
import type { FaultRecord } from "../diagnostics/faults/records.ts";
import type { ReportFile } from "../diagnostics/faults/report-file.ts";
import { SourceFiles } from "../diagnostics/source-files.ts";
import type { Problem } from "../problem.ts";

type Wording = Pick<Problem, "message" | "explanation">;

/** By MPI's error class. */
function causeOf(record: FaultRecord): string | undefined {
  const size = Number(record.text("size"));
  const ranks = `This communicator has ${size === 1 ? "only rank 0" : `the ranks 0 to ${size - 1}`}.`;
  const causes: Record<string, string> = {
    RANK: `The call names a process that does not exist. ${ranks}`,
    ROOT: `The root is a process that does not exist. ${ranks}`,
    TRUNCATE: "The message is longer than the receiver's count. Compare the counts and the types.",
    TAG: "A tag must not be negative, and only a receiver may give MPI_ANY_TAG.",
    COUNT: "A count must not be negative.",
    TYPE: "The datatype is not valid. One that you make needs MPI_Type_commit before it is used.",
    BUFFER: "A buffer is NULL, or the same one is given to send and to receive. See MPI_IN_PLACE.",
    COMM: "The communicator is not valid: it was freed, never set, or is MPI_COMM_NULL.",
    OP: "The operation is not valid, or does not apply to this datatype.",
  };
  return causes[record.text("class") ?? ""];
}

function wordingOf(record: FaultRecord): Wording | undefined {
  const rank = `rank ${record.text("rank")}`;
  switch (record.kind) {
    case "error": {
      const said = record.text("said")?.trim();
      return { message: `An MPI call failed in ${rank}: ${said}`, explanation: causeOf(record) };
    }
    case "abort":
      return { message: `MPI_Abort was called in ${rank}, with the code ${record.text("code")}` };
    case "unfinalized":
      return {
        message: `The program ended in ${rank} without MPI_Finalize`,
        explanation:
          "Every process must call MPI_Finalize before it returns or exits, or the others may be ended mid-way. To stop them all after an error, call MPI_Abort.",
      };
    default:
      return undefined;
  }
}

/** Only the first failure: the others mostly follow from it, or repeat it in each process. */
export async function mpiProblems(
  workspace: Workspace,
  report: ReportFile,
  built: BuiltProgram,
  cwd: string,
): Promise<Problem[]> {
  const first = report.records.find(({ kind }) => kind !== "started");
  const wording = first && wordingOf(first);
  if (!wording) return [];
  const stack = first.texts("frame").flatMap(report.framesAt);
  const [top, ...callers] = await userFrames(stack, new SourceFiles(workspace, cwd, built.sources));
  const related = callers.slice(0, 3).map(({ functionName, place }) => ({
    label: `called from ${functionName}`,
    place,
  }));
  return [{ severity: "error", phase: "run", ...wording, place: top?.place, related }];
}
