// Syncs files of 50 pages from the simulator's ACC Files, and prints what they cost at several sizes.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../../support/folders.js";
import { startProduct } from "../../support/product.js";
import { ORG, TOWER, scenario } from "../../support/scenario.js";
import { latencies, memory, percentile, seconds, untilIdle } from "../speed/measure.js";
import { row } from "../speed/table.js";
import { queries, writer } from "./prose.js";
import { MEASURED, search, syncNow, untilSynced } from "./stage.js";

const { values: options } = parseArgs({ options: { files: { type: "string", default: "20000" } } });
const FILES = Number(options.files);
const [PAGES, FILES_PER_FOLDER] = [50, 50];
const SIZES = new Set([0.05, 0.25, 0.5, 1].map((share) => Math.ceil(share * FILES)));
const [prose, QUERIES] = [writer(1), queries(300).map((q) => ({ q }))];
const MEGABYTE = 1e6;

const product = await startProduct({
  scenario: scenario({ issues: [], rfis: [], submittals: [], folders: [ROOT] }),
  env: {
    ...MEASURED,
    OMNISEARCH_RATE_LIMITS__FILES: "1000000",
    // A poll would begin the reading before its clock is started.
    OMNISEARCH_SYNC__INTERVAL: "3h",
    OMNISEARCH_SYNC__ACCESS_CHECK: "6h",
  },
});
const ann = await product.signIn("ANN");
await untilSynced(ann);

let [files, textBytes] = [0, 0];
async function addFilesUpTo(count) {
  for (; files < count; files++) {
    const folder = `folder-${Math.floor(files / FILES_PER_FOLDER)}`;
    if (files % FILES_PER_FOLDER === 0) {
      const entry = { id: folder, name: `Package ${files / FILES_PER_FOLDER}`, parent: ROOT.id };
      await product.sim.command({ op: "putFolder", project: TOWER, folder: entry });
    }
    const pages = Array.from({ length: PAGES }, prose.page);
    const size = pages.reduce((sum, page) => sum + Buffer.byteLength(page), 0);
    textBytes += size;
    // With a `size`, the simulator need not compose every PDF of a folder to list it.
    const file = { id: `file-${files}`, folder, name: `Report ${files}.pdf`, pages, size };
    await product.sim.command({ op: "putFile", project: TOWER, file });
  }
}

const inDataFolder = (...path) => join(product.env.OMNISEARCH_DATA_DIR, ...path);

/** What the database's file holds once its write-ahead log has been moved into it. */
function databaseBytes() {
  const query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
  const script =
    "import sqlite3, sys; print(*sqlite3.connect(sys.argv[1], uri=True).execute(sys.argv[2]).fetchone())";
  const database = `file:${inDataFolder("omnisearch.db")}?mode=ro`;
  return Number(execFileSync("python3", ["-c", script, database, query], { encoding: "utf8" }));
}

function indexBytes() {
  const names = readdirSync(inDataFolder("index"), { recursive: true });
  const files = names.map((name) =>
    statSync(inDataFolder("index", name), { throwIfNoEntry: false }),
  );
  return files.reduce((sum, file) => sum + (file?.size ?? 0), 0);
}

async function searchTimes() {
  const hitsOf = async ({ q }) => {
    const stream = await search(ann, q);
    return () => stream.split('"sourceId"').length - 1;
  };
  const timed = await latencies(hitsOf, QUERIES);
  assert.ok(timed.filter(({ hits }) => hits > 0).length > 0.9 * timed.length, "queries find files");
  return [50, 95].map((percent) => percentile(timed, percent));
}

console.log(`Files of ${PAGES} pages. Sizes are in MB, reading in seconds and searches in ms.\n`);
row(
  ...["Files", "Text", "Database", "Index", "Anonymous memory", "Most while reading"],
  ...["Mapped memory", "Reading so far", "Search p50", "p95"],
);
let [reading, mostAnonymous] = [0, 0];
for (const size of SIZES) {
  await addFilesUpTo(size);
  const { pid } = product.running.child;
  const watch = () => (mostAnonymous = Math.max(mostAnonymous, memory(pid).anonymous));
  const watching = setInterval(watch, 200);
  reading += await seconds(() => syncNow(ann));
  await untilIdle(pid);
  clearInterval(watching);
  const { projects } = await ann.get("/api/sync");
  const tower = projects.find((it) => it.projectId === TOWER && it.module === "files");
  assert.deepEqual([tower.state, tower.items, tower.awaitingDetails], ["ok", size, 0]);
  const [{ id }] = (await ann.search({ orgId: ORG, type: "files", limit: 1 })).files.results;
  assert.equal((await ann.get(`/organizations/${ORG}/records/${id}?pages=1`)).lastPage, PAGES);

  const times = await searchTimes();
  const { anonymous, mapped } = memory(pid);
  const memories = [anonymous, mostAnonymous, mapped].map((it) => (it * 2 ** 20) / MEGABYTE);
  assert.doesNotMatch(product.running.stderr, /"level":"ERROR"/);
  const disk = [databaseBytes(), indexBytes()].map((bytes) => bytes / MEGABYTE);
  row(String(size), textBytes / MEGABYTE, ...disk, ...memories, reading, ...times);
  await product.sim.requests();
}
await product.stop();
