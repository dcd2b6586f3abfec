import { Label } from "../../../widgets/label.ts";
import { QuestionBox } from "../../../widgets/question-box.ts";
import type { Screen } from "../../../widgets/screen.ts";
import { TextField } from "../../../widgets/text-field.ts";
import { describeError } from "../../base/errors.ts";
import type { InputRouter } from "../../kernel/input-router.ts";
import type { InputEvent } from "../../protocol/input.ts";
import type { Question, TextQuestion } from "./api.ts";

export function ask<Answer extends string>(
  screen: Screen,
  input: InputRouter,
  { title, message, answers, interrupts }: Question<Answer>,
  signal?: AbortSignal,
): Promise<Answer | undefined> {
  const box = new QuestionBox<Answer>(title, [new Label(message)]);
  for (const answer of answers) box.addAnswer(answer, answer);
  if (interrupts) {
    const typing = input.on("input", (event) => {
      if (box.hasFocus && isTyping(event)) box.close();
    });
    return box.put(screen, signal).finally(() => typing.dispose());
  }
  return box.put(screen, signal);
}

function isTyping(event: InputEvent): boolean {
  if (event.type !== "key") return event.type === "paste";
  return event.text !== undefined || event.name === "Backspace";
}

export function askText(
  screen: Screen,
  input: InputRouter,
  question: TextQuestion,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const field = new TextField();
  field.value = question.value ?? "";
  field.password = question.password ?? false;
  if (!question.append) field.selectAll();
  const complaint = new Label("", "error");
  field.events.on("change", () => (complaint.text = ""));

  const box = new QuestionBox<string>(question.title, [
    new Label(question.message),
    field,
    complaint,
  ]);
  box.geometry = { width: 60 };
  async function submit(): Promise<void> {
    const { value } = field;
    try {
      complaint.text = (await question.validate?.(value)) ?? "";
    } catch (error) {
      complaint.text = describeError(error);
    }
    if (complaint.text === "") box.finish(value);
  }
  box.addButton(question.action ?? "OK", () => void input.hold(submit()));
  box.addButton("Cancel", () => box.close());
  return box.put(screen, signal);
}
