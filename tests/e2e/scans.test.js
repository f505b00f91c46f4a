// Pictures of pages, and OCR. The scans here are pictures that the product drew of known text.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { docx } from "../support/documents.js";
import { NativeOrg, storedRows } from "../support/native.js";
import { drawingSet, pdf, scan, specBook } from "../support/pdf.js";
import { scratch, until } from "../support/process.js";
import { startFor, startProduct } from "../support/product.js";
import { ORG } from "../support/scenario.js";

const program = join(scratch(), "tesseract");
const product = await startProduct({ env: { OMNISEARCH_OCR__PROGRAM: program } });
after(product.stop);
const [admin, kim] = [await product.key("--admin"), await product.key("--user", "kim@example.com")];
const org = new NativeOrg(product, admin, "acme");
await org.setMembers("p", ["kim@example.com"]);

const idOf = async (sourceId) =>
  (await org.found(admin)).find(({ meta }) => meta.sourceId === sourceId).id;
const pages = async (name) => `${org.path}/records/${await idOf(`p:file:${name}`)}/pages`;
const untilRead = (caller) =>
  until(
    "OCR",
    async () =>
      (await caller.get("/api/admin/backlog")).scans.unreadPages === 0 &&
      (await caller.get("/api/admin/backlog")).ocr === 0,
  );

async function pictureOf(bytes, width) {
  await org.upload("p", "source.pdf", bytes, "as=file");
  const png = await admin.fetch(`${await pages("source.pdf")}/1.png?width=${width}`);
  const picture = Buffer.from(await png.arrayBuffer());
  await org.delete("p:file:source.pdf");
  return picture;
}
const letter = await pictureOf(
  pdf([["The waterproofing membrane has blistered", "along the parapet."]]),
  1700,
);

test("a page is drawn for those who may read it, and for no one once they may not", async () => {
  await org.upload("p", "manual.pdf", specBook());
  const path = await pages("manual.pdf");
  const picture = await kim.fetch(`${path}/3.png?width=300`);
  const png = Buffer.from(await picture.arrayBuffer());
  assert.deepEqual(
    [picture.headers.get("content-type"), png.readUInt32BE(16), png.readUInt32BE(20)],
    ["image/png", 300, 388],
  );
  const status = async (rest, headers) => (await kim.fetch(`${path}/${rest}`, { headers })).status;
  const held = { "if-none-match": picture.headers.get("etag") };
  const answers = [
    ["3.png?width=300", held],
    ["4.png"],
    ["0.png"],
    ["3"],
    ["3.png?width=9999"],
    ["3.png?width=wide"],
  ];
  assert.deepEqual(
    await Promise.all(answers.map((it) => status(...it))),
    [304, 404, 404, 404, 400, 400],
  );

  // "Torque" begins at 72 of 612 points, on a baseline 114 of 792 from the top.
  const { marks } = await kim.get(`${path}/3/marks?q=torqued`);
  const [[left, top, right, bottom]] = marks;
  assert.deepEqual([marks.length, Math.round(left * 612), Math.round(right * 612)], [1, 72, 107]);
  assert.ok(top * 792 < 114 && bottom * 792 > 114);

  const section = `${org.path}/records/${await idOf("p:file:manual.pdf#03 30 00")}/pages/3.png?width=300`;
  await org.delete("p:file:manual.pdf#08 44 13");
  assert.deepEqual(
    [
      await status("3.png?width=300", held),
      await status("3/marks?q=torque"),
      (await kim.fetch(section)).status,
    ],
    [404, 404, 404],
  );
  await org.upload("p", "manual.pdf", specBook());
  await org.setMembers("p", []);
  assert.deepEqual(
    [await status("3.png?width=300"), await status("3.png?width=300", held)],
    [404, 404],
  );
  await org.setMembers("p", ["kim@example.com"]);
});

test("without tesseract the unread pages are counted, and with it they are read with no new import", async () => {
  const stamped = scan(letter, [612, 792], [[400, 60, 14, "RECEIVED"]]);
  const { warnings } = await org.upload("p", "letter.pdf", stamped);
  assert.match(warnings[0], /1 page .*unread.*apt install tesseract-ocr/);
  // The colon is drawn, or the source itself would be refused.
  const memo = pdf(
    [["Confidential  Yes", "Liquidated damages apply"]],
    [612, 792],
    "132 702 1.3 1.3 re 132 706.5 1.3 1.3 re f\n",
  );
  const sheet = await pictureOf(drawingSet(), 3600);
  await org.upload("p", "set.pdf", scan(sheet, [2592, 1728]));
  await org.upload("p", "photo.png", letter);
  await org.upload("p", "bid.pdf", scan(letter));
  await org.upsert({
    id: "p:file:photo.png",
    type: "file",
    projectId: "p",
    title: "Photo",
    allow: [],
  });
  await org.delete("p:file:bid.pdf");
  await org.upload("p", "memo.png", await pictureOf(memo, 1700));
  const before = await idOf("p:file:set.pdf#page 1");
  assert.match(
    (await product.run(["doctor"])).stdout,
    /warn {2}OCR: .*tesseract-ocr.* 3 pages are unread/,
  );
  assert.equal((await admin.get("/api/admin/backlog")).ocr, 0);

  symlinkSync(execFileSync("which", ["tesseract"], { encoding: "utf8" }).trim(), program);
  await untilRead(admin);
  await until("the index", async () => (await org.found(kim, "blistered parapet received")).length);
  assert.deepEqual(await org.ids(kim, "blistered"), ["p:file:letter.pdf"]);
  assert.equal(
    (await kim.get(`${await pages("letter.pdf")}/1/marks?q=parapet+received`)).marks.length,
    2,
  );
  const [found] = await kim.all({ orgId: "acme", type: "drawings", q: "A-310" });
  assert.deepEqual([found.id, found.title], [before, "WALL SECTIONS"]);
  assert.deepEqual(await org.ids(admin, "liquidated"), []);
  assert.match(
    (await admin.get("/api/admin/backlog")).scans.message,
    /set aside: 1 .*memo.png limits who/,
  );

  const again = await org.upload("p", "letter.pdf", stamped);
  assert.deepEqual([again.unchanged, again.warnings], [1, []]);
  for (const name of ["letter.pdf", "set.pdf", "memo.png"]) await org.delete(`p:file:${name}`);
  assert.deepEqual(await storedRows(product.run, "scans"), []);
});

test("lettering that reads upwards along a sheet's side is found, where it stands", async () => {
  const notes = Array.from({ length: 8 }, (_, row) => [
    300,
    1500 - 30 * row,
    12,
    "VERIFY IN FIELD",
  ]);
  const strip = "BT /F1 14 Tf 0 1 -1 0 2500 600 Tm (HARBOUR MAINTENANCE DEPOT) Tj ET\n";
  const sheet = pdf([[...notes, [2380, 70, 48, "S-201"]]], [2592, 1728], strip);
  await org.upload("p", "strip.pdf", scan(await pictureOf(sheet, 3600), [2592, 1728]));
  await untilRead(admin);
  await until("the index", async () => (await org.ids(kim, "harbour depot")).length);
  const { marks } = await kim.get(`${await pages("strip.pdf")}/1/marks?q=harbour`);
  assert.equal(marks.length, 1);
  const [[left, top, right, bottom]] = marks;
  assert.ok(left > 0.95 && right < 0.97 && top > 0.6 && bottom < 0.66, String(marks));
});

test("ACC's attachments go through the same reader, scans too", async (t) => {
  const synced = await startFor(t);
  const attach = (name, bytes) => ({
    op: "attach",
    id: "issue-1",
    name,
    base64: bytes.toString("base64"),
  });
  await synced.sim.command(
    attach("Minutes.docx", docx(["Scaffold handover"])),
    attach("Letter.pdf", scan(letter)),
  );
  const bo = await synced.signIn("BO");
  await bo.idle();
  const titles = async (q) =>
    (await bo.all({ orgId: ORG, type: "files", q })).map(({ title }) => title);
  assert.deepEqual(await titles("scaffold"), ["Minutes.docx"]);
  await untilRead(await synced.key("--admin"));
  await until("the index", async () => (await titles("blistered")).length);
  assert.deepEqual(await titles("blistered"), ["Letter.pdf"]);
});
