// Times OCR on scans of the shared drawings, and search meanwhile.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { scannedSheets } from "../support/rescan.js";
import { latencies, percentile, seconds } from "./speed/measure.js";

const env = { OMNISEARCH_OCR__ENABLED: "false", OMNISEARCH_SEARCH__CACHE: "false" };
const product = await startProduct({ env });
const admin = await product.key("--admin");
const { org, sheets } = await scannedSheets(product, admin);
await product.run([
  "import",
  "--org",
  "logs",
  "--project",
  "p",
  join(root, "../shared/data/project-logs"),
]);
await product.restart({ OMNISEARCH_OCR__ENABLED: "true" });
const waiting = async () => (await admin.get("/api/admin/backlog")).ocr;

const titles = (await admin.all({ orgId: "logs", type: "documents" })).slice(0, 1500);
const queries = titles.map(({ title }) => ({
  q: `${title} door`.split(" ").slice(0, 3).join(" "),
}));
const search = ({ q }) => admin.search({ orgId: "logs", q }).then(() => () => 0);
const idle = percentile(await latencies(search, queries), 99);

for (const { number, bytes } of sheets) {
  await org.upload("p", "scan.pdf", bytes);
  const took = await seconds(async () => {
    while (await waiting()) await sleep(200);
  });
  console.log(`${number}: ${took.toFixed(1)} s`);
}
await org.delete("p:file:scan.pdf");
for (const [at, { bytes }] of sheets.entries()) await org.upload("p", `scan ${at}.pdf`, bytes);
const busy = percentile(await latencies(search, queries), 99);
if (!(await waiting())) throw new Error("OCR ended before the searches did");
console.log(
  `Search p99: ${idle.toFixed(1)} ms idle, ${busy.toFixed(1)} ms during OCR. Ratio: ${(busy / idle).toFixed(2)}.`,
);
await product.stop();
