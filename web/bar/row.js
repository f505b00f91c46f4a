import { daysLeft } from "./days.js";
import { h, marked } from "./dom.js";
import { count, day, labelOf, pathOf, reference, sourceOf, statusOf, words } from "./labels.js";

/** @import {Child} from "./dom.js" */
/** @import {Result, Snippet} from "./types.js" */

/** How many characters may come before the first match, so that a phone's line still shows it. */
const LEAD_IN = 28;
/** A match further into a title than this may be cut off, so the snippet repeats it. */
const SURELY_VISIBLE = 60;

/** A long description lacks many of its words in every hit, and a list of them would only be noise. */
const MOST_MISSING = 3;

/** @type {[string, RegExp][]} */
const TONES = [
  ["finished", /^(closed|answered|completed|approved|issued)/i],
  ["troubled", /reject|dispute|not.approved|revise|overdue/i],
  ["active", /^(open|pending|in.|submitted|required)/i],
];

/** @param {Result} result */
export function statusBadge(result) {
  const status = statusOf(result);
  const tone = TONES.find(([, pattern]) => pattern.test(status))?.[0] ?? "";
  return status && h("span", { class: `status ${tone}` }, words(status));
}

/** Says how late an open document is, or that it is due within a week. @param {Result} result */
export function dueBadge(result) {
  const days = daysLeft(result);
  if (days < 0) return h("span", { class: "due late" }, `${count(-days, "day")} overdue`);
  const when = ["today", "tomorrow"][days] ?? `in ${days} days`;
  return days < 7 && h("span", { class: "due" }, `Due ${when}`);
}

/** Says why a hit is there without all of the words. @param {Result} result */
export function caveat({ meta, missing = [] }) {
  if (meta.matchedBy === "meaning") return h("span", { class: "caveat" }, "By meaning");
  if (!missing.length) return false;
  const lacking =
    missing.length > MOST_MISSING ? count(missing.length, "word") : missing.join(", ");
  return h("span", { class: "caveat", title: missing.join(", ") }, `Without ${lacking}`);
}

/** @param {Snippet} snippet */
function aroundMatch({ text, ranges, cut }) {
  const first = ranges[0]?.[0] ?? 0;
  const wholeWords = text.slice(first - LEAD_IN, first).replace(/^\S*\s*/, "");
  const from = first > LEAD_IN ? first - wholeWords.length : 0;
  return [(from > 0 || cut?.[0]) && "…", marked(text, ranges, from), cut?.[1] && "…"];
}

/** @param {Result} result */
function subjectOf(result) {
  const { type, subtitle, meta } = result;
  if (type === "document") return meta.type;
  if (type === "spec") return meta.divisionTitle;
  if (type === "drawing") return false;
  const path = pathOf(result);
  // The first line already names the last folder.
  return path.length ? path.length > 1 && path.join(" / ") : subtitle;
}

/** Tells namesakes apart: a file by its folder and version, a section or sheet by its file. @param {Result} result */
function origin(result) {
  const { parentTitle, version } = result.meta;
  const folder = pathOf(result).at(-1);
  const text = parentTitle ?? [folder, version && `V${version}`].filter(Boolean).join(" · ");
  return folder && h("span", { class: "origin" }, text);
}

/** The match, or else what the record is about if the first line shows the match. @param {Result} result */
function secondLine(result) {
  const { snippet, excerpt, titleRanges, meta } = result;
  const about = subjectOf(result);
  if (!snippet) return [excerpt || about];
  const inSight =
    snippet.in === "number" ||
    (snippet.in === "title" && (titleRanges?.[0]?.[0] ?? 0) < SURELY_VISIBLE);
  if (inSight) return [excerpt || about];
  const page = snippet.in === "page" && meta.pageNumber && `Page ${meta.pageNumber}`;
  const folder = snippet.in === "location" && pathOf(result).length > 0 && "Folder";
  const place = page || folder || labelOf(snippet);
  return [h("span", { class: "place" }, place), " ", ...aroundMatch(snippet)];
}

/** @param {Result} result @param {Child} [picture] */
export function row(result, picture) {
  const name = reference(result);
  return h(
    "div",
    { class: "row" },
    picture,
    h(
      "div",
      { class: "line" },
      h(
        "span",
        { class: "reference" },
        result.snippet?.in === "number" ? h("mark", {}, name) : name,
      ),
      h("span", { class: "title", dir: "auto" }, marked(result.title, result.titleRanges)),
      origin(result),
      dueBadge(result),
      statusBadge(result),
    ),
    h(
      "div",
      { class: "line lower" },
      caveat(result),
      h("span", { class: "snippet" }, ...secondLine(result)),
      h(
        "span",
        { class: "facts" },
        h("span", { class: "project" }, result.projectName),
        sourceOf(result) && h("span", {}, sourceOf(result)),
        h("span", { class: "date" }, day(result.meta.updatedAt)),
      ),
    ),
  );
}
