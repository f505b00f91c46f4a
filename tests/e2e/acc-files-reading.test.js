// Which of ACC's files are downloaded, how often, and what is kept of them.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { downloads, found, hits, pdfFile, synced, withFolders } from "../support/folders.js";
import { storedFiles } from "../support/native.js";
import { pdf, scan } from "../support/pdf.js";
import { until } from "../support/process.js";
import { startFor } from "../support/product.js";
import { ORG, TOWER } from "../support/scenario.js";

const start = (t, env, tower) => startFor(t, { scenario: withFolders(tower), env });
const downloaded = async (product) => downloads(await product.sim.requests());
const putFile = (product, file) => product.sim.command({ op: "putFile", project: TOWER, file });
const backlog = async (product) => (await product.key("--admin")).get("/api/admin/backlog");

/** The files in the data folder that hold the start of a PDF. */
function holdingPdfs({ env }) {
  const entries = readdirSync(env.OMNISEARCH_DATA_DIR, { recursive: true, withFileTypes: true });
  const holds = (path) => {
    try {
      return readFileSync(path).includes("%PDF-");
    } catch (error) {
      // The index removes its files as it merges them.
      if (error.code === "ENOENT") return false;
      throw error;
    }
  };
  const files = entries.filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => join(parentPath, name)).filter(holds);
}

test("the text of files and attachments is kept, and none of their bytes", async (t) => {
  const product = await start(t);
  await product.sim.command({ op: "attach", id: "issue-1", name: "Survey.pdf", pages: ["damp"] });
  const [ann] = await synced(product, "ANN");
  assert.deepEqual(
    [await found(ann, "indemnity"), (await found(ann, "damp")).length],
    [["bid"], 1],
  );
  assert.deepEqual([holdingPdfs(product), await storedFiles(product.run)], [[], 0]);
});

test("a new version replaces the old, and a new name costs no download", async (t) => {
  const product = await start(t);
  const [ann] = await synced(product, "ANN");
  const [before] = await hits(ann, "manual");
  await downloaded(product);
  const book = pdf([
    ["SECTION 03 30 00 - CAST-IN-PLACE CONCRETE", "PART 1 - GENERAL", "Cure under burlap."],
    ["SECTION 09 29 00 - GYPSUM BOARD", "PART 1 - GENERAL", "Tape each joint."],
  ]);
  await product.sim.command({ op: "newVersion", id: "manual", base64: book.toString("base64") });
  await ann.sync();
  const manual = async () => (await found(ann)).filter((id) => id.startsWith("manual"));
  assert.deepEqual(await manual(), ["manual", "manual#03 30 00", "manual#09 29 00"]);
  assert.deepEqual([await found(ann, "torque"), await found(ann, "seven days")], [[], []]);
  const [file, section] = await hits(ann, "burlap");
  assert.deepEqual([file.id, file.meta.version, section.meta.version], [before.id, "2", "2"]);
  assert.deepEqual(await downloaded(product), ["manual-v2.pdf"]);

  await product.sim.command({ op: "renameFile", id: "manual", name: "Conformed.pdf" });
  await ann.sync();
  const [renamed, piece] = await hits(ann, "burlap");
  assert.deepEqual(
    [renamed.title, renamed.meta.version, piece.meta.parentTitle, await downloaded(product)],
    ["Conformed.pdf", "3", "Conformed.pdf", []],
  );

  await product.sim.command({ op: "hideFile", id: "manual" });
  await ann.sync();
  assert.deepEqual(await manual(), []);
});

test("a scan is downloaded once, read by OCR, and then not kept", async (t) => {
  const letter = pdf([["The waterproofing membrane has blistered", "along the parapet."]]);
  const product = await start(t, {}, { files: [pdfFile("typed", "specs", "Typed.pdf", letter)] });
  const [ann, bo] = await synced(product, "ANN", "BO");
  const [{ id }] = await hits(ann);
  const picture = await ann.fetch(`/organizations/${ORG}/records/${id}/pages/1.png?width=1700`);
  const bytes = scan(Buffer.from(await picture.arrayBuffer()));
  // A restart drops the copy that the picture was drawn from.
  await product.restart();
  await downloaded(product);

  await putFile(product, pdfFile("scan", "specs", "Scanned.pdf", bytes));
  await ann.sync();
  await until("OCR", async () => (await found(ann, "blistered")).includes("scan"));
  assert.deepEqual(await downloaded(product), ["scan-v1.pdf"]);
  assert.deepEqual([await found(bo), await found(bo, "blistered")], [["scan", "typed"], []]);
  await until("the scan to be removed", () => holdingPdfs(product).length === 0);
});

test("an attached PDF has pictures, which are asked of ACC as the reader", async (t) => {
  const product = await start(t, {}, { files: [] });
  await product.sim.command({ op: "attach", id: "issue-1", name: "Survey.pdf", pages: ["damp"] });
  const [, bo] = await synced(product, "ANN", "BO");
  const [{ id, meta }] = await hits(bo, "damp");
  const status = async (rest) =>
    (await bo.fetch(`/organizations/${ORG}/records/${id}/${rest}`)).status;
  assert.deepEqual(
    [meta.hasPictures, await status("pages/1.png?width=200"), await status("file")],
    ["true", 200, 404],
  );
  await product.sim.command({ op: "setVisibleTo", id: "issue-1", users: ["ANN"] });
  assert.equal(await status("pages/1.png?width=200"), 404);
});

test("raising files.largest_mb reads the file that was skipped, and no other", async (t) => {
  const product = await start(t, { OMNISEARCH_FILES__LARGEST_MB: "1" });
  const large = pdf([["Mind the cofferdam."]], undefined, " ".repeat(1_200_000));
  await putFile(product, pdfFile("large", "specs", "Survey.pdf", large));
  const [ann] = await synced(product, "ANN");
  assert.deepEqual([await found(ann, "survey"), await found(ann, "cofferdam")], [["large"], []]);
  assert.ok(!(await downloaded(product)).includes("large-v1.pdf"));
  assert.match((await backlog(product)).accFiles.message, /Larger than files\.largest_mb: 1\./);

  await product.restart({ OMNISEARCH_FILES__LARGEST_MB: "2" });
  await until("the text", async () => (await found(ann, "cofferdam")).length);
  await ann.idle();
  assert.deepEqual(await downloaded(product), ["large-v1.pdf"]);
});

test("files.exclude leaves out a folder and all beneath it, for those with a top folder there too", async (t) => {
  const product = await start(t, { OMNISEARCH_FILES__EXCLUDE: "peregrine buyout" });
  const [ann, cy] = await synced(product, "ANN", "CY");
  const files = async (person) => (await found(person)).filter((id) => !id.includes("#"));
  assert.deepEqual([await files(ann), await files(cy)], [["manual"], []]);
  const requests = await product.sim.requests();
  const listed = requests.filter(({ route }) => route === "dm.contents").map(({ item }) => item);
  assert.deepEqual([...new Set(listed)].sort(), ["root", "specs"]);
  assert.deepEqual(downloads(requests), ["manual-v1.pdf"]);

  await product.restart({ OMNISEARCH_FILES__EXCLUDE: "Specifications,Glazing/Sketches" });
  await Promise.all([ann.sync(), cy.sync()]);
  assert.deepEqual(
    [await found(ann), await found(cy)],
    [
      ["bid", "set", "set#A-310"],
      ["set", "set#A-310"],
    ],
  );
});

test("reading pauses while the disk has less than files.least_free_mb, and says so", async (t) => {
  const product = await start(t, { OMNISEARCH_FILES__LEAST_FREE_MB: "1000000000" });
  const ann = await product.signIn("ANN");
  const { projects } = await ann.idle();
  const row = projects.find(({ module, projectId }) => module === "files" && projectId === TOWER);
  assert.deepEqual([row.items, row.awaitingDetails], [4, 4]);
  assert.deepEqual(await found(ann), ["bid", "manual", "set", "sketch"]);
  assert.deepEqual(await downloaded(product), []);

  const { files, accFiles } = await backlog(product);
  assert.deepEqual([files, accFiles.unread], [4, 4]);
  assert.ok(accFiles.bytesNeeded > 0 && accFiles.bytesFree > 0 && accFiles.secondsLeft > 0);
  const waiting = /Files in ACC: 4\. Read: 0\. Waiting: 4 .*of disk.*Reading pauses/;
  const { token } = await product.key("--admin");
  assert.match((await product.run(["status"], { OMNISEARCH_TOKEN: token })).stdout, waiting);
  const { stdout } = await product.run(["doctor"]);
  assert.match(stdout, new RegExp(`warn +files: ${waiting.source}`));

  await product.restart({ OMNISEARCH_FILES__LEAST_FREE_MB: "0" });
  await until("the text", async () => (await backlog(product)).files === 0);
  assert.deepEqual(await found(ann, "indemnity"), ["bid"]);
  assert.equal((await backlog(product)).accFiles.message, "Files in ACC: 4. Read: 4.");
});

test("doctor estimates the size of Files before any of it is synced", async (t) => {
  const product = await start(t, { OMNISEARCH_MODULES__FILES: "false" });
  const [ann] = await synced(product, "ANN");
  assert.deepEqual([await found(ann), (await backlog(product)).accFiles], [[], null]);
  assert.doesNotMatch((await product.run(["doctor"])).stdout, /files of|size of files/);
  const routes = (await product.sim.requests()).map(({ route }) => route);
  assert.ok(!routes.some((route) => route.startsWith("dm.")), String(routes));

  const on = { OMNISEARCH_MODULES__FILES: "true" };
  const { stdout } = await product.run(["doctor"], on);
  assert.match(stdout, new RegExp(`ok +files of ${TOWER}: 4 file\\(s\\) read`));
  assert.match(
    stdout,
    /ok +size of files: .* 5 folders and 4 files, of which 4 \(\d+ kB\) .* about \d+ min and \d+ kB of disk/,
  );
  assert.doesNotMatch(stdout, /Peregrine|Manual/);
  const cramped = { ...on, OMNISEARCH_FILES__LEAST_FREE_MB: "1000000000" };
  assert.match((await product.run(["doctor"], cramped)).stdout, /warn +size of files: .*Make room/);
  assert.deepEqual([await downloaded(product), await found(ann)], [[], []]);
});
