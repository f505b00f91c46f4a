// OCR on the shared drawings, against their own text layers. It needs a release build, since a debug
// one draws a sheet this large in nearly the time that a picture is allowed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { until } from "../support/process.js";
import { startFor } from "../support/product.js";
import { scannedSheets, wordsOf } from "../support/rescan.js";

test("scans of the nine sheets give at least 8 of their numbers, and 85% of their words", async (t) => {
  const product = await startFor(t, { env: { OMNISEARCH_OCR__ENABLED: "false" } });
  const admin = await product.key("--admin");
  const { org, sheets } = await scannedSheets(product, admin);
  for (const [at, { bytes }] of sheets.entries())
    assert.equal((await org.upload("p", `scan ${at}.pdf`, bytes)).error, null);
  await product.restart({ OMNISEARCH_OCR__ENABLED: "true" });
  await until("OCR", async () => (await admin.get("/api/admin/backlog")).ocr === 0, 900_000);

  const drawings = await admin.all({ orgId: org.id, type: "drawings" });
  let [numbers, found, words] = [0, 0, 0];
  for (const [at, sheet] of sheets.entries()) {
    const drawing = drawings.find(({ meta }) => meta.sourceId.includes(`scan ${at}.pdf`));
    assert.ok(drawing, `the scan of ${sheet.number} was not taken for a drawing`);
    const record = await admin.get(`${org.path}/records/${drawing.id}`);
    const read = wordsOf(record);
    const own = [...sheet.words].filter((word) => read.has(word)).length;
    t.diagnostic(
      `${sheet.number}: read as ${record.meta.drawingNumber}, ${own} of ${sheet.words.size} words`,
    );
    numbers += Number(record.meta.drawingNumber === sheet.number);
    found += own;
    words += sheet.words.size;
  }
  t.diagnostic(`${numbers} of ${sheets.length} numbers, ${found} of ${words} words`);
  assert.ok(sheets.length === 9 && numbers >= 8 && found >= 0.85 * words);
});
