// Opens a workspace over ssh, with ssh's questions as dialogs. It runs before any plugin.
import path from "node:path";
import type { SshQuestion } from "../../workspace/ssh/askpass.ts";
import type { SshCommands } from "../../workspace/ssh/command.ts";
import { UnfitError } from "../../workspace/ssh/errors.ts";
import { VERSION } from "../../workspace/ssh/handshake.ts";
import { openSshWorkspace } from "../../workspace/ssh/index.ts";
import type { SshOptions } from "../../workspace/ssh/link.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Prompts } from "../prompts/api.ts";

/** Says what is going on, and has Cancel. Dialogs come one at a time, so it makes way for others. */
class Progress {
  readonly cancelled = new AbortController();
  #shown: AbortController | undefined;
  #ended = false;

  constructor(
    private readonly prompts: Prompts,
    private message: string,
  ) {}

  show(message = this.message): void {
    if (this.#ended || (this.#shown && message === this.message)) return;
    this.#hide();
    this.message = message;
    const { signal } = (this.#shown = new AbortController());
    void this.prompts
      .ask({ title: "Connecting", message, answers: ["Cancel"] }, signal)
      .then(() => signal.aborted || this.cancelled.abort());
  }

  makeWayFor<T>(dialog: () => Promise<T>): Promise<T> {
    this.#hide();
    return dialog().finally(() => this.show());
  }

  end(): void {
    this.#ended = true;
    this.#hide();
  }

  #hide(): void {
    this.#shown?.abort();
    this.#shown = undefined;
  }
}

export async function logIn(
  location: string,
  commands: SshCommands,
  prompts: Prompts,
  { fs, info }: Workspace,
): Promise<Workspace> {
  const progress = new Progress(prompts, location);
  const { signal } = progress.cancelled;
  const ask: SshOptions["ask"] = (question) =>
    progress.makeWayFor(() => showQuestion(question, prompts));
  const open = (first: SshOptions["first"]): Promise<Workspace> =>
    openSshWorkspace(location, { ...commands, ask, first }, signal);
  // An empty file stands for each pair of versions that the user has chosen to use together.
  const choices = path.join(info.stateFolder, "remote-versions");
  const choiceFile = (host: string, version: string): string =>
    path.join(choices, encodeURIComponent(`v1 ${host} ${VERSION} ${version}`));

  progress.show();
  try {
    return await open({
      accepts: (host, version) => fs.stat(choiceFile(host, version)).then(Boolean, () => false),
    });
  } catch (fault) {
    if (!(fault instanceof UnfitError)) throw fault;
    const { offerCopy, megabytes } = await import("./offer-copy.ts");
    const plan = await progress.makeWayFor(() => offerCopy(fault, prompts));
    if (!plan) {
      const file = choiceFile(fault.host, fault.usableVersion ?? "");
      await fs
        .mkdir(choices)
        .then(() => fs.writeFile(file, ""))
        .catch(() => {});
      return await open({});
    }
    progress.show("Packing tty9…");
    const onProgress = (done: number, total: number): void =>
      progress.show(
        `Copying tty9 to ${fault.host}: ${Math.floor((100 * done) / total)}% of ${megabytes(total)} MB`,
      );
    return await open({ upload: await plan.prepare(onProgress, signal) });
  } finally {
    progress.end();
  }
}

async function showQuestion(question: SshQuestion, prompts: Prompts): Promise<string | undefined> {
  const { kind, signal } = question;
  const title = "SSH";
  const message = question.text.trim();
  if (kind === "secret") return prompts.askText({ title, message, password: true }, signal);
  // Users of ssh type "yes" and Enter from habit. On buttons, that would choose No.
  if (message.includes("(yes/no")) {
    return prompts.askText({ title, message, validate: checkConsent }, signal);
  }
  // The first is the default, and an Enter meant for the editor must not agree to anything.
  const answers = kind === "confirm" ? ["No", "Yes"] : ["OK"];
  return (await prompts.ask({ title, message, answers }, signal)) === "Yes" ? "yes" : undefined;
}

function checkConsent(typed: string): string | undefined {
  return /^(yes|no|SHA256:\S+)$/i.test(typed) ? undefined : "Type yes or no.";
}
