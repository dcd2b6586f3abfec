// The names that Canvas and Moodle give to what students upload.

export interface Student {
  /** The name of their folder among the results. */
  readonly name: string;
  readonly fullName?: string;
  readonly login?: string;
  readonly canvasId?: string;
  /** Moodle's number for them in this assignment alone. */
  readonly moodleId?: string;
  /** Canvas says that it was late, but not by how much. */
  readonly markedLate?: boolean;
}

export interface Upload {
  readonly student: Student;
  /** As the student named it. Empty for a folder of uploads. */
  readonly file: string;
}

/** `Ada Lovelace_4711_assignsubmission_file_`, and the file's name if there are no folders. */
const MOODLE = /^(.+?)_(\d+)_assignsubmission_[a-z\d]+(?:_(.*))?$/s;
/** `lovelaceada_LATE_4711_90210_double-1.c`. Anonymous grading once left out just the name. */
const CANVAS =
  /^(?:(?!LATE_)(\d*[^\d_].*?)[_-])??(?:(LATE|late)_)?(\d+)_(?:\d+_(.+)|((?:text|link)\.html))$/s;
/** `LATE_anon_x7Kp2_90210_double.c`. The five characters are no user's number, even if all are digits. */
const CANVAS_ANONYMOUS = /^(LATE_)?(anon_[a-zA-Z\d]{5})_(?:\d+_(.+)|((?:text|link)\.html))$/s;

export function readUploadName(entry: string, isFolder: boolean): Upload | undefined {
  const moodle = MOODLE.exec(entry);
  if (moodle) {
    const [, fullName = "", moodleId, file = ""] = moodle;
    return { student: { name: `${fullName}_${moodleId}`, fullName, moodleId }, file };
  }
  if (isFolder) return undefined;
  const anonymous = CANVAS_ANONYMOUS.exec(entry);
  if (anonymous) {
    const [, late, name = "", file, page = ""] = anonymous;
    return { student: { name, markedLate: !!late }, file: file ?? page };
  }
  const canvas = CANVAS.exec(entry);
  if (!canvas) return undefined;
  const [, fullName, late, canvasId = "", file, page = ""] = canvas;
  const name = fullName ? `${fullName}_${canvasId}` : canvasId;
  return { student: { name, fullName, canvasId, markedLate: !!late }, file: file ?? page };
}

/** Canvas numbers a file that is uploaded again, `list-2.c`, and browsers do: `list (2).c`. */
export function withoutCopyNumber(name: string): string {
  return name.replace(/(?:-\d+| ?\(\d+\))(\.[^.]*)?$/, "$1");
}
