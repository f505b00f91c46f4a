// Real spec sections and drawings, read in place, give the same records from ACC as from an import.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { ROOT, pdfFile, synced } from "../support/folders.js";
import { root } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const sources = ["spec-pdfs", "drawings"].map((name) => join(root, "../shared/data", name));
const files = sources
  .flatMap((folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]))
  .map(([name, bytes], at) => pdfFile(`file${at}`, ROOT.id, name, bytes));

// OCR would only slow this.
const env = { OMNISEARCH_OCR__ENABLED: "false" };
const product = await startProduct({ scenario: scenario({ folders: [ROOT], files }), env });
after(product.stop);
const [ann] = await synced(product, "ANN");
const imported = await product.run(["import", "--org", "real", "--project", "p", ...sources]);
assert.equal(imported.code, 0, imported.stderr);
const admin = await product.key("--admin");

/** The name and the pages of each record of `type`, in a fixed order. */
async function read(caller, orgId, type) {
  const records = [];
  for (const { id } of await caller.all({ orgId, type })) {
    const { title, subtitle, parts } = await caller.get(`/organizations/${orgId}/records/${id}`);
    const pages = parts.filter((part) => part.in === "page").map(({ page, text }) => [page, text]);
    records.push({ title, number: type === "files" ? null : subtitle, pages });
  }
  return records.sort((one, other) => JSON.stringify(one).localeCompare(JSON.stringify(other)));
}

for (const [type, numbered] of [
  ["specs", 4],
  ["drawings", 9],
  ["files", 0],
]) {
  test(`${type} from ACC have the numbers, titles and text that an import gives`, async () => {
    const fromAcc = await read(ann, ORG, type);
    assert.equal(fromAcc.filter(({ number }) => number).length, numbered);
    assert.ok(fromAcc.some(({ pages }) => pages.length));
    assert.deepEqual(fromAcc, await read(admin, "real", type));
  });
}
