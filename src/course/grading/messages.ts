/** A line of `tty9 grade --json`. */
export type GradeMessage =
  | {
      readonly type: "progress";
      readonly done: number;
      readonly total: number;
      readonly status?: string;
    }
  | { readonly type: "warning" | "end"; readonly text: string }
  | { readonly type: "error"; readonly text: string; readonly code?: string };
