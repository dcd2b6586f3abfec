import { UserError } from "../../base/errors.ts";
import { typedPath } from "../../base/paths.ts";
import { ifString } from "../../base/values.ts";
import { openCourse, type Course } from "../../course/exchange/course.ts";
import { myCourses } from "../../course/exchange/students.ts";
import type { Services } from "../../kernel/plugin.ts";

const LAST_COURSE = "classroom.course";

type Needs = Pick<Services, "coursework" | "prompts" | "state" | "tabManager" | "workspace">;

/** That of the assignment at hand. Otherwise the user says which. */
export async function chooseCourse(services: Needs, title: string): Promise<Course | undefined> {
  const { coursework, prompts, state, tabManager, workspace } = services;
  if (workspace.link) {
    throw new UserError(
      `This session runs on your own machine, where the course cannot reach it.`,
      {
        hint: `Log in to ${workspace.link.host}, and run tty9 there.`,
      },
    );
  }
  const known = coursework.around(tabManager.currentFileTab?.path)?.course;
  if (known) return openCourse(known);
  const open = (typed: string): Promise<Course> =>
    openCourse(typedPath(workspace.info, typed.trim()));
  const typed = await prompts.askText({
    title,
    message: "The course's folder.",
    value: ifString(state.get(LAST_COURSE)) ?? (await myCourses())[0]?.course,
    validate: async (value) => void (await open(value)),
  });
  if (typed === undefined) return undefined;
  state.set(LAST_COURSE, typed);
  return open(typed);
}
