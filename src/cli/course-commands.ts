// The commands that begin with `tty9 course`. Like the table that lists them, this loads at every start.
import { command, type CommandSpec } from "./grammar.ts";

const course = (): Promise<typeof import("./course.ts")> => import("./course.ts");

export const COURSE_COMMANDS: readonly CommandSpec[] = [
  command({
    name: "course new",
    operands: "COURSE",
    summary: "Make a course's folder, and your key",
    run: async ({ operands }) => (await course()).newCourse(operands),
  }),
  command({
    name: "course publish",
    operands: "COURSE ASSIGNMENT",
    summary: "Check an assignment and hand it out; again, correct it",
    options: {
      force: { summary: "Even with no tests, or a starter that looks like the solution" },
    },
    run: async ({ operands, options }) => (await course()).publish(operands, options),
  }),
  command({
    name: "course get",
    operands: "COURSE NAME [DIR]",
    summary: "Get your copy of an assignment; again, merge its corrections in",
    run: async ({ operands }) => (await course()).get(operands),
  }),
  command({
    name: "course submit",
    operands: "[DIR]",
    summary: "Hand your work in",
    options: { yes: { summary: "Ask nothing, even where late work would cost marks" } },
    run: async ({ operands, options }) => (await course()).submit(operands, options),
  }),
  command({
    name: "course status",
    operands: "[DIR]",
    summary: "Show deadlines, receipts and returned marks",
    run: async ({ operands }) => (await course()).status(operands),
  }),
  command({
    name: "course collect",
    operands: "COURSE NAME DIR",
    summary: "Write each student's work to DIR/LOGIN, ready for tty9 grade",
    options: { "on-time": { summary: "Prefer an attempt that was on time to a later one" } },
    run: async ({ operands, options }) => (await course()).collect(operands, options["on-time"]),
  }),
  command({
    name: "course return",
    operands: "COURSE NAME RESULTS",
    summary: "Give each student their own marks and comments",
    run: async ({ operands }) => (await course()).returnMarks(operands),
  }),
  command({
    name: "course live",
    operands: "COURSE",
    summary: "Show who is asking for help, and join them",
    options: {
      "ssh-command": { value: "COMMAND", summary: "Run this in place of ssh, for other hosts" },
    },
    async run({ operands: [folder = ""], options }) {
      (await import("../terminal/require-terminal.ts")).requireTerminal();
      return (await import("../share/help/live.ts")).live(folder, options["ssh-command"]);
    },
  }),
  command({
    name: "course extend",
    operands: "COURSE NAME LOGIN DATE…",
    summary: "Give one student a later deadline, or none to withdraw it",
    run: async ({ operands }) => (await course()).extend(operands),
  }),
  command({
    name: "course join",
    operands: "COURSE",
    summary: "Offer to join a course's staff",
    run: async ({ operands }) => (await course()).join(operands),
  }),
  command({
    name: "course staff",
    operands: "COURSE",
    summary: "List or change a course's staff",
    options: {
      add: { value: "LOGIN", multiple: true, summary: "Add one who has run tty9 course join" },
      remove: {
        value: "LOGIN",
        multiple: true,
        summary: "Remove one, and change the course's key",
      },
    },
    run: async ({ operands, options }) => (await course()).staff(operands, options),
  }),
  command({
    name: "course backup",
    operands: "COURSE FILE",
    summary: "Copy a course's key to a file",
    run: async ({ operands }) => (await course()).backup(operands),
  }),
  command({
    name: "course restore",
    operands: "FILE",
    summary: "Take a course's key from a backup",
    run: async ({ operands }) => (await course()).restore(operands),
  }),
];
