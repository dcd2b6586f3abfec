// The screen of `tty9 course live`.
import { Canvas, type Look, type Span } from "../../../widgets/canvas.ts";
import { terminalTheme } from "../../../widgets/theme.ts";
import { cached } from "../../base/async.ts";
import { textWidth, wrap } from "../../base/graphemes.ts";
import { clamp, count } from "../../base/values.ts";
import { blankFrame, type ScreenFrame, type Size } from "../../protocol/frame.ts";
import { signatureOf, type Desk, type Student } from "./desk.ts";

const DETAIL_ROWS = 6;
const HEADINGS = ["", "Student", "Asked", "With", "File", "Fail", "Same", "Last error"];
/** No column but the last takes more of the width than this. */
const WIDEST_SHARE = 0.2;
const VISIT_KEYS = "With a student: Q Done, Ctrl-Q Back";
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
    this.#selected = this.desk.students.find(({ place }) => place)?.request.hash;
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
    canvas.spans(1, 0, [{ text: course.title, look: "strong" }, { text: summaryOf(students) }]);
    const notice = this.notice ? wrap(this.notice, size.cols - 2) : [];
    const details = selected && size.rows > 2 * DETAIL_ROWS ? DETAIL_ROWS + 1 : 0;
    const height = Math.max(1, size.rows - 3 - details - notice.length);
    this.#top = clamp(
      clamp(this.#top, this.#index - height + 1, this.#index),
      0,
      rows.length - height,
    );

    const table = rows.map((student) => cellsOf(student, groups.get(student)));
    const widths = columnWidths(table, size.cols);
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
      const row = canvas.row(y + 2, student === selected ? "focused" : undefined);
      row.clear();
      const isTaken = student.claim && student !== selected;
      paintCells(row, table[this.#top + y]!, isTaken ? "muted" : undefined);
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
    canvas.spans(0, size.rows - 1, [...keys, { text: `   ${VISIT_KEYS}`, look: "muted" }]);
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

function summaryOf(students: readonly Student[]): string {
  const asked = students.filter(({ isWaiting }) => isWaiting).length;
  const waiting = students.filter(({ place }) => place).length;
  const helped = asked > waiting ? `, ${asked - waiting} being helped` : "";
  const others = students.length > asked ? `, ${students.length - asked} who let you look` : "";
  return `  ${waiting} waiting${helped}${others}`;
}

function cellsOf(student: Student, group: Group | undefined): string[] {
  const { place, login, request, claim, file, failing, error } = student;
  const same = group ? `${group.letter} ${group.members.length}` : "";
  const who = [`${place ?? ""}`, login, clockOf(request.time), claim?.by ?? ""];
  return [...who, file.split("/").at(-1) ?? "", `${failing.length || ""}`, same, error];
}

/** Each includes the gap after it. The error gets what the others leave. */
function columnWidths(table: readonly string[][], cols: number): number[] {
  const gap = cols >= 100 ? 2 : 1;
  return HEADINGS.map((heading, at) => {
    if (at === HEADINGS.length - 1) return cols;
    const widest = Math.max(1, ...table.map((cells) => textWidth(cells[at] ?? "")));
    return Math.max(heading.length, Math.min(widest, Math.floor(cols * WIDEST_SHARE))) + gap;
  });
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
