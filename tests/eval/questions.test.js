// Questions in plain words, against the rows that this file picks from the logs by its own rules.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { root } from "../support/process.js";
import { startProduct } from "../support/product.js";

const folder = join(root, "../shared/data/project-logs");
const LOGS = { rfi: "rfis.csv", submittal: "submittals.csv", issue: "punch_2023-03-01.csv" };

function readCsv(name) {
  const text = readFileSync(join(folder, name), "utf8").replace(/^\uFEFF/, "");
  const rows = [[]];
  for (const [, quoted, bare, end] of text.matchAll(
    /(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r?\n|$)/g,
  )) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).trim());
    if (end !== ",") rows.push([]);
  }
  const [header, ...body] = rows.filter((row) => row.length > 1);
  return body.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at]])));
}

const iso = (date) => date.replace(/^(\d\d)\/(\d\d)\/(\d{4})$/, "$3-$1-$2");
const firstFilled = (...groups) =>
  groups.map((group) => group.join(" ").trim()).find(Boolean) ?? "";
const latest = (row, isDate) =>
  Object.keys(row)
    .filter(isDate)
    .map((name) => iso(row[name]))
    .sort()
    .at(-1);

const readers = {
  rfi: (row) => ({
    number: row.Number,
    open: !["Closed", "Responded"].includes(row.State),
    who: firstFilled(
      [row["Ball In Court"], row["Ball In Court Organization"]],
      [row.To, row["To Organization"]],
    ),
    due: iso(row["Due By"]),
    created: iso(row["Created Date"]),
    updated: latest(row, (name) => / On$|^Sent$|^Created/.test(name)),
  }),
  submittal: (row) => ({
    number: `${row["Spec Section"]}-${row.Number}`,
    open: row.State !== "Closed",
    who: firstFilled([row["Assigned To"], row["Assigned To Organization"]]),
    due: iso(row["Due Date"]),
    created: iso(row["Created Date"]),
    updated: latest(row, (name) => / On$|^Created/.test(name)),
  }),
  issue: (row) => ({
    number: row.Ref,
    open: row.Status === "Opened",
    who: row["To Organisation"],
    due: row.Target,
    created: row.Created,
    updated: latest(row, (name) => ["Created", "Status Changed"].includes(name)),
  }),
};
const rows = Object.entries(LOGS).flatMap(([format, name]) =>
  readCsv(name).map((row) => ({
    format,
    priority: row.Priority,
    section: row["Spec Section"] ?? "",
    text: Object.values(row).join(" "),
    ...readers[format](row),
  })),
);

const today = new Date().toISOString().slice(0, 10);
const [rfi, submittal, issue] = Object.keys(LOGS).map((format) => (row) => row.format === format);
const open = (row) => row.open;
const closed = (row) => !row.open;
const dated = (fact, first, last) => (row) => row[fact] && row[fact] >= first && row[fact] <= last;
const within = (fact, start) => (row) => row[fact].startsWith(start);
const overdue = (row) => row.open && row.due && row.due < today;
const section = (start) => (row) => row.section.split(", ").some((own) => own.startsWith(start));
const priority = (level) => (row) => row.priority === level;
const heldBy = (name) => (row) => row.who.toLowerCase().includes(name);
const says = (pattern) => (row) => pattern.test(row.text);

const QUESTIONS = [
  ["open RFIs", rfi, open],
  ["which submittals are still outstanding?", submittal, open],
  ["closed punch list items", issue, closed],
  ["overdue RFIs", rfi, overdue],
  ["show me all past-due submittals", submittal, overdue],
  ["what's overdue", overdue],
  ["RFIs that haven't been answered", rfi, open],
  ["high priority RFIs", rfi, priority("High")],
  ["open low priority submittals", submittal, open, priority("Low")],
  ["submittals with a priority of medium", submittal, priority("Medium")],
  ["division 9 submittals", submittal, section("09")],
  ["div 23 RFIs", rfi, section("23")],
  ["submittals under spec section 03 20 00", submittal, section("032000")],
  ["open submittals in division 05", submittal, open, section("05")],
  ["RFIs from February 2020", rfi, within("created", "2020-02")],
  ["RFIs created in 2021", rfi, within("created", "2021")],
  ["punch items added on January 25, 2023", issue, within("created", "2023-01-25")],
  ["issues opened since 2/15/2023", issue, dated("created", "2023-02-15", "9")],
  ["submittals created before October 2019", submittal, dated("created", "0", "2019-09-30")],
  ["RFIs raised between March and May 2020", rfi, dated("created", "2020-03-01", "2020-05-31")],
  ["RFIs from Q3 2020", rfi, dated("created", "2020-07-01", "2020-09-30")],
  ["open issues due in March 2023", issue, open, within("due", "2023-03")],
  ["submittals due before 2020", submittal, dated("due", "0", "2019-12-31")],
  ["issues updated after Feb 20 2023", issue, dated("updated", "2023-02-21", "9")],
  ["open issues assigned to Wilkinson Electric", issue, open, heldBy("wilkinson electric")],
  ["submittals assigned to Glassey Steel Works", submittal, heldBy("glassey")],
  ["open RFIs waiting on CRSA", rfi, open, heldBy("crsa")],
  ["overdue punch list for Accent Painting", issue, overdue, heldBy("accent painting")],
  [
    "high priority RFIs sent to the structural engineers",
    rfi,
    priority("High"),
    heldBy("structural"),
  ],
  ["open issues about grout", issue, open, says(/\bgrout/i)],
];

const product = await startProduct();
after(product.stop);
const admin = await product.key("--admin");
const paths = Object.values(LOGS).map((name) => join(folder, name));
const imported = await product.run(["import", "--org", "real", "--project", "logs", ...paths]);
assert.equal(imported.code, 0, imported.stderr);

const name = (format, number) => `${format} ${number}`;
for (const [q, ...rules] of QUESTIONS) {
  test(q, async () => {
    const expected = rows.filter((row) => rules.every((rule) => rule(row)));
    assert.ok(expected.length > 0, "a question with no answer proves little");
    const found = await admin.all({ orgId: "real", q });
    assert.deepEqual(
      found.map(({ meta }) => name(meta.format, meta.documentId)).sort(),
      expected.map((row) => name(row.format, row.number)).sort(),
    );
  });
}
