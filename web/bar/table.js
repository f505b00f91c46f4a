import { h, marked } from "./dom.js";
import { day, reference } from "./labels.js";
import { caveat, dueBadge, statusBadge } from "./row.js";

/** @import {Child} from "./dom.js" */
/** @import {Result} from "./types.js" */

/** Each column's heading, its cell, and the `sort` that orders by it. @type {[string, (result: Result) => Child, string?][]} */
const COLUMNS = [
  ["Number", reference, "number"],
  [
    "Title",
    (result) =>
      h("span", { class: "title" }, caveat(result), marked(result.title, result.titleRanges)),
  ],
  ["Status", statusBadge],
  ["Assignee", ({ meta }) => meta.assignee],
  ["Project", ({ projectName }) => projectName],
  ["Due", (result) => dueBadge(result) || day(result.meta.dueDate), "due"],
  ["Updated", ({ meta }) => day(meta.updatedAt), "updated"],
];

/** @param {Result} result */
export function tableRow(result) {
  const cells = COLUMNS.map(([name, cell]) =>
    h("div", { role: "gridcell", "data-column": name }, cell(result)),
  );
  return h("div", { class: "row" }, ...cells);
}

/** The table's first row. Choosing the order in use goes back to the usual one. */
export class TableHead {
  #sort = "";

  /** @param {(sort: string) => void} onSort */
  constructor(onSort) {
    const cells = COLUMNS.map(([name, , sort]) => {
      const onclick = () => onSort(sort === this.#sort ? "" : (sort ?? ""));
      const label = sort ? h("button", { onclick }, name) : name;
      return h("div", { role: "columnheader", "data-column": name }, label);
    });
    this.node = h("div", { class: "row head", role: "row", hidden: true }, ...cells);
  }

  /** @param {string} sort */
  show(sort) {
    this.#sort = sort;
    const direction = sort === "updated" ? "descending" : "ascending";
    for (const [at, cell] of [...this.node.children].entries())
      cell.ariaSort = COLUMNS[at][2] === sort ? direction : null;
  }
}
