import assert from "node:assert/strict";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { drawingSet, pdf, specBook } from "../support/pdf.js";
import { scratch } from "../support/process.js";
import { startProduct } from "../support/product.js";
import { ORG, TOWER, scenario } from "../support/scenario.js";

const product = await startProduct({ scenario: scenario() });
after(product.stop);
const [bo, admin] = [await product.signIn("BO"), await product.key("--admin")];
await bo.idle();

function folder(files) {
  const path = scratch();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(join(path, name, ".."), { recursive: true });
    writeFileSync(join(path, name), bytes);
  }
  return path;
}
const log = (status) =>
  `RFI No.,Subject,Question,Status\n41,Anchor spacing,Is the curtain wall anchor spacing 24"?,${status}\n42,Paint,Which white?,Open\n`;
const into = (org, project, ...rest) =>
  product.run(["import", "--org", org, "--project", project, ...rest]);

test("one query returns an ACC RFI, an imported RFI, a spec page and a drawing", async () => {
  const files = folder({
    "rfis.csv": log("Open"),
    "specs/manual.pdf": specBook(),
    "set.pdf": drawingSet(),
    ".DS_Store": "x",
  });
  assert.match(
    (await into(ORG, TOWER, files)).stdout,
    /Total: 7 added, 0 changed, 0 unchanged, 0 rejected/,
  );
  const {
    documents,
    specs,
    drawings,
    files: found,
  } = await bo.search({ orgId: ORG, q: "curtain anchor" });
  assert.deepEqual(
    documents.results.map(({ meta }) => [meta.source, meta.format, meta.documentId]),
    [
      ["acc", "rfi", "3"],
      ["native", "rfi", "41"],
    ],
  );
  const [[spec], [sheet]] = [specs.results, drawings.results];
  assert.deepEqual(
    [spec.meta.divisionTitle, spec.meta.sectionCodeTail, sheet.meta.drawingNumber],
    ["Openings", "44 13", "A-310"],
  );
  const file = (name) => found.results.find(({ title }) => title === name).meta;
  assert.deepEqual(
    [
      file("manual.pdf").pageNumber,
      file("manual.pdf").specSectionId,
      file("set.pdf").drawingRevisionId,
    ],
    ["3", spec.id, sheet.id],
  );

  const link = new URL(file("manual.pdf").url);
  const original = await bo.fetch(link.pathname);
  assert.deepEqual(
    [link.hash, original.headers.get("content-type")],
    ["#page=3", "application/pdf"],
  );
  assert.deepEqual(Buffer.from(await original.arrayBuffer()), specBook());
  assert.equal(
    await (await bo.fetch(link.pathname, { headers: { range: "bytes=1-3" } })).text(),
    "PDF",
  );
});

test("importing again updates, a dry run stores nothing, and --member gives access", async () => {
  const first = folder({ "log.csv": log("Open"), "manual.pdf": specBook() });
  assert.match(
    (await into("new", "site", "--dry-run", first)).stdout,
    /RFI No\. +-> number[^]*spec 03 30 00[^]*Nothing was stored/,
  );
  assert.deepEqual(
    (await admin.get("/organizations")).filter(({ id }) => id === "new"),
    [],
  );
  await into("new", "site", "--member", "kim@example.com", first);
  const shorter = pdf([["SECTION 03 30 00 - CAST-IN-PLACE CONCRETE", "PART 1 - GENERAL"]]);
  const { stdout } = await into(
    "new",
    "site",
    folder({ "later.csv": log("Closed"), "manual.pdf": shorter }),
  );
  assert.match(stdout, /Total: 0 added, 3 changed, 1 unchanged, 0 rejected, 1 removed/);

  const { token } = await product.key("--user", "kim@example.com");
  const search = (...more) =>
    product.run(["search", "spacing", ...more], { OMNISEARCH_TOKEN: token });
  assert.match((await search()).stdout, /Anchor \*spacing\* +\(RFI 41, Closed, site\)/);
  assert.equal(JSON.parse((await search("--json")).stdout).documents.results.length, 1);
});

test("an upload reports each file, a bad one fails alone, and nothing is served as a page", async () => {
  const form = new FormData();
  const files = {
    "torn.pdf": specBook().subarray(0, 40),
    "scan.pdf": pdf([[]]),
    "page.html": "<script>1</script>",
    "rfis \u001b[2J.csv": log("Open"),
  };
  for (const [name, bytes] of Object.entries(files))
    form.append("file", new Blob([bytes]), name.replace("\u001b", ""));
  const summary = await (
    await admin.send("POST", "/organizations/new/projects/site/files", form)
  ).json();
  const [torn, scan, page, table] = summary.files;
  assert.deepEqual(
    [summary.failed, torn.name, scan.added, page.added, table.changed],
    [1, "torn.pdf", 1, 1, 1],
  );
  assert.match(torn.error, /damaged/);
  assert.match(scan.warnings[0], /no text/);

  const [{ meta }] = await admin.all({ orgId: "new", type: "files", q: "page html" });
  const { headers } = await admin.fetch(new URL(meta.url).pathname);
  assert.deepEqual(
    [headers.get("content-type"), headers.get("content-disposition").split(";")[0]],
    ["application/octet-stream", "attachment"],
  );

  const ended = await into("new", "site", folder(files));
  assert.deepEqual(
    [ended.code, /torn.pdf: failed/.test(ended.stderr), ended.stdout.includes("\u001b")],
    [1, true, false],
  );
});

test("records keep their allow list however their file begins or was saved", async () => {
  const record = (id, more) =>
    JSON.stringify({
      id,
      type: "document",
      projectId: "p",
      title: `Bid ${id}`,
      allow: ["boss@example.com"],
      ...more,
    });
  const files = {
    "rfis-blank.jsonl": `\n${record("1")}\n`,
    "rfis-long.jsonl": record("2", { text: "x ".repeat(50_000) }),
    "rfis-misspelt.jsonl": `${record("3", { type: "documnt" })}\n${record("4")}`,
    "rfis-huge.jsonl": `${record("5", { text: "x ".repeat(9_000_000) })}\n${record("6")}\n{`,
    "rfis-remark.jsonl": `# exported today\n${record("8")}`,
    "rfis-utf16.jsonl": Buffer.from(`\ufeff${record("7")}\r\n`, "utf16le"),
  };
  const { stdout } = await into("bids", "site", "--member", "kim@example.com", folder(files));
  assert.match(stdout, /line 1 rejected: a record may have at most 8 MiB\n +line 3 rejected/);
  assert.deepEqual(await admin.ids({ orgId: "bids" }), ["1", "2", "4", "6", "7", "8"]);
  assert.deepEqual(
    await (await product.key("--user", "kim@example.com")).ids({ orgId: "bids" }),
    [],
  );
});

test("text is decoded as tables are, a broken link fails alone, and two logs with the same numbers stay two", async () => {
  const punch = (title) => `No,Title\n1,${title}\n`;
  const files = folder({
    "notes.txt": Buffer.from("The façade leaks badly.", "utf16le"),
    "punch-1.csv": punch("Paint"),
    "punch-2.csv": punch("Caulk"),
  });
  symlinkSync("nowhere", join(files, "broken"));
  const { code, stdout, stderr } = await into("mixed", "site", files);
  assert.deepEqual([code, /broken: failed/.test(stderr)], [1, true]);
  assert.match(stdout, /punch-2.csv is a new issue log "punch-2"/);
  assert.equal((await admin.all({ orgId: "mixed", type: "files", q: "facade leaks" })).length, 1);
});
