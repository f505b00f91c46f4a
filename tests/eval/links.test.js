// Links in the real logs, with the sheets and sections that their columns name loaded beside them.
// `SHOW_LINKS=1` prints the drawn links with their text, for labelling.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { NativeOrg } from "../support/native.js";
import { root } from "../support/process.js";
import { startProduct } from "../support/product.js";

const [orgId, projectId] = ["real", "logs"];
const SEED = "1";
const DRAWN = 50;
// Wider than the product's rule and independent of it. The excluded prefixes are changes.
const SHEET =
  /(?<![A-Z])(?!CCD|ASI|RFI)([A-Z]{1,3})(?:[- ]?(\d{3,4}[A-Z]?)|\.(\d+)|(?<=[A-Z]{2})(\d))\b/g;

const product = await startProduct();
after(product.stop);
const admin = await product.key("--admin");
for (const name of ["rfis.csv", "submittals.csv", "punch_2023-03-01.csv"]) {
  const path = join(root, "../shared/data/project-logs", name);
  const options = ["--org", orgId, "--project", projectId];
  const { code, stderr } = await product.run(["import", ...options, path]);
  assert.equal(code, 0, stderr);
}

async function readEach(results, suffix) {
  const read = [];
  for (const { id } of results) {
    read.push(await admin.get(`/organizations/${orgId}/records/${id}${suffix}`));
  }
  return read;
}
const records = await readEach(await admin.all({ orgId, projectId }), "");
const drawingRef = ({ parts }) => parts.find(({ label }) => label === "Drawing Ref")?.text;
const sheetsIn = (text = "") =>
  Array.from(text.matchAll(SHEET), ([, ...pieces]) => pieces.join(""));

const sheets = new Set(records.flatMap((record) => sheetsIn(drawingRef(record))));
const sections = new Set(records.map(({ meta }) => meta.section).filter(Boolean));
const line = (type, id, meta) => ({ id, type, projectId, title: id, meta });
const { accepted } = await new NativeOrg(product, admin, orgId).upsert(
  ...Array.from(sheets, (number) => line("drawing", number, { drawingNumber: number })),
  ...Array.from(sections, (code) =>
    line("spec", code, { divisionCode: code.slice(0, 2), sectionCodeTail: code.slice(2).trim() }),
  ),
);
assert.equal(accepted, sheets.size + sections.size);
for (const [at, { references }] of (await readEach(records, "/related")).entries()) {
  records[at].references = references;
}

test("at least 95% of RFIs whose Drawing Ref names sheets link to all of them", (t) => {
  const filled = records.filter(drawingRef);
  const naming = filled.filter((record) => sheetsIn(drawingRef(record)).length);
  const missed = naming.filter((record) => {
    const linked = record.references.map(({ meta }) => meta.drawingNumber);
    return !sheetsIn(drawingRef(record)).every((number) => linked.includes(number));
  });
  const linked = naming.length - missed.length;
  t.diagnostic(`${filled.length} have a Drawing Ref, ${naming.length} of them name a sheet`);
  t.diagnostic(`${linked} link to all; not ${missed.map(({ subtitle }) => subtitle)}`);
  assert.ok(naming.length > 100 && linked / naming.length >= 0.95);
});

test("at least 95% of links drawn from free text are right", (t) => {
  const bare = (text) => text.replace(/[^A-Z\d]/gi, "").toUpperCase();
  const isFromColumn = (record, { type, meta }) =>
    type !== "document" &&
    record.parts.some(
      (part) =>
        (["spec", "location"].includes(part.in) || part.label === "Drawing Ref") &&
        bare(part.text).includes(bare(meta.sourceId)),
    );
  const links = records.flatMap((record) =>
    record.references
      .filter((target) => !isFromColumn(record, target))
      .map((target) => {
        const name = `${record.meta.sourceId} > ${target.meta.sourceId}`;
        const lot = createHash("sha256").update(`${SEED} ${name}`).digest("hex").slice(0, 12);
        return { lot, name, record, target };
      }),
  );
  // Each link draws its own lot, so one more link in the logs displaces at most one.
  const drawn = links.sort((one, other) => one.lot.localeCompare(other.lot)).slice(0, DRAWN);
  for (const { lot, name, record, target } of process.env.SHOW_LINKS ? drawn : []) {
    const texts = [record.title, ...record.parts.map(({ text }) => text)];
    console.log(JSON.stringify({ lot, name, target: target.title, texts }));
  }

  const { right, wrong } = JSON.parse(readFileSync(join(root, "tests/eval/link-labels.json")));
  const count = (lots) => drawn.filter(({ lot }) => lots.includes(lot)).length;
  const labelled = count(right) + count(wrong);
  t.diagnostic(`${count(right)} of ${labelled} model-labelled are right, of ${links.length} links`);
  assert.ok(labelled >= 0.9 * DRAWN, "the draw has changed: label its new links");
  assert.ok(count(right) / labelled >= 0.95);
});
