// GitHub Classroom's tests: autograding.json, or the steps of its newer workflow.
import { messageOf } from "../../../base/errors.ts";
import { ifString, recordAt, valueAt } from "../../../base/values.ts";
import { Field } from "../../fields.ts";
import type { ClassroomRules } from "../types.ts";
import { readYaml, type Search } from "./format.ts";

const CONFIGURATION = ".github/classroom/autograding.json";
const WORKFLOW = ".github/workflows/classroom.yml";
const GRADER = /^(?:classroom-resources|education)\/autograding-(\w+)-grader\b/;
const USES_SUDO = /(^|[\s;&|(])sudo\s/;
/** A setup mostly needs root to install what a lab machine has already. */
const WITHOUT_SUDO = "sudo() { :; }; ";

/** Build tools run under these too, and GitHub's machines have room for them. */
const RUNNER_LIMITS = { memoryMB: 4096, outputKB: 16_384, processes: 1024, diskMB: 1024 };

interface Step {
  readonly name: string;
  readonly line: number;
  readonly setup?: string;
  readonly run: string;
  readonly input: string;
  /** Missing where only the exit code counts. */
  readonly output?: string;
  readonly method: ClassroomRules["method"];
  readonly minutes: number;
  readonly points?: number;
  readonly unsupported?: string;
}

function stepIn(test: Field): Step {
  const text = (key: string): string => test.at(key).given?.text() ?? "";
  // Classroom's own editor has written numbers as text.
  const number = (key: string): number | undefined => {
    const field = test.at(key);
    return typeof field.value === "string"
      ? Number(field.value) || undefined
      : field.given?.number(0, 1e6);
  };
  const method = test.at("comparison").value;
  return {
    name: text("name"),
    line: test.line,
    setup: text("setup"),
    run: text("run"),
    input: text("input"),
    output: text("output") || text("input") ? text("output") : undefined,
    method: method === "exact" || method === "regex" ? method : "included",
    minutes: number("timeout") || 1,
    points: number("points"),
  };
}

function stepsInWorkflow(workflow: unknown, source: string): Step[] {
  const steps = Object.values(recordAt(workflow, "jobs")).flatMap(
    (job) => valueAt(job, ["steps"]) as unknown[],
  );
  const lines = source
    .split("\n")
    .flatMap((line, at) => (/^[^#]*uses:.*autograding-\w+-grader\b/.test(line) ? at + 1 : []));
  const graders = steps.flatMap((step) => {
    const [, grader] = GRADER.exec(ifString(valueAt(step, ["uses"])) ?? "") ?? [];
    return grader ? [{ grader, step }] : [];
  });
  return graders.map(({ grader, step }, at): Step => {
    const text = (key: string): string => ifString(valueAt(step, ["with", key]))?.trim() ?? "";
    const method = text("comparison-method");
    let unsupported = /^(io|command)$/.test(grader)
      ? undefined
      : `It needs Classroom's ${grader} grader`;
    if (JSON.stringify(valueAt(step, ["with"]) ?? "").includes("${{")) {
      unsupported = "It uses an expression of GitHub Actions";
    }
    return {
      name: text("test-name") || (ifString(valueAt(step, ["name"])) ?? ""),
      line: lines[at] ?? 1,
      setup: text("setup-command"),
      run: text("command"),
      input: text("input"),
      output: grader === "io" ? text("expected-output") : undefined,
      method: method === "exact" || method === "regex" ? method : "included",
      minutes: Number(text("timeout")) || 10,
      points: parseInt(text("max-score")) || undefined,
      unsupported,
    };
  });
}

function faultIn({ run, output = "", method }: Step): string | undefined {
  if (!run.trim()) return "It has no command to run";
  if (USES_SUDO.test(run)) return "Its command needs sudo";
  try {
    if (method === "regex") new RegExp(output);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

export async function findClassroom(search: Search): Promise<void> {
  const { files, assignment, drafts, notes, publicFiles } = search;
  const name = (await files.has(CONFIGURATION)) ? CONFIGURATION : WORKFLOW;
  if (!(await files.has(name))) return;
  const [file, text] = [files.pathOf(name), await files.exactText(name)];
  const steps =
    name === CONFIGURATION
      ? Field.parse(text, file).at("tests").items().map(stepIn)
      : stepsInWorkflow(await readYaml(files, name), text);
  if (name === WORKFLOW && steps.length > 0 && /^\s*(- )?run:/m.test(text)) {
    notes.push(`Of the steps in ${name}, only the graders' are run.`);
  }
  if (name === WORKFLOW && steps.length > 0) publicFiles.add(name);
  const isScored = steps.some(({ points }) => points);
  steps.forEach((step, at) => {
    const { setup = "", output } = step;
    const needsRoot = USES_SUDO.test(setup);
    if (needsRoot) {
      notes.push(
        `The sudo commands in ${name} are left out: what they install must be here already.`,
      );
    }
    const seconds = Math.min(step.minutes * 60, 86_400);
    drafts.push({
      name: step.name.trim() || `test ${at + 1}`,
      format: "classroom",
      place: { path: file, line: step.line - 1 },
      hidden: false,
      points: isScored ? (step.points ?? 0) : undefined,
      target: { key: "classroom", kind: "none" },
      setup: setup.trim() ? ["sh", "-c", (needsRoot ? WITHOUT_SUDO : "") + setup] : undefined,
      command: ["sh", "-c", step.run],
      args: [],
      input: Buffer.from(step.input),
      expected: {
        rules: { kind: "classroom", method: step.method },
        stdout: output === undefined ? output : Buffer.from(output),
        code: 0,
      },
      limits: { ...(!assignment && RUNNER_LIMITS), seconds, realSeconds: seconds },
      followsEarlier: true,
      unsupported: step.unsupported ?? faultIn(step),
    });
  });
}
