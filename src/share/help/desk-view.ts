// The screen of `tty9 course live`.
import { Canvas, type Look, type Span } from "../../../widgets/canvas.ts";
import { terminalTheme } from "../../../widgets/theme.ts";
import { cached } from "../../base/async.ts";
import { wrap } from "../../base/graphemes.ts";
import { clamp, count } from "../../base/values.ts";
import { blankFrame, type ScreenFrame, type Size } from "../../protocol/frame.ts";
import { signatureOf, type Desk, type Student } from "./desk.ts";

const DETAIL_ROWS = 6;
const HEADINGS = ["", "Student", "Asked", "With", "File", "Fail", "Same", "Last error"];
const KEYS = [
  ["Enter", "Join"],
  ["D", "Done"],
  ["G", "Group"],
  ["Q", "Quit"],
] as const;

interface Group {
  readonly letter: string;
  readonly members: Student[];
}

export class DeskView {
  /** Stands above the keys, until the next one. */
  notice = "";
  isGrouped = false;
  #selected: string | undefined;
  #index = 0;
  #top = 0;

  constructor(private readonly desk: Desk) {}

  /** Where the chosen one has gone, whoever has come into their row. */
  get selected(): Student | undefined {
    const rows = this.#rows;
    const at = rows.findIndex(({ request }) => request.hash === this.#selected);
    this.#index = clamp(at < 0 ? this.#index : at, 0, rows.length - 1);
    this.#selected = rows[this.#index]?.request.hash;
    return rows[this.#index];
  }

  /** Whether `selected` is who was chosen when it was last drawn. */
  get isCurrent(): boolean {
    return this.desk.students.some(({ request }) => request.hash === this.#selected);
  }

  move(step: number): void {
    const rows = this.#rows;
    this.#selected = rows[clamp(this.#index + step, 0, rows.length - 1)]?.request.hash;
  }

  /** The longest waiting whom nobody has claimed. */
  selectNext(): void {
    this.#selected = this.desk.students.find((it) => it.isWaiting && !it.claim)?.request.hash;
  }

  draw(size: Size): ScreenFrame {
    const frame = blankFrame(size);
    const canvas = new Canvas(frame, terminalTheme, {
      x: 0,
      y: 0,
      width: size.cols,
      height: size.rows,
    });
    const { students, course } = this.desk;
    const [rows, selected, groups] = [this.#rows, this.selected, this.#groups];
    const waiting = students.filter(({ isWaiting }) => isWaiting).length;
    const others = students.length - waiting;
    const summary = `  ${waiting} waiting${others > 0 ? `, and ${others} who let you look` : ""}`;
    canvas.spans(1, 0, [{ text: course.title, look: "strong" }, { text: summary }]);
    const notice = this.notice ? wrap(this.notice, size.cols - 2) : [];
    const details = selected && size.rows > 2 * DETAIL_ROWS ? DETAIL_ROWS + 1 : 0;
    const height = Math.max(1, size.rows - 3 - details - notice.length);
    this.#top = clamp(
      clamp(this.#top, this.#index - height + 1, this.#index),
      0,
      rows.length - height,
    );

    const widths = [4, 10, 6, 9, size.cols >= 100 ? 22 : 12, 5, 6, size.cols];
    const paintCells = (row: Canvas, cells: readonly string[], look?: Look): void => {
      let x = 1;
      cells.forEach((text, at) =>
        row.spans(x, 0, [{ text, look }], Math.min(size.cols, (x += widths[at]!) - 1)),
      );
    };
    if (rows.length === 0) {
      canvas.text(1, 2, "Nobody is waiting. Students who ask will show here.", "muted");
    } else paintCells(canvas.row(1), HEADINGS, "muted");
    rows.slice(this.#top, this.#top + height).forEach((student, y) => {
      const { login, isWaiting, request, claim, file, failing, error } = student;
      const row = canvas.row(y + 2, student === selected ? "focused" : undefined);
      const group = groups.get(student);
      row.clear();
      paintCells(
        row,
        [
          ...[
            isWaiting ? `${students.indexOf(student) + 1}` : "",
            login,
            clockOf(request.time),
            claim?.by ?? "",
          ],
          ...[
            file.split("/").at(-1) ?? "",
            `${failing.length || ""}`,
            group ? `${group.letter} ${group.members.length}` : "",
            error,
          ],
        ],
        claim && student !== selected ? "muted" : undefined,
      );
    });
    if (selected && details) {
      paintDetails(
        canvas.part({ x: 0, y: height + 2, width: size.cols, height: details }),
        selected,
        groups.get(selected),
      );
    }
    notice.forEach((text, y) => canvas.text(1, size.rows - 1 - notice.length + y, text, "warning"));
    const keys = KEYS.flatMap(([key, label]): Span[] => [
      { text: ` ${key}`, look: "accent" },
      { text: ` ${label} ` },
    ]);
    canvas.spans(0, size.rows - 1, keys);
    return frame;
  }

  /** Of two or more who are stuck on one error. The first to have asked has the first letter. */
  get #groups(): Map<Student, Group> {
    const bySignature = new Map<string, Student[]>();
    for (const student of this.desk.students) {
      if (student.error) cached(bySignature, signatureOf(student.error), () => []).push(student);
    }
    const groups = [...bySignature.values()]
      .filter(({ length }) => length > 1)
      .map((members, at) => ({ members, letter: at < 26 ? String.fromCharCode(65 + at) : "+" }));
    return new Map(groups.flatMap((group) => group.members.map((member) => [member, group])));
  }

  get #rows(): Student[] {
    const { students } = this.desk;
    if (!this.isGrouped) return students;
    const groups = this.#groups;
    return [...new Set(students.flatMap((student) => groups.get(student)?.members ?? student))];
  }
}

function paintDetails(canvas: Canvas, student: Student, group: Group | undefined): void {
  const { login, sentence, file, error, failing } = student;
  const others = group?.members.filter((it) => it !== student).map((it) => it.login) ?? [];
  const lines = (text: string, most: number, look?: Look): Span[] =>
    (text ? wrap(text, canvas.width - 2) : []).slice(0, most).map((line) => ({ text: line, look }));
  const rest: Span[] = [
    ...(failing.length > 0
      ? [{ text: `Fails ${count(failing.length, "test")}: ${failing.join(", ")}` }]
      : []),
    ...(others.length > 0
      ? [{ text: `The same error: ${others.join(", ")}`, look: "accent" as const }]
      : []),
  ];
  canvas.fill(0, 0, canvas.width, "divider", "─");
  canvas.spans(1, 0, [{ text: ` ${login}${file ? `, in ${file}` : ""} `, look: "strong" }]);
  [...lines(sentence, 2), ...lines(error, 2, "error"), ...rest].forEach((span, y) =>
    canvas.spans(1, y + 1, [span]),
  );
}

/** A time of day, since an age would have to tick. */
function clockOf(time: number): string {
  return new Date(time).toTimeString().slice(0, 5);
}
