// A teacher's lesson, announced in the course's folder.
import { existsSync } from "node:fs";
import os from "node:os";
import { coalesced } from "../../base/async.ts";
import { Owner } from "../../base/disposable.ts";
import { reportFailure } from "../../base/errors.ts";
import { myUid } from "../../course/exchange/accounts.ts";
import { openCourse, requireStaff, type Course } from "../../course/exchange/course.ts";
import { post, readPosts, topicFolders, unpost } from "../../course/exchange/posts.ts";
import type { Services } from "../../kernel/plugin.ts";
import { formatAddress, parseAddress } from "../hosts.ts";
import { Invitation } from "../invitation.ts";
import type { Sharing } from "../sharing.ts";
import { watchFolders } from "./watch.ts";

const LESSON = "lesson-";
/** A session that was killed on another host leaves its lesson behind. */
const EXPIRY_MS = 6 * 3_600_000;
/** On a network disk, a key is the occasion to look, at most this often. */
const LOOK_GAP_MS = 15_000;

export interface AnnouncedLesson {
  readonly teacher: string;
  readonly address: string;
}

/** Shares, and says so to the course until the sharing stops. */
export async function announce(
  { session }: Pick<Services, "session">,
  sharing: Sharing,
  course: Course,
): Promise<void> {
  const name = LESSON + requireStaff(course).login;
  const share = await sharing.start();
  const address = formatAddress({ code: share.code, host: share.host ?? os.hostname() });
  await post(course, "notices", name, { address });
  const takeDown = (): Promise<void> => unpost(course, "notices", name);
  const atEnd = session.beforeEnd(takeDown);
  share.once("end", () => {
    atEnd.dispose();
    takeDown().catch(reportFailure);
  });
}

/** Follows the lessons that others give in one course. */
export class Lessons extends Owner {
  current: AnnouncedLesson | undefined;
  #lookedAt = 0;

  static async of(folder: string, onChange: () => void): Promise<Lessons> {
    const lessons = new Lessons(await openCourse(folder), onChange);
    lessons.own(
      watchFolders(await topicFolders(lessons.course, "notices"), LESSON, () => lessons.look()),
    );
    lessons.look();
    return lessons;
  }

  private constructor(
    private readonly course: Course,
    private readonly onChange: () => void,
  ) {
    super();
  }

  look(): void {
    this.#lookedAt = performance.now();
    this.#read().catch(() => {});
  }

  lookIfDue(): void {
    if (performance.now() - this.#lookedAt > LOOK_GAP_MS) this.look();
  }

  readonly #read = coalesced(async () => {
    let found: AnnouncedLesson | undefined;
    for (const { author, time, body } of await readPosts<{ address: string }>(
      this.course,
      "notices",
      LESSON,
    )) {
      const isOwn = this.course.staff.some((it) => it.login === author && it.uid === myUid());
      const isOn = !isOwn && Date.now() - time < EXPIRY_MS && (await maySurvive(body.address));
      if (isOn) found = { teacher: author, address: body.address };
    }
    if (found?.address === this.current?.address) return;
    this.current = found;
    this.onChange();
  });
}

async function maySurvive(address: string): Promise<boolean> {
  const { code, host } = parseAddress(address);
  return host !== os.hostname() || existsSync((await Invitation.of(code)).socketPath);
}
