import { h, offer } from "../bar/dom.js";
import { count, words } from "../bar/labels.js";
import { muted } from "./controls.js";

/**
 * @typedef {Record<"read" | "added" | "changed" | "unchanged" | "removed" | "rejected" | "skipped", number>} Counts
 * @typedef {{line: number, reason: string}} LineNote
 * @typedef {{sheet: ?string, target: string, rows: number, columns: [header: string, field: string][]}} Table
 * @typedef {{name: string, error: ?string, tables: Table[], found: string[], warnings: string[]}} Findings
 * @typedef {Counts & Findings & {rejectedLines: LineNote[], skippedLines: LineNote[]}} FileReport
 * @typedef {{name: string, kind: string, isNew: boolean, files: [name: string, why: string][], lacking: number, lackingRows: string[], pruned: number, notPruned: ?string}} LogReport
 * @typedef {Counts & {failed: number, files: FileReport[], logs: LogReport[], fields?: string[]}} Summary
 * @typedef {{fields: string[], onMap: (file: string, header: string, field: string) => unknown}} Mapper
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

/** Each column with a menu of what it can be read as. @param {string} title @param {string} file @param {Table} table @param {Mapper} mapper */
function mapping(title, file, { columns }, { fields, onMap }) {
  const choices = fields.map((field) => [field, words(field.replace("-", " "))]);
  const menus = columns.map(([header, field]) => {
    // No mapping can turn a list of who may see a row into text.
    const menu = h("select", { "data-column": `${file}/${header}`, disabled: field === "allow" });
    offer(menu, choices, field);
    menu.onchange = () => onMap(file, header, menu.value);
    return h("label", { class: "field" }, h("span", {}, header), menu);
  });
  return h(
    "details",
    { open: true },
    h("summary", {}, title),
    h("div", { class: "columns" }, ...menus),
  );
}

/** @param {LogReport} log */
function logReport({ name, kind, isNew, files, lacking, lackingRows, pruned, notPruned }) {
  const fate = pruned ? "removed" : notPruned ? `kept, because ${notPruned}` : "not removed";
  const more = lacking - lackingRows.length;
  return h(
    "li",
    {},
    h("h4", {}, `${isNew ? "New log" : "Log"} “${name}” (${words(kind)})`),
    ...files.map(([file, why]) => muted(`From ${file}: ${why}.`)),
    disclosure(
      `${count(lacking, "stored row")} missing from this version, ${fate}`,
      more > 0 ? [...lackingRows, `and ${more.toLocaleString()} more`] : lackingRows,
      true,
    ),
  );
}

/** @param {FileReport} file @param {?Mapper} mapper Only a dry run has one. */
function fileReport(file, mapper) {
  const trial = mapper !== null;
  const notes = (/** @type {LineNote[]} */ lines) =>
    lines.map(({ line, reason }) => `Line ${line}: ${reason}`);
  const tables = file.tables.map((table) => {
    const { sheet, target, rows, columns } = table;
    const title = `${sheet ? `${sheet}: ` : ""}${count(rows, "row")} read as ${words(target)}`;
    if (mapper) return mapping(title, file.name, table, mapper);
    return disclosure(
      title,
      columns.map(([header, field]) => `${header} → ${field}`),
      false,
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

/** @param {Summary} summary @param {boolean} trial Whether it was a dry run. @param {Mapper["onMap"]} onMap */
export function importReport(summary, trial, onMap) {
  const mapper = trial ? { fields: summary.fields ?? [], onMap } : null;
  const failed = summary.failed ? ` ${count(summary.failed, "file")} failed.` : "";
  return {
    headline: `${trial ? "Dry run, nothing stored" : "Imported"}: ${tally(summary, trial)}.${failed}`,
    details: h(
      "ul",
      { class: "entries report" },
      ...summary.files.map((file) => fileReport(file, mapper)),
      ...summary.logs.map(logReport),
    ),
  };
}
