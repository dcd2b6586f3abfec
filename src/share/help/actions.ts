// What the classroom's commands do.
import type { Services } from "../../kernel/plugin.ts";
import { chooseCourse } from "./choose-course.ts";
import { END_KEY } from "./end-key.ts";
import type { CONSUMES } from "./index.ts";
import { announce } from "./lessons.ts";
import { HelpRequest } from "./request.ts";

const MAX_SENTENCE = 300;

type Needs = Pick<Services, (typeof CONSUMES)[number]>;

/** `adopt` gets the request once the user has agreed to it, before anybody can look. */
export async function request(
  services: Needs,
  topic: HelpRequest["topic"],
  adopt: (request: HelpRequest) => void,
): Promise<void> {
  const { prompts, sharing } = services;
  const title = topic === "ask" ? "Ask for Help" : "Let Staff Look";
  const course = await chooseCourse(services, title);
  if (!course) return;
  const staff = course.staff.map(({ login }) => login).join(", ");
  const terms =
    `The staff of ${course.title} (${staff}) can then see your screen, your open files, your last error and your failing tests. ` +
    `You see who is looking, and ${END_KEY} ends it.`;
  const sentence =
    topic === "ask"
      ? await prompts.askText({
          title,
          message: `${terms}\n\nWhat are you stuck on?`,
          action: "Ask",
        })
      : (await prompts.ask({ title, message: terms, answers: ["Let Them", "Cancel"] })) ===
          "Let Them"
        ? ""
        : undefined;
  if (sentence === undefined) return;
  const made = new HelpRequest(services, await sharing.load(), course, topic);
  adopt(made);
  await made.start(sentence.slice(0, MAX_SENTENCE)).catch((error: unknown) => {
    made.dispose();
    throw error;
  });
}

export async function startLesson(services: Needs): Promise<void> {
  const course = await chooseCourse(services, "Start Lesson");
  if (!course) return;
  const sharing = await services.sharing.load();
  await announce(services, sharing, course);
  const allowed = sharing.share?.allowed ?? [];
  const who =
    allowed.length > 0 ? `Only ${allowed.join(", ")}` : "Any account that can read its folder";
  services.notify.info(
    `The lesson shows in the sessions of ${course.title}. ${who} can join, and read every file that you have open.`,
  );
}
