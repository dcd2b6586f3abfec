// Every command and option of `tty9`. The parser and the help both work from this table.
import { UserError } from "../base/errors.ts";
import { COURSE_COMMANDS } from "./course-commands.ts";
import { command, type CommandSpec } from "./grammar.ts";

export const COMMANDS: readonly CommandSpec[] = [
  command({
    name: "",
    operands: "[DIR] [[+LINE] FILE…]",
    summary: "Open a workspace, or return to its session",
    options: {
      "new-window": { summary: "Open a second window on the running session" },
      wait: { summary: "Return when the files' tabs close, as $EDITOR must" },
      plugin: { value: "PATH", multiple: true, summary: "Load a plugin file or folder" },
      "safe-mode": { summary: "Load no plugins but the built-in ones" },
      "ssh-command": { value: "COMMAND", summary: "Run this in place of ssh" },
      "remote-command": { value: "COMMAND", summary: "Run this as tty9 on the remote host" },
    },
    run: async ({ operands, options }) =>
      (await import("./open.ts")).open({
        paths: operands,
        newWindow: options["new-window"],
        wait: options.wait,
        plugins: options.plugin,
        safeMode: options["safe-mode"],
        sshCommand: options["ssh-command"],
        remoteCommand: options["remote-command"],
      }),
  }),
  command({
    name: "ls",
    summary: "List your sessions",
    run: async () => (await import("./ls.ts")).ls(),
  }),
  command({
    name: "kill",
    operands: "[DIR]",
    summary: "End a session; its unsaved edits come back at the next start",
    options: { force: { summary: "End it even if its unsaved edits cannot be stored" } },
    run: async ({ operands: [dir], options }) => (await import("./kill.ts")).kill(dir, options),
  }),
  command({
    name: "run",
    operands: "FILE",
    rest: "ARGS…",
    summary: "Build and run a file with no UI",
    options: { runner: { value: "NAME", summary: "The runner's name" } },
    run: async ({ operands: [file = ""], options: { runner }, rest: args }) =>
      (await import("./run.ts")).run({ file, runner, args }),
  }),
  command({
    name: "test",
    operands: "[DIR]",
    summary: "Run a folder's tests",
    options: {
      only: { value: "NAME", multiple: true, summary: "Run this test, folder of tests or glob" },
      json: { summary: "Print the results as JSON" },
    },
    run: async ({ operands: [dir], options }) =>
      (await import("./test.ts")).test({ dir, ...options }),
  }),
  command({
    name: "runners",
    summary: "List the runners",
    run: async () => (await import("./runners.ts")).listRunners(),
  }),
  command({
    name: "runners check",
    operands: "PATH…",
    summary: "Parse runner files without running them",
    run: async ({ operands }) => (await import("./runners.ts")).checkRunners(operands),
  }),
  ...COURSE_COMMANDS,
  command({
    name: "plugin new",
    operands: "NAME",
    summary: "Write a plugin in TypeScript, to start from",
    run: async ({ operands: [name = ""] }) => (await import("./new-plugin.ts")).newPlugin(name),
  }),
  command({
    name: "grade",
    operands: "ASSIGNMENT SUBMISSIONS",
    summary: "Test a class's work in isolation, and write the marks",
    options: {
      out: { value: "DIR", summary: "The folder for the results; required" },
      jobs: { value: "N", summary: "Grade this many at once, and not one for each core" },
      force: { summary: "Grade again what has not changed" },
      "show-hidden": { summary: "Tell students how hidden tests failed" },
      expose: { value: "DIR", multiple: true, summary: "Let programs read this folder too" },
      unisolated: { summary: "Run students' programs as you, with all your files" },
      json: { summary: "Report progress as lines of JSON" },
      slurm: { summary: "Grade on a Slurm cluster, as a job array" },
    },
    run: async ({ operands: [assignment = "", submissions = ""], options }) =>
      (await (options.slurm ? import("./grade-slurm.ts") : import("./grade.ts"))).gradeCommand({
        ...options,
        assignment,
        submissions,
        isolate: !options.unisolated,
        showHidden: options["show-hidden"],
      }),
  }),
  command({
    name: "share",
    operands: "[DIR]",
    summary: "Let others on this machine watch a running session",
    options: {
      allow: { value: "NAME", multiple: true, summary: "Admit only these accounts and @groups" },
      stop: { summary: "Stop sharing" },
    },
    async run({ operands: [dir], options: { allow, stop } }) {
      if (allow && stop) throw new UserError("Give --stop or --allow, not both.");
      return (await import("./share.ts")).share({ dir, allow, stop });
    },
  }),
  command({
    name: "join",
    operands: "[CODE…]",
    summary: "Follow a shared session; without a code, it asks for one",
    options: {
      "ssh-command": { value: "COMMAND", summary: "Run this in place of ssh, for CODE@HOST" },
      relay: {},
    },
    run: async ({ operands, options }) =>
      options.relay
        ? (await import("../share/relay.ts")).serveRelay()
        : (await import("./join.ts")).join(operands, options["ssh-command"]),
  }),
  command({
    name: "dap",
    summary: "Serve the gdb adapter on stdio",
    options: { terminal: { value: "SOCKET" } },
    run: async ({ options: { terminal } }) =>
      terminal
        ? (await import("./dap-terminal.ts")).dapTerminal(terminal)
        : (await import("./dap.ts")).dap(),
  }),
  command({
    name: "doctor",
    summary: "Check this machine and terminal",
    run: async () => (await import("./doctor/index.ts")).doctor(),
  }),
  command({
    name: "self archive",
    operands: "[PATH]",
    summary: "Pack this tty9 with its Node, to run from any folder",
    run: async ({ operands: [file] }) => (await import("./self.ts")).archive(file),
  }),
  command({
    name: "self completion",
    operands: "SHELL",
    summary: "Print the completion script for bash, zsh or fish",
    run: async ({ operands: [shell = ""] }) => (await import("./self.ts")).completion(shell),
  }),
  command({
    name: "self licenses",
    summary: "List the packages in this tty9, with versions and licences",
    options: { json: { summary: "Print them in CycloneDX's format" } },
    run: async ({ options }) => (await import("./self.ts")).licenses(options),
  }),
];
