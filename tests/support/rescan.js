// The shared drawings as scans: each sheet is drawn by the product, and imported as a PDF of that picture.
import assert from "node:assert/strict";
import { join } from "node:path";
import { NativeOrg } from "./native.js";
import { scan } from "./pdf.js";
import { root } from "./process.js";

const WIDTH = 5400;
/** An inch has 150 of the picture's pixels, and 72 points. */
const POINTS = 72 / 150;

export const wordsOf = ({ parts }) =>
  new Set(parts.flatMap(({ text }) => text.toLowerCase().match(/[a-z]{3,}/g) ?? []));

/** Gives the nine sheets that have a text layer, each with its number, its words and its scan. */
export async function scannedSheets(product, admin) {
  const drawings = join(root, "../shared/data/drawings");
  const off = { OMNISEARCH_OCR__ENABLED: "false" };
  assert.equal(
    (await product.run(["import", "--org", "drawn", "--project", "p", drawings], off)).code,
    0,
  );
  const sheets = [];
  for (const { id, meta } of await admin.all({ orgId: "drawn", type: "drawings" })) {
    if (!meta.drawingNumber) continue;
    const path = `/organizations/drawn/records/${id}`;
    const picture = await admin.fetch(`${path}/pages/${meta.pageNumber}.png?width=${WIDTH}`);
    assert.equal(picture.status, 200, `${meta.drawingNumber} was not drawn`);
    const png = Buffer.from(await picture.arrayBuffer());
    const size = [16, 20].map((at) => png.readUInt32BE(at) * POINTS);
    sheets.push({
      number: meta.drawingNumber,
      words: wordsOf(await admin.get(path)),
      bytes: scan(png, size),
    });
  }
  assert.equal((await admin.send("DELETE", "/organizations/drawn")).status, 204);
  const org = new NativeOrg(product, admin, "scanned");
  await org.setMembers("p", []);
  return { org, sheets };
}
