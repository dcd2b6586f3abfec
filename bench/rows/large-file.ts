import { Desk, eachEditor } from "../editors.ts";
import { medians, pluck, repeat } from "../figures.ts";
import { privateNode, scoped } from "../lab.ts";
import { largeFile } from "../samples.ts";

/** The time until `sample.c` takes a key, and the memory at that moment. */
export function opening(editor, files, node) {
  return scoped(async (scope) => {
    const desk = new Desk(scope, editor, files, { node });
    const rounds = await repeat(3, async () => {
      const { terminal, ms } = await desk.openAndType();
      const MB = desk.memory();
      await desk.quit(terminal);
      return { ms, MB };
    });
    return medians(rounds);
  });
}

export async function* large(scope) {
  const [files, node] = [largeFile(98), privateNode(scope)];
  const results = await eachEditor((editor) => opening(editor, files, node));
  for (const [unit, measure, times] of [
    ["ms", "time", 2],
    ["MB", "memory", 1],
  ]) {
    yield {
      work: `98 MB file, until editable: ${measure}`,
      unit,
      figures: pluck(results, unit),
      target: { times, of: "micro" },
    };
  }
}
