// Measures the disk that ACC's files take, beside what `doctor` estimates before any is read.
import { readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT, synced } from "../support/folders.js";
import { root } from "../support/process.js";
import { WITH_MODEL, startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const inFolder = (folder) => readdirSync(folder, { recursive: true }).map((it) => join(folder, it));
const bytesIn = (folder) => inFolder(folder).reduce((sum, path) => sum + statSync(path).size, 0);

/** The first `most` files of a folder of shared data. */
function shared(name, most) {
  const folder = join(root, "../shared/data", name);
  return readdirSync(folder)
    .slice(0, most)
    .map((name) => ({ name, base64: readFileSync(join(folder, name)).toString("base64") }));
}

async function measure(contents) {
  const files = contents.map((file, at) => ({ id: `f${at}`, folder: ROOT.id, ...file }));
  const product = await startProduct({
    scenario: scenario({ folders: [ROOT], files }),
    env: { ...WITH_MODEL, OMNISEARCH_OCR__ENABLED: "false", OMNISEARCH_MODULES__FILES: "false" },
  });
  const [ann] = await synced(product, "ANN");
  const admin = await product.key("--admin");
  const stopWhenEmbedded = async () => {
    while ((await admin.get("/api/admin/backlog")).meaning > 0) await sleep(1000);
    await product.running.stop();
    return bytesIn(product.env.OMNISEARCH_DATA_DIR);
  };
  const before = await stopWhenEmbedded();
  const on = { OMNISEARCH_MODULES__FILES: "true" };
  const [, estimate] = (await product.run(["doctor"], on)).stdout.match(/and (\S+ \S+) of disk/);
  await product.start(on);
  await ann.sync();
  let text = 0;
  for (const { id } of await ann.all({ orgId: ORG, type: "files" })) {
    const { parts } = await ann.get(`/organizations/${ORG}/records/${id}`);
    const inside = parts.filter((part) => part.in !== "location");
    text += inside.reduce((sum, part) => sum + Buffer.byteLength(part.text), 0);
  }
  const disk = (await stopWhenEmbedded()) - before;
  await product.stop();
  return { text, disk, estimate };
}

const models = Array.from({ length: 1000 }, (_, at) => ({ name: `Model ${at}.rvt`, base64: "" }));
console.log("| Files | Size | Text | Disk | `doctor` said |\n|---|---|---|---|---|");
for (const [name, contents] of [
  ["models, by name only", models],
  ["spec sections, as PDF", shared("spec-pdfs")],
  ["drawings, as PDF", shared("drawings")],
  ["spec sections, as plain text", shared("ufgs-specs/text", 20)],
]) {
  const size = contents.reduce((sum, { base64 }) => sum + Buffer.byteLength(base64, "base64"), 0);
  const { text, disk, estimate } = await measure(contents);
  const cells = [size, text, disk].map((bytes) => `${(bytes / 1e6).toFixed(2)} MB`);
  console.log(`| ${contents.length} ${name} | ${cells.join(" | ")} | ${estimate} |`);
}
