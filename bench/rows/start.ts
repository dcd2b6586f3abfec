import { spawnSync } from "node:child_process";
import { Desk, EDITORS, TTY9_EDITOR } from "../editors.ts";
import { elapsed, medians, repeat } from "../figures.ts";
import { USUAL_FILE } from "../samples.ts";

const ROUNDS = 9;
const BARE_NODE = "`node -e 0`";

function timeBareNode({ place }) {
  return elapsed(() => spawnSync(process.execPath, ["-e", "0"], place));
}

export async function* start(scope) {
  const desks = EDITORS.map((editor) => new Desk(scope, editor, USUAL_FILE));
  // Everybody takes a turn in each round, so that a busy spell on the machine slows all alike.
  const rounds = await repeat(ROUNDS, async () => {
    const times = { [BARE_NODE]: timeBareNode(desks[0]) };
    for (const desk of desks) {
      const { terminal, ms } = await desk.openAndType();
      times[desk.editor.name] = ms;
      await desk.quit(terminal);
    }
    return times;
  });
  yield {
    work: "Cold start to an editable file",
    unit: "ms",
    figures: medians(rounds),
    target: { times: 6, of: BARE_NODE },
  };
}

export async function* reattach(scope) {
  const desk = new Desk(scope, TTY9_EDITOR, USUAL_FILE);
  const first = await desk.open();
  await first.still();
  await first.hangUp();
  const rounds = await repeat(ROUNDS, async () => {
    const bare = timeBareNode(desk);
    const { terminal, ms } = await desk.openAndType();
    await terminal.strike(["\x7f"]);
    await terminal.hangUp();
    return { tty9: ms, [BARE_NODE]: bare };
  });
  yield {
    work: "Reattach",
    unit: "ms",
    figures: medians(rounds),
    target: { times: 3, of: BARE_NODE },
  };
}
