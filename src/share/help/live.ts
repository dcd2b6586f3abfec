// `tty9 course live`: the queue, and a visit to each student in turn.
import { deferred } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { describeError, errorCode } from "../../base/errors.ts";
import { openCourse } from "../../course/exchange/course.ts";
import { visit, watchProcess } from "../../terminal/client.ts";
import { profileOf } from "../../terminal/profile.ts";
import { Terminal } from "../../terminal/terminal.ts";
import { parseAddress } from "../hosts.ts";
import { NO_SHARE } from "../join.ts";
import { reach } from "../visit.ts";
import { DeskView } from "./desk-view.ts";
import { Desk, type Student } from "./desk.ts";

const STEPS: Record<string, number> = {
  ...{ Up: -1, Down: 1, k: -1, j: 1, PageUp: -10, PageDown: 10 },
  ...{ Home: -Infinity, End: Infinity },
};
/** A shell's codes for death by a signal start here. */
const SIGNALLED = 128;

export async function live(folder: string, sshCommand: string | undefined): Promise<number> {
  const desk = await Desk.open(await openCourse(folder));
  try {
    await desk.refresh();
    const view = new DeskView(desk);
    view.selectNext();
    for (;;) {
      const chosen = await choose(desk, view);
      if (typeof chosen === "number") return chosen;
      const code = await help(desk, view, chosen, sshCommand);
      if (code > SIGNALLED) return code;
    }
  } finally {
    desk.dispose();
  }
}

/** Shows the queue until a student is chosen, or gives the exit code. */
async function choose(desk: Desk, view: DeskView): Promise<Student | number> {
  const [owner, choice] = [new Owner(), deferred<Student | number>()];
  owner.onDispose(watchProcess(({ code }) => choice.resolve(code)));
  const terminal = new Terminal(profileOf(process.env));
  const draw = (): void => terminal.display.show(view.draw(terminal.display.size));
  const complain = (error: unknown): void => {
    view.notice = describeError(error);
    draw();
  };
  let warnedOf: string | undefined;

  function press(key: string): void {
    const student = view.isCurrent ? view.selected : undefined;
    const [claim, hash] = [student?.claim, student?.request.hash];
    const isTaken = claim && claim.by !== desk.login && warnedOf !== hash;
    [view.notice, warnedOf] = ["", undefined];
    if (key in STEPS) view.move(STEPS[key]!);
    else if (/^g$/i.test(key)) view.isGrouped = !view.isGrouped;
    else if (/^(q|Ctrl-[CQ])$/i.test(key)) choice.resolve(0);
    else if (!student || !/^(Enter|d)$/i.test(key)) return;
    else if (isTaken) {
      [view.notice, warnedOf] = [
        `${claim.by} is with ${student.login}. Press it again to go on.`,
        hash,
      ];
    } else if (key === "Enter") choice.resolve(student);
    else desk.mark(student, "done").catch(complain);
  }

  terminal.on("input", (events) => {
    for (const event of events) {
      if (event.type === "key" && !event.burst) press(event.name);
      draw();
    }
  });
  terminal.on("resize", draw);
  terminal.on("lost", () => choice.resolve(SIGNALLED + 1));
  owner.own(desk.events.on("change", draw));
  owner.own(desk.events.on("fault", complain));
  draw();
  const chosen = await choice.promise;
  await terminal.close();
  owner.dispose();
  return chosen;
}

/** Only leaving by Q closes a request. A lost link, or Ctrl-Q, leaves the student their place. */
async function help(
  desk: Desk,
  view: DeskView,
  student: Student,
  sshCommand?: string,
): Promise<number> {
  try {
    await desk.mark(student, "claimed");
    const link = await reach(parseAddress(student.address), { sshCommand, knownHostsOnly: true });
    const { code, message, byLeaveKey } = await visit(link);
    const isDone = code === 0 && !byLeaveKey && !message && student.isWaiting;
    await desk.mark(student, isDone ? "done" : undefined);
    const closed = isDone ? `You have closed the request of ${student.login}.` : "";
    view.notice = message ? `${student.login}: ${message}` : closed;
    if (!byLeaveKey) view.selectNext();
    return code;
  } catch (error) {
    const hasGone = errorCode(error) === NO_SHARE;
    view.notice = hasGone
      ? `The session of ${student.login} has ended.`
      : `${student.login}: ${describeError(error)}`;
    await desk.mark(student, undefined);
    if (hasGone) await desk.discard(student);
    return 1;
  }
}
