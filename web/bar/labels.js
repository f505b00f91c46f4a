/** @import {Result} from "./types.js" */

/** Event names, in the order of their groups. */
export const TYPES = ["documents", "drawings", "specs", "files", "reports", "contacts", "projects"];
export const FORMATS = [
  "rfi",
  "submittal",
  "issue",
  "bulletin",
  "changeOrder",
  "certificate",
  "instruction",
  "quote",
  "siteInstruction",
];

/** `in_review` and `inReview` become "In review". @param {string} name */
export function words(name) {
  if (/^rfis?$/.test(name)) return name.replace("rfi", "RFI");
  const spaced = name
    .replace(/_/g, " ")
    .replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

/** A field's own label. One that is a key, such as `company`, is put into words. @param {{in: string, label?: ?string}} field */
export function labelOf(field) {
  const label = field.label || field.in;
  return /^[a-z]\w*$/.test(label) ? words(label) : label;
}

/** @param {number} number @param {string} noun */
export const count = (number, noun) =>
  `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;

/** What people call a record: "RFI 279", "Drawing A-716". @param {Result} result */
export function reference({ type, subtitle, meta }) {
  if (type === "document")
    return [words(meta.format ?? type), meta.documentId].filter(Boolean).join(" ");
  return [words(type), (type === "drawing" || type === "spec") && subtitle]
    .filter(Boolean)
    .join(" ");
}

/** @param {Result} result */
export const sourceOf = ({ meta }) => (meta.source === "acc" ? "ACC" : "");

/** The folders of a file in ACC, from the reader's own top folder down. @param {Result} result */
export const pathOf = ({ meta }) => (meta.source === "acc" && meta.folder?.split("/")) || [];

/** @param {Result} result */
export const statusOf = ({ meta }) => meta.status ?? (meta.archived === "true" ? "archived" : "");

const localDay = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const plainDay = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });

/** @param {string | null | undefined} time */
export function day(time) {
  if (!time || Number.isNaN(Date.parse(time))) return time ?? "";
  // A date without a time arrives as midnight UTC, which is the day before in the Americas.
  return (/^[\d-]+(T00:00:00(\.0+)?Z)?$/.test(time) ? plainDay : localDay).format(new Date(time));
}

/** @param {string} time */
export function ago(time) {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 60) return `${minutes} min ago`;
  return minutes < 24 * 60 ? `${count(Math.floor(minutes / 60), "hour")} ago` : `on ${day(time)}`;
}
