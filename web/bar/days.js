/** @import {Result} from "./types.js" */

const DAY_MS = 86_400_000;

/** The browser's zone, in which the server is asked to count days. */
export const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** @param {Date} time */
const localDay = (time) =>
  new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

/** The day that is `days` from today, as `YYYY-MM-DD`. @param {number} days */
export function inDays(days) {
  const time = new Date();
  time.setDate(time.getDate() + days);
  return localDay(time);
}

/** A week ends on Sunday, as it does in the words "due this week". */
export const endOfWeek = () => inDays((7 - new Date().getDay()) % 7);

/** Days until an open document is due: negative if it is overdue, and NaN for any other. @param {Result} result */
export function daysLeft({ meta: { state, dueDate } }) {
  if (state !== "open" || !dueDate || Number.isNaN(Date.parse(dueDate))) return NaN;
  const isInstant = /T.*[Z+-]/.test(dueDate);
  const due = isInstant ? localDay(new Date(dueDate)) : dueDate.slice(0, 10);
  return (Date.parse(due) - Date.parse(inDays(0))) / DAY_MS;
}
