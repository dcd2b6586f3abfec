// The fields that the course's forms share. They start with what was last typed in them.
import { typedPath } from "../../base/paths.ts";
import { ifString, recordAt } from "../../base/values.ts";
import type { ElementSpec, Form } from "../dialogs/api.ts";
import type { CourseContext } from "./context.ts";

const LAST_TYPED = "course.lastTyped";

export function textField(name: string, title: string, more?: Partial<ElementSpec>): ElementSpec {
  return { type: "textbox", name, title, required: true, ...more };
}

export function lastTyped({ state }: CourseContext, name: string): string | undefined {
  return ifString(recordAt(state.get(LAST_TYPED))[name]);
}

export function remember({ state }: CourseContext, values: Record<string, string>): void {
  state.set(LAST_TYPED, { ...recordAt(state.get(LAST_TYPED)), ...values });
}

export function courseField(context: CourseContext, fallback?: string): ElementSpec {
  return textField("course", "Course folder", {
    defaultValue: lastTyped(context, "course") ?? context.current()?.course ?? fallback,
    message: "such as /home/teacher/cs101",
  });
}

/** Reads a form's fields. */
export class Answers {
  constructor(
    private readonly context: CourseContext,
    private readonly form: Form,
  ) {}

  text(name: string): string {
    return (ifString(this.form.toJson()[name]) ?? "").trim();
  }

  path(name: string): string {
    return typedPath(this.context.workspace.info, this.text(name));
  }

  flag(name: string): boolean {
    return this.form.toJson()[name] === true;
  }
}
