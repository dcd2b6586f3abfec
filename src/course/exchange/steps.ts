// Every step of the exchange, for the command line and the IDE. All paths are absolute, and all
// that goes in and out is plain data.
import type { Workspace } from "../../workspace/workspace.ts";
import { accountOf, myUid } from "./accounts.ts";
import { backUpKeys, restoreKeys } from "./backup.ts";
import { collect } from "./collect.ts";
import { openCourse, staffMember, type Course } from "./course.ts";
import { extend } from "./deadlines.ts";
import { warningsAbout } from "./exposure.ts";
import { getAssignment } from "./get.ts";
import { keysFile } from "./keys.ts";
import { returnMarks } from "./marks.ts";
import type { PublishRequest } from "./publish.ts";
import { allPublished, type Published } from "./published.ts";
import { shellWords, type Report } from "./report.ts";
import { addStaff, createCourse, joinStaff, removeStaff } from "./staff.ts";
import { standingOf, status } from "./status.ts";
import { myCourses } from "./students.ts";
import { previewSubmit, submit } from "./submit.ts";

export interface Context {
  readonly workspace: Workspace;
  readonly signal?: AbortSignal;
}

export interface StaffRequest {
  readonly course: string;
  readonly add?: readonly string[];
  readonly remove?: readonly string[];
}

export const STEPS = {
  newCourse,
  joinCourse,
  changeStaff,
  backUpKeys,
  restoreKeys,
  extend,
  collect,
  returnMarks,
  getAssignment,
  previewSubmit,
  submit,
  status,
  standingOf,
  myCourses,
  assignmentsOf: async (course: string): Promise<Published[]> =>
    allPublished(await openCourse(course)),
  // These two load the test engine.
  publish: async (request: PublishRequest, { workspace, signal }: Context): Promise<Report> =>
    (await import("./publish.ts")).publish(workspace, request, signal),
  tryTests: async (folder: string, { workspace, signal }: Context): Promise<Report> =>
    (await import("./trial.ts")).tryTests(workspace, folder, signal),
};

async function newCourse(folder: string): Promise<Report> {
  const { course, isNew } = await createCourse(folder);
  const lines = isNew
    ? [
        `Made the course ${course.title} in ${course.folder}.`,
        `Only your key, in ${keysFile()}, opens what students hand in.`,
        `Back it up:  tty9 course backup ${shellWords(course.folder)} FILE`,
        `Hand out:    tty9 course publish ${shellWords(course.folder)} ASSIGNMENT`,
      ]
    : [`${course.folder} is a course already. It keeps all that it holds, and its modes are set.`];
  return { lines, warnings: await warningsAbout(course) };
}

async function joinCourse(folder: string): Promise<Report> {
  const course = await openCourse(folder);
  if (staffMember(course) === course.owner) {
    return { lines: [`You own ${course.title}.`], warnings: [] };
  }
  await joinStaff(course);
  const { login } = await accountOf(myUid());
  const command = `tty9 course staff ${shellWords(course.folder, "--add", login)}`;
  return { lines: [`Now ask ${course.owner.login} to run: ${command}`], warnings: [] };
}

async function changeStaff({
  course: folder,
  add = [],
  remove = [],
}: StaffRequest): Promise<Report> {
  const before = await openCourse(folder);
  let course: Course = before;
  for (const login of remove) course = await removeStaff(course, login);
  for (const login of add) course = await addStaff(course, login);
  const lines = [
    `The staff of ${course.title}: ${course.staff.map(({ login }) => login).join(", ")}.`,
  ];
  if (before.staff.length === 1 && course.staff.length > 1) {
    lines.push("From now on students can see who handed in, when and how much, but never what.");
  }
  if (course.publicKey !== before.publicKey) {
    lines.push("The course has a new key, so make a new backup: tty9 course backup");
  }
  return { lines, warnings: staffMember(course) ? await warningsAbout(course) : [] };
}
