// Uploads damaged files of every format for a time, and fails if the server errs, ends or hangs.
import assert from "node:assert/strict";
import { seeded } from "../bench/speed/random.js";
import { damage } from "../support/damage.js";
import { samples } from "../support/documents.js";
import { NativeOrg } from "../support/native.js";
import { scan, specBook } from "../support/pdf.js";
import { startProduct } from "../support/product.js";

const deadline = Date.now() + 1000 * Number(process.argv[2]);
const product = await startProduct({ env: { OMNISEARCH_REQUEST_LIMIT: "0" } });
const admin = await product.key("--admin");

async function newOrg(id) {
  const org = new NativeOrg(product, admin, id);
  await org.setMembers("p", []);
  return org;
}

/** The status of the first page's picture, if the file was kept. */
async function draw(org, width) {
  const [file] = await admin.all({ orgId: org.id, type: "files" });
  return file && admin.fetch(`${org.path}/records/${file.id}/pages/1.png?width=${width}`);
}

const source = await newOrg("source");
await source.upload("p", "manual.pdf", specBook());
const png = Buffer.from(await (await draw(source, 200)).arrayBuffer());
const files = { ...samples(), "manual.pdf": specBook(), "scan.pdf": scan(png), "scan.png": png };

async function feed([name, bytes], seed) {
  const [org, random] = [await newOrg(`org-${seed}`), seeded(seed + 1)];
  const isDrawn = /\.(pdf|png)$/.test(name);
  const tally = { name, files: 0, refused: 0, crashedTheChild: 0, slowestMs: 0 };
  for (; Date.now() < deadline; tally.files++) {
    const began = performance.now();
    const { error, warnings } = await org.upload(
      "p",
      name,
      damage(bytes, random),
      `dryRun=${!isDrawn}`,
    );
    assert.doesNotMatch(error ?? "", /broke off/, `${name}, file ${tally.files}`);
    if (isDrawn)
      assert.ok(((await draw(org, 100))?.status ?? 200) < 500, `${name}, file ${tally.files}`);
    tally.refused += Number(error !== null);
    tally.crashedTheChild += Number(/crashes the reader/.test([error, ...warnings].join()));
    tally.slowestMs = Math.max(tally.slowestMs, Math.round(performance.now() - began));
  }
  return tally;
}

console.table(await Promise.all(Object.entries(files).map(feed)));
assert.ok((await fetch(`${product.url}/health/ready`)).ok);
await product.stop();
