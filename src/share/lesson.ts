import os from "node:os";
import path from "node:path";
import { Owner } from "../base/disposable.ts";
import { typedPath } from "../base/paths.ts";
import type { Services } from "../kernel/plugin.ts";
import type { BroadcastReference, Broadcasts } from "./broadcast.ts";
import { LessonRecorder } from "./recorder.ts";

type Needs = Pick<Services, "layout" | "notify" | "prompts" | "session">;

/** Starts and stops recordings. */
export class Lesson extends Owner {
  #recording: LessonRecorder | undefined;

  #broadcast: BroadcastReference | undefined;

  constructor(
    private readonly services: Needs,
    private readonly broadcasts: Broadcasts,
  ) {
    super();
    this.onDispose(() => this.#recording?.stop());
    services.layout.addStatusItem({
      order: 1,
      look: "error",
      command: "stoprecording",
      text: () => this.#recording && "● REC",
    });
  }

  get isRecording(): boolean {
    return this.#recording !== undefined;
  }

  async record(): Promise<void> {
    const { notify, prompts, session } = this.services;
    const folder = path.isAbsolute(session.location) ? session.location : os.homedir();
    const name = await prompts.askText({
      title: "Record Lesson",
      message: `The screen is recorded in this new file, in ${folder}.`,
      value: `lesson-${localTime()}.cast`,
      action: "Record",
      validate: (value) => (value.trim() ? undefined : "Give the file a name."),
    });
    if (name === undefined || this.#recording) return;
    const file = typedPath({ root: folder, home: os.homedir() }, name.trim());
    this.#broadcast = this.own(this.broadcasts.acquire());
    try {
      this.#recording = new LessonRecorder(file, this.#broadcast.broadcast);
    } finally {
      if (!this.#recording) this.#end();
    }
    this.#recording.on("failure", (failure) => {
      this.#end();
      notify.error(failure);
    });
  }

  stop(): void {
    this.#recording?.stop();
    // If the last write failed, that has been reported instead.
    if (!this.#recording) return;
    const advice = "Watch it with asciinema play. Only you can read it, until chmod a+r shares it.";
    this.services.notify.info(`Recorded ${this.#recording.path}. ${advice}`);
    this.#end();
  }

  #end(): void {
    this.#broadcast?.dispose();
    this.#recording = this.#broadcast = undefined;
  }
}

/** Such as `2025-03-09-1405`. */
function localTime(): string {
  const shifted = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace("T", "-").replace(":", "");
}
