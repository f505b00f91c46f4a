import { h } from "../bar/dom.js";
import { count, words } from "../bar/labels.js";
import { muted } from "./controls.js";

/**
 * @typedef {Record<"read" | "added" | "changed" | "unchanged" | "removed" | "rejected" | "skipped", number>} Counts
 * @typedef {{line: number, reason: string}} LineNote
 * @typedef {{sheet: ?string, target: string, rows: number, columns: [header: string, field: string][]}} Table
 * @typedef {{name: string, error: ?string, tables: Table[], found: string[], warnings: string[]}} Findings
 * @typedef {Counts & Findings & {rejectedLines: LineNote[], skippedLines: LineNote[]}} FileReport
 */

const MOST_LINES = 200;
const OUTCOMES = /** @type {const} */ ([
  "added",
  "changed",
  "unchanged",
  "removed",
  "rejected",
  "skipped",
]);

/** @param {Counts} counts @param {boolean} trial */
function tally(counts, trial) {
  const outcomes = OUTCOMES.filter((name) => counts[name]).map(
    (name) => `${counts[name].toLocaleString()} ${name}`,
  );
  return (
    [trial && `${counts.read.toLocaleString()} read`, ...outcomes].filter(Boolean).join(", ") ||
    "no records"
  );
}

/** @param {string} title @param {string[]} lines @param {boolean} open */
function disclosure(title, lines, open) {
  const shown =
    lines.length > MOST_LINES
      ? [...lines.slice(0, MOST_LINES), `and ${lines.length - MOST_LINES} more`]
      : lines;
  return (
    lines.length > 0 &&
    h(
      "details",
      { open },
      h("summary", {}, title),
      h("ul", {}, ...shown.map((line) => h("li", {}, line))),
    )
  );
}

/** @param {FileReport} file @param {boolean} trial */
function fileReport(file, trial) {
  const notes = (/** @type {LineNote[]} */ lines) =>
    lines.map(({ line, reason }) => `Line ${line}: ${reason}`);
  const tables = file.tables.map(({ sheet, target, rows, columns }) => {
    const title = `${sheet ? `${sheet}: ` : ""}${count(rows, "row")} read as ${words(target)}`;
    return disclosure(
      title,
      columns.map(([header, field]) => `${header} → ${field}`),
      trial,
    );
  });
  return h(
    "li",
    {},
    h("h4", {}, file.name),
    file.error ? h("p", { class: "error" }, `Failed: ${file.error}`) : muted(tally(file, trial)),
    disclosure("Warnings", file.warnings, true),
    disclosure("Rejected lines", notes(file.rejectedLines), true),
    ...tables,
    disclosure("Sections and sheets", file.found, trial),
    disclosure("Skipped lines", notes(file.skippedLines), false),
  );
}

/** @param {Counts & {failed: number, files: FileReport[]}} summary @param {boolean} trial Whether it was a dry run. */
export function importReport(summary, trial) {
  const failed = summary.failed ? ` ${count(summary.failed, "file")} failed.` : "";
  return {
    headline: `${trial ? "Dry run, nothing stored" : "Imported"}: ${tally(summary, trial)}.${failed}`,
    details: h(
      "ul",
      { class: "entries report" },
      ...summary.files.map((file) => fileReport(file, trial)),
    ),
  };
}
