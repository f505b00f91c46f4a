import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { root } from "../support/process.js";
import { startProduct } from "../support/product.js";

const product = await startProduct();
after(product.stop);
const admin = await product.key("--admin");

async function load(project, path, ...options) {
  const { stdout, stderr, code } = await product.run([
    "import",
    "--org",
    "real",
    "--project",
    project,
    ...options,
    join(root, "../shared/data", path),
  ]);
  assert.equal(code, 0, stderr);
  return stdout;
}
const all = (projectId, type) => admin.all({ orgId: "real", projectId, type });

for (const [name, count] of [
  ["rfis", 480],
  ["submittals", 442],
]) {
  test(`${name}.csv and ${name}.xlsx give the same ${count} records`, async () => {
    assert.match(
      await load(name, `project-logs/${name}.csv`),
      new RegExp(`Total: ${count} added, 0 changed, 0 unchanged, 0 rejected`),
    );
    assert.match(
      await load(name, `project-logs/${name}.xlsx`),
      new RegExp(`Total: 0 added, 0 changed, ${count} unchanged, 0 rejected`),
    );
  });
}

test("the later punch list adds 1,016 and doubles none", async () => {
  assert.match(await load("punch", "project-logs/punch_2023-01-16.csv"), /Total: 922 added/);
  assert.match(await load("punch", "project-logs/punch_2023-03-01.csv"), /Total: 1016 added/);
  assert.equal((await all("punch", "documents")).length, 1938);
});

test("the Data Connector's issues give 10, and the deleted one is skipped", async () => {
  assert.match(
    await load("connector", "acc-data-connector/issues_issues.csv"),
    /skipped: .*deleted[^]*Total: 10 added, .* 1 skipped/,
  );
});

test("the spec PDFs get their codes", async () => {
  await load("specs", "spec-pdfs");
  const codes = (await all("specs", "specs")).map(
    ({ meta }) => `${meta.divisionCode} ${meta.sectionCodeTail}`,
  );
  assert.deepEqual(codes.sort(), ["22 08 00", "23 30 00", "23 82 43", "27 15 00"]);
});

test("the nine sheets with text get their numbers, and the scan is reported", async () => {
  assert.match(await load("sheets", "drawings"), /no_text_layer.*\n.*no text/);
  const numbers = (await all("sheets", "drawings"))
    .map(({ meta }) => meta.drawingNumber)
    .filter(Boolean);
  assert.deepEqual(numbers.sort(), [
    "A-603",
    "A101",
    "A102",
    "A103",
    "A200",
    "A300",
    "AF101",
    "AF600",
    "C100",
  ]);
});
