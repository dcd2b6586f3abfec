// What a step has to say. The command line and the IDE show the same words.
import { quote } from "shell-quote";
import { count } from "../../base/values.ts";
import { formatDue, type Due } from "../due.ts";

/** Its texts may hold control characters: make them printable before they reach a terminal. */
export interface Report {
  readonly lines: readonly string[];
  readonly warnings: readonly string[];
  /** A part of the step could not be done. */
  readonly isIncomplete?: boolean;
}

const MAX_LISTED = 30;
const HALF_YEAR_MS = 182 * 24 * 3_600_000;

export function listOf(names: readonly string[]): string {
  const more = names.length > MAX_LISTED ? `, and ${names.length - MAX_LISTED} more` : "";
  return names.slice(0, MAX_LISTED).join(", ") + more;
}

/** For a command that the user is to copy. */
export function shellWords(...words: string[]): string {
  return quote(words);
}

/** In the deadline's time zone, so that the two can be compared. */
export function formatTime(at: number, due: Due | undefined): string {
  return formatDue({ at, zone: due?.zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone });
}

/** `20 Jan 23:59 Europe/Berlin`, for the status line. It has the year where that is in doubt. */
export function formatBriefly(due: Due): string {
  const [, date = "", ...clock] = formatDue(due).split(" ");
  const [, day, month, year] = new Date(date).toUTCString().split(" ");
  const isFar = Math.abs(due.at - Date.now()) > HALF_YEAR_MS;
  return [Number(day), month, ...(isFar ? [year] : []), ...clock].join(" ");
}

export function formatSpan(ms: number): string {
  const minutes = Math.ceil(ms / 60_000);
  if (minutes < 120) return count(minutes, "minute");
  const hours = Math.floor(minutes / 60);
  return hours < 48 ? count(hours, "hour") : count(Math.floor(hours / 24), "day");
}

export function formatSize(bytes: number): string {
  return bytes < 10_000 ? count(bytes, "byte") : `${Math.round(bytes / 1024)} KB`;
}

/** Pads each column but the last to its widest cell. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widthOf = (column: number): number =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? [];
  return rows.map((row) =>
    `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ")}`.trimEnd(),
  );
}
