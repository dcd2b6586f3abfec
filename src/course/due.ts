// Deadlines. One always names its time zone, since teacher, student and server may each have another.
import { UserError } from "../base/errors.ts";

export interface Due {
  /** Milliseconds since the epoch. Work handed in at this very moment is on time. */
  readonly at: number;
  /** Such as `Europe/Berlin`, `UTC` or `+01:00`. */
  readonly zone: string;
}

export interface LatePolicy {
  /** Of the mark, for each day that has begun. */
  readonly percentPerDay: number;
  /** Work that is no later than this counts as on time. */
  readonly graceMinutes: number;
  /** Work that is later than this gets nothing. */
  readonly maxDays?: number;
}

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const EXAMPLE = '"2030-03-01 23:59 Europe/Berlin"';
const DUE = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)? ?(\S*)$/;
const OFFSET = /^(?:UTC|GMT)?([+-])([01]\d):?([0-5]\d)?$/;

/** How far the zone's clocks are ahead of UTC at that moment. */
function offsetAt(zone: string, at: number): number {
  const [, sign, hours, minutes = 0] = OFFSET.exec(zone) ?? [];
  if (sign) return Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * MINUTE;
  const format = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
  const name = format.formatToParts(at).find(({ type }) => type === "timeZoneName")?.value ?? "";
  return OFFSET.test(name) ? offsetAt(name, at) : 0;
}

/** Abbreviations are refused: IST is in India, Ireland and Israel, and EST has no summer time. */
function isZone(zone: string): boolean {
  if (zone === "UTC" || OFFSET.test(zone)) return true;
  try {
    return zone.includes("/") && Number.isFinite(offsetAt(zone, 0));
  } catch {
    return false;
  }
}

/** Reads `2030-03-01 23:59 Europe/Berlin`, or ISO 8601 with an offset. 23:59 lasts to its last second. */
export function parseDue(text: string): Due {
  const [, date, time, seconds = ":59", written = ""] =
    DUE.exec(text.trim().replace(/ (?=\d:\d\d)/, " 0")) ?? [];
  const refuse = (why: string): UserError =>
    new UserError(`The deadline "${text}" ${why}.`, { hint: `Write it like ${EXAMPLE}.` });
  if (!date) throw refuse("needs a date, a time and a time zone");
  const zone = /^(Z|GMT)$/.test(written) ? "UTC" : written;
  if (!zone) throw refuse("has no time zone");
  if (!isZone(zone)) throw refuse(`has a time zone, ${zone}, that is unknown or ambiguous`);
  const clock = Date.parse(`${date}T${time}${seconds}Z`);
  if (Number.isNaN(clock) || !new Date(clock).toISOString().startsWith(`${date}T${time}`)) {
    throw refuse("is not in the calendar");
  }
  // Where the clocks go back, a time comes twice, and the later one counts.
  const moments = [clock - DAY, clock + DAY]
    .map((near) => clock - offsetAt(zone, near))
    .filter((at) => at + offsetAt(zone, at) === clock);
  if (moments.length === 0) throw refuse("is skipped when the clocks go forward");
  return { at: Math.max(...moments) + 999, zone };
}

/** `Fri 2030-03-01 23:59 Europe/Berlin`. */
export function formatDue({ at, zone }: Due): string {
  const clock = new Date(at + offsetAt(zone, at));
  const time = clock.toISOString().slice(0, 16).replace("T", " ");
  return `${clock.toUTCString().slice(0, 3)} ${time} ${zone}`;
}

/** The share of the mark that is lost, from 0 to 1. Without a policy, lateness costs nothing. */
export function latePenalty(
  policy: LatePolicy | undefined,
  dueAt: number,
  handedInAt: number,
): number {
  const late = handedInAt - dueAt;
  if (!policy || late <= policy.graceMinutes * MINUTE) return 0;
  const days = Math.ceil(late / DAY);
  return days > (policy.maxDays ?? Infinity) ? 1 : Math.min(1, (days * policy.percentPerDay) / 100);
}
