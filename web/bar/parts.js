import { h, marked } from "./dom.js";
import { day, labelOf, pathOf } from "./labels.js";

/** @import {Part, WholeRecord} from "./types.js" */

/** Places that hold prose, with their headings, in reading order. Any other place is a field. */
const SECTIONS = new Map([
  ["description", "Description"],
  ["question", "Question"],
  ["answer", "Answer"],
  ["suggestedAnswer", "Suggested answer"],
  ["response", "Responses"],
  ["comment", "Comments"],
  ["attachment", "Attachments"],
]);

/** @param {Part} part */
function passage({ text, ranges, label, at }) {
  const byline = [label, day(at)].filter(Boolean).join(" · ");
  return h(
    "div",
    { class: "passage" },
    byline && h("div", { class: "byline" }, byline),
    h("p", { dir: "auto" }, marked(text, ranges)),
  );
}

/** @param {string} place @param {string} heading @param {Part[]} parts */
function section(place, heading, parts) {
  return (
    parts.length > 0 &&
    h("div", { class: `section ${place}` }, h("h3", {}, heading), ...parts.map(passage))
  );
}

/** @param {WholeRecord} record */
function fields(record) {
  const { parts, meta } = record;
  // The preview's head has a file's path, so it is repeated only to mark a match.
  const isInHead = (/** @type {Part} */ part) =>
    part.in === "location" && pathOf(record).length > 0 && !part.ranges.length;
  const labelled = parts.filter(
    (part) => !SECTIONS.has(part.in) && part.in !== "page" && !isInHead(part),
  );
  /** @type {[string, Node | string | null | undefined][]} */
  const rows = [
    ["Due", day(meta.dueDate)],
    ["Priority", meta.priority],
    ["Revision", meta.revision],
  ];
  for (const part of labelled) rows.push([labelOf(part), marked(part.text, part.ranges)]);
  const terms = rows.flatMap(([name, value]) =>
    value ? [h("dt", {}, name), h("dd", {}, value)] : [],
  );
  return terms.length > 0 && h("dl", {}, ...terms);
}

/**
 * The reply does not say why a file has no text: it may be view-only, too large or not yet read.
 * @param {WholeRecord} record
 */
function lackOfText(record) {
  const { type, lastPage, parts } = record;
  const hasText = lastPage || parts.some((part) => part.in !== "location" && part.in !== "field");
  return (
    type === "file" &&
    pathOf(record).length > 0 &&
    !hasText &&
    h("p", { class: "byline" }, "You can search only this file’s name, folder and attributes.")
  );
}

/** Everything that a record says, with its matches marked. @param {WholeRecord} record @param {Node} links */
export function recordBody(record, links) {
  const inPlace = (/** @type {string} */ place) => record.parts.filter((part) => part.in === place);
  const pages = inPlace("page").map((part) => {
    const node = section("page", `Page ${part.page}`, [part]);
    if (node) node.dataset.page = String(part.page);
    return node;
  });
  return [
    lackOfText(record),
    ...[...SECTIONS].map(([place, heading]) => section(place, heading, inPlace(place))),
    links,
    fields(record),
    ...pages,
  ];
}
