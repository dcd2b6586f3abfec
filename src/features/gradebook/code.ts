// A student's code in the editor: where it failed, the teacher's comments, and the debugger.
import path from "node:path/posix";
import { Owner } from "../../base/disposable.ts";
import { UserError } from "../../base/errors.ts";
import {
  type GradedFile,
  gradedFileAt,
  ISOLATED_DEBUGGER,
} from "../../course/grading/code-folder.ts";
import type { TestOfStudent } from "../../course/grading/inspect.ts";
import type { Marks, TestMark } from "../../course/grading/marks.ts";
import { resultsIn } from "../../course/grading/service.ts";
import type { DapConnector } from "../../debug/dap/client.ts";
import type { DebugAdapter, DebugContext } from "../../debug/implementation.ts";
import type { LineDecoration } from "../documents/api.ts";
import type { Tab } from "../tabs/api.ts";
import type { Context } from "./context.ts";

const RUNNER = { cmd: ["false"], debugger: ISOLATED_DEBUGGER };
const TEST_VARIABLE = "TTY9_GRADED_TEST";

export function firstFailure({ tests }: Marks): TestMark | undefined {
  return tests.find(({ result }) => result && result.status !== "passed") ?? tests[0];
}

async function prepare({ workspace, target, stopOnEntry }: DebugContext): Promise<DebugAdapter> {
  const graded = gradedFileAt(target.program);
  if (!graded) throw new UserError("This debugger is only for code that the gradebook has opened.");
  const test = target.env[TEST_VARIABLE] ?? "";
  const { adapter, launch } = await (
    await resultsIn(workspace)
  ).prepareDebugging({ ...graded, test });
  const { overStdio } = await import("../../debug/dap/stdio.ts");
  // The program could take the adapter over, and its requests would run commands outside the sandbox.
  const connect: DapConnector = (handlers) =>
    overStdio(
      workspace,
      adapter,
    )({
      ...handlers,
      receive: (message) => void (message.type !== "request" && handlers.receive(message)),
    });
  return {
    adapter: connect,
    launch: { ...launch, stopOnEntry },
    notice: `${graded.student}'s program, isolated, with the input of ${test}.`,
  };
}

export class GradedCode {
  readonly #owner = new Owner();
  /** By the folder of each student's code: the test that it was opened for, and its line marks. */
  readonly #opened = new Map<string, { test?: string; marks: Owner }>();

  constructor(private readonly context: Context) {
    this.#owner.own(context.debugger.registerDebugger(ISOLATED_DEBUGGER, { prepare }));
  }

  dispose(): void {
    this.#owner.dispose();
  }

  /** Opens the file and line of the failure, or else the program's own file. */
  async open(wanted: TestOfStudent): Promise<string> {
    const { workspace, tabManager } = this.context;
    const results = await resultsIn(workspace);
    const [{ folder, files }, { tests }] = await Promise.all([
      results.openCode(wanted),
      results.marks(wanted.out, wanted.student),
    ]);
    const place = tests.find(({ test }) => test.name === wanted.test)?.result?.place;
    const file = path.join(folder, place?.file ?? files[0] ?? "");
    await this.#decorate(file, wanted.test);
    // A failed assertion is in the teacher's test, so the student's file opens beside it.
    if (place && files[0] && !files.includes(place.file)) {
      await tabManager.open({ path: path.join(folder, files[0]), readOnly: true });
    }
    const position = place && { line: place.line };
    await tabManager.open({ path: file, position, readOnly: true, focus: true });
    return file;
  }

  /** Every student's file has the same name, so a tab says whose it is. */
  async adopt(tab: Tab, { student, file }: GradedFile): Promise<void> {
    tab.title = `${student}: ${path.basename(file)}`;
    // The results may have gone since the tab was last open.
    await this.#decorate(tab.path ?? "").catch(() => {});
  }

  async debug(file: string, runName?: string): Promise<void> {
    const { test } = await this.#decorate(file);
    const options = { path: file, debug: true, env: { [TEST_VARIABLE]: test ?? "" } };
    await this.context.run.run(RUNNER, options, runName ?? "Graded Code");
  }

  async comment(): Promise<void> {
    const { workspace, textEditors, prompts } = this.context;
    const editor = textEditors.focused;
    const graded = gradedFileAt(editor?.tab.path);
    if (!editor || !graded) return;
    const { out, student, file } = graded;
    const { line } = editor.cursor;
    const code = editor.state.doc.line(line + 1).text;
    const results = await resultsIn(workspace);
    const { review } = await results.marks(out, student);
    const text = await prompts.askText({
      title: `Comment on Line ${line + 1}`,
      message: `For ${student}, about: ${code.trim()}`,
      value: review.comments.find((each) => each.file === file && each.line === line)?.text,
      append: true,
      action: "Save",
    });
    if (text === undefined) return;
    await results.review(out, student, { comment: { file, line, code, text: text.trim() } });
    await this.#decorate(editor.tab.path ?? "");
  }

  /** Marks the student's comments, and the failure of `chosen` or of the last test chosen. */
  async #decorate(file: string, chosen?: string): Promise<{ test?: string }> {
    const { workspace, textEditors } = this.context;
    const graded = gradedFileAt(file);
    if (!graded) return {};
    const folder = file.slice(0, -graded.file.length);
    const marks = await (await resultsIn(workspace)).marks(graded.out, graded.student);
    const earlier = this.#opened.get(folder);
    const test = chosen ?? earlier?.test ?? firstFailure(marks)?.test.name;
    const opened = { test, marks: this.#owner.own(new Owner()) };
    earlier?.marks.dispose();
    this.#opened.set(folder, opened);
    const mark = (place: { file: string; line: number }, decoration: LineDecoration): unknown =>
      opened.marks.own(textEditors.markLine(path.join(folder, place.file), place.line, decoration));

    const result = marks.tests.find((each) => each.test.name === test)?.result;
    if (result?.place) {
      const note = [{ text: `${result.name}: ${result.summary}`, look: "error" } as const];
      mark(result.place, { sign: { text: "✗", look: "error", column: 1 }, note });
    }
    for (const comment of marks.review.comments) {
      const note = [{ text: comment.text, look: "accent" } as const];
      mark(comment, { sign: { text: "#", look: "accent", lane: "comments" }, note, priority: 1 });
    }
    return opened;
  }
}
