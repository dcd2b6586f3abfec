const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

/** `2027-03-01 14:05:09`, in the local zone. */
export function formatTime(time: number): string {
  const local = new Date(time - new Date(time).getTimezoneOffset() * MINUTE_MS);
  return Number.isNaN(local.getTime())
    ? "no date"
    : local.toISOString().slice(0, 19).replace("T", " ");
}

/** `today 14:05`, or for another day its date. Nothing in it goes stale by the minute. */
export function describeTime(time: number, now = Date.now()): string {
  const [date = "", clock = ""] = formatTime(time).split(" ");
  const isToday = Math.abs(now - time) < 24 * HOUR_MS && formatTime(now).startsWith(date);
  return isToday ? `today ${clock.slice(0, 5)}` : date;
}
