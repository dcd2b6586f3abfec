// Makes a teacher's folder from one of the examples, so that it can be published as it is.
import path from "node:path";
import { Label } from "../../../widgets/label.ts";
import { ignoreMissing, reasonFor, UserError } from "../../base/errors.ts";
import { packageFolder } from "../../base/folders.ts";
import { parseDue } from "../../course/due.ts";
import { ASSIGNMENT_FILE, parseAssignment } from "../../course/assignment.ts";
import { isAssignmentName } from "../../course/exchange/names.ts";
import type { FileSystem } from "../../workspace/workspace.ts";
import type { CourseContext } from "./context.ts";
import { Answers, remember, textField } from "./fields.ts";
import { WIDTH } from "./step-dialog.ts";

const EXAMPLES = [
  { value: "double", caption: "C: input and output" },
  { value: "search-tree", caption: "C: a data structure, with test programs" },
  { value: "word-count", caption: "Python: input and output" },
];

export function newAssignment(context: CourseContext): void {
  const { dialogs, workspace, machine, tabManager, notify } = context;
  const { fs } = workspace;
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const wizard = dialogs.createWizard({ title: "New Assignment", allowClose: true, width: WIDTH });
  const basics = dialogs.createForm([
    textField("folder", "Folder", { message: "such as lab1", validate: checkName }),
    textField("title", "Title", { required: false, message: "the folder's name" }),
    { type: "dropdown", name: "example", title: "Start from", items: EXAMPLES },
  ]);
  const dates = dialogs.createForm([
    textField("due", "Due", { required: false, message: "such as 2030-03-01 23:59" }),
    textField("zone", "Time zone", { defaultValue: zone }),
    {
      type: "spinner",
      name: "percent",
      title: "% off a day late",
      defaultValue: 10,
      min: 0,
      max: 100,
    },
  ]);
  const summary = new Label();
  const [first, second, last] = [
    wizard.addPage("basics"),
    wizard.addPage("deadline"),
    wizard.addPage("summary"),
  ];
  first.content.add(basics);
  second.content.setChildren([new Label("Leave Due empty for no deadline."), dates]);
  last.content.add(summary);

  const [answers, when] = [new Answers(context, basics), new Answers(context, dates)];
  const folder = (): string => answers.path("folder");
  let files = new Map<string, Buffer>();

  async function refuseOverwrite(): Promise<void> {
    if (!(await fs.readdir(folder()).catch(ignoreMissing))?.length) return;
    throw new UserError(`${folder()} is not empty.`, { hint: "Choose another folder." });
  }

  function settingsFrom(example: string): string {
    const day = when.text("due");
    const due = day && `${/^\S{10}$/.test(day) ? `${day} 23:59` : day} ${when.text("zone")}`;
    if (due) parseDue(due);
    const percentPerDay = Number(dates.toJson().percent);
    const settings = {
      ...(JSON.parse(example) as object),
      title: answers.text("title") || path.basename(folder()),
      ...(due && { due, late: { percentPerDay } }),
    };
    const text = `${JSON.stringify(settings, null, 2)}\n`;
    parseAssignment(text, ASSIGNMENT_FILE);
    return text;
  }

  first.check = refuseOverwrite;
  second.check = async () => {
    const example = path.join(packageFolder, "examples/assignments", answers.text("example"));
    files = new Map(await readTree(machine.fs, example));
    files.set(ASSIGNMENT_FILE, Buffer.from(settingsFrom(String(files.get(ASSIGNMENT_FILE)))));
    summary.text = `Finish makes ${folder()}, which only you can read:\n\n${LAYOUT}`;
  };
  last.check = async () => {
    await refuseOverwrite();
    try {
      await fs.mkdir(folder());
      await fs.chmod(folder(), 0o700);
      const write = async ([name, bytes]: [string, Buffer]): Promise<void> => {
        await fs.mkdir(path.dirname(path.join(folder(), name)));
        await fs.writeFile(path.join(folder(), name), bytes);
      };
      await Promise.all(Array.from(files, write));
    } catch (cause) {
      throw new UserError(`Could not make ${folder()}: ${reasonFor(cause)}.`, { cause });
    }
  };

  wizard.on("next", ({ activePage }) => {
    if (activePage === first) return second;
    wizard.showButtons({ next: false, finish: true });
    return last;
  });
  wizard.on("finish", async () => {
    remember(context, { name: path.basename(folder()) });
    await tabManager.openFile(path.join(folder(), ASSIGNMENT_FILE));
    notify.info(
      "Make it your own. Run Tests tries the solution, and Publish Assignment hands it out.",
    );
  });
  wizard.on("hide", () => wizard.dispose());
  wizard.startPage = first;
  wizard.showButtons({ cancel: true });
  wizard.show();
}

const LAYOUT = `  assignment.json  the title, the files to hand in, the deadline
  README.md        the task
  starter/         what students get
  solution/        never handed out
  tests/           handed out
  hidden/          tests that are never handed out`;

function checkName(folder: unknown): string | undefined {
  return isAssignmentName(path.basename(String(folder).trim()))
    ? undefined
    : "Students type this name. Use letters, digits, - and _.";
}

async function readTree(fs: FileSystem, top: string, below = ""): Promise<[string, Buffer][]> {
  const files: [string, Buffer][] = [];
  for (const entry of await fs.readdir(path.join(top, below))) {
    const name = path.join(below, entry.name);
    if (entry.kind === "folder") files.push(...(await readTree(fs, top, name)));
    else files.push([name, await fs.readFile(path.join(top, name))]);
  }
  return files;
}
