// Word files, e-mail, older workbooks and the other formats that the child process reads.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { seeded } from "../bench/speed/random.js";
import { encryptedOffice, xls } from "../support/compound.js";
import { damage } from "../support/damage.js";
import { bcf, constructware, docx, eml, ods, samples } from "../support/documents.js";
import { NativeOrg, storedRows } from "../support/native.js";
import { specBook } from "../support/pdf.js";
import { startProduct } from "../support/product.js";

const product = await startProduct();
after(product.stop);
const [admin, kim] = [await product.key("--admin"), await product.key("--user", "kim@example.com")];
const SAMPLES = samples();

let orgs = 0;
async function withFile(name, bytes = SAMPLES[name], options = "") {
  const org = new NativeOrg(product, admin, `org-${++orgs}`);
  await org.setMembers("p", ["kim@example.com"]);
  const report = await org.upload("p", name, bytes, options);
  const titles = async (q) => (await org.found(kim, q)).map(({ title }) => title).sort();
  return { org, report, titles };
}

for (const [name, ...queries] of [
  ["minutes.docx", "scaffold handover", "heavy duty"],
  ["quantities.xlsx", "pea gravel"],
  ["note.eml", "facade", "osei", "heavy duty", "minutes"],
  ["note.msg", "hoarding", "move it back", "heavy duty"],
  ["parcel.zip", "tie bars", "scaffold"],
]) {
  test(`${name} is found by its text`, async () => {
    const { report, titles } = await withFile(name);
    assert.equal(report.error, null);
    for (const q of queries) assert.deepEqual(await titles(q), [name], q);
    assert.deepEqual(await titles("whistler"), []);
  });
}

test("a slide is a page", async () => {
  const { org } = await withFile("deck.pptx");
  assert.equal((await org.found(kim, "oversail"))[0].meta.pageNumber, "2");
});

test("older and open workbooks give rows, with cells as they are shown", async () => {
  const numbers = async (name, bytes) => {
    const { org } = await withFile(name, bytes);
    return (await org.found(kim, "pantry")).map(({ meta }) => meta.documentId).sort();
  };
  assert.deepEqual(await numbers("punch.xls"), ["1.10", "1.20"]);
  assert.deepEqual(await numbers("web punch.xls"), ["1", "2"]);
  assert.deepEqual(await numbers("punch.xlsb"), ["1"]);
  const rows = [
    ["No", "Room", "Description"],
    [['office:value="1.1"', "1.10"], ['table:number-rows-spanned="2"', "Pantry"], "Dripping tap"],
    [['office:value="1.1"', "1.1"], "", "Chipped sill"],
  ];
  assert.deepEqual(await numbers("punch.ods", ods("Punch", rows)), ["1.1", "1.10"]);
});

test("a table that is not understood is kept as a file with its text, and a warning", async () => {
  const { report, titles } = await withFile("pours.csv", "Mix,Slump\nFlowable,9\n");
  assert.match(report.warnings[0], /kept as a file.*--as/);
  assert.deepEqual(await titles("flowable"), ["pours.csv"]);
});

test("a text file is a table only if its lines keep to columns", async () => {
  const prose =
    "Site report\nScope, notes\nWe dug, poured, cured and left.\nIt rained.\nNo, nothing else.\nThe end.";
  assert.deepEqual(await (await withFile("rfis.txt", prose)).titles("poured"), ["rfis.txt"]);
  assert.deepEqual(await (await withFile("rfis.txt", "No\tSubject\n1\tSlab edge")).titles("slab"), [
    "Slab edge",
  ]);
});

test("a specification is one in any format, and a section can be withdrawn alone", async () => {
  const masonry = await withFile("masonry.sec");
  assert.deepEqual(masonry.report.found, ["spec 04 20 00 UNIT MASONRY"]);
  assert.deepEqual(
    [(await masonry.titles('"facade in 10 mm"')).length, await masonry.titles("zookeeper")],
    [2, []],
  );
  const markdown = "# Section 09 91 00 - Painting\n\n## **PART 1 - GENERAL**\nPrime it.";
  assert.deepEqual((await withFile("paint.md", markdown)).report.found, ["spec 09 91 00 Painting"]);

  const section = (heading, text) => [heading, "GENERAL", text, "PRODUCTS", "END OF SECTION"];
  const book = docx([
    ...section("SECTION 033000 - CONCRETE", "Cure slabs."),
    ...section("SECTION 079200 - SEALANTS", "Tool joints."),
  ]);
  const { org, report, titles } = await withFile("book.docx", book);
  assert.deepEqual(report.found, ["spec 03 30 00 CONCRETE", "spec 07 92 00 SEALANTS"]);
  await org.delete("p:file:book.docx#03 30 00");
  assert.deepEqual(
    [await titles("slabs"), await titles("joints")],
    [[], ["SEALANTS", "book.docx"]],
  );
});

test("BCF topics are issues, and a later file updates them", async () => {
  const { org, titles } = await withFile("topics.bcf");
  const [{ meta }] = await org.found(kim, "offset below");
  assert.deepEqual(
    [meta.format, meta.documentId, meta.state, meta.priority, meta.dueDate, meta.assignee],
    ["issue", "7", "open", "High", "2025-03-20", "bo@example.com"],
  );
  assert.deepEqual(
    [await titles("soffit"), await titles("egress")],
    [["Stair headroom"], ["Stair headroom"]],
  );
  const { added, changed } = await org.upload("p", "week 2.bcfzip", bcf("Closed"));
  assert.deepEqual([added, changed], [0, 1]);
});

test("Constructware gives contacts and documents, and its password is stored nowhere", async () => {
  const { org, report, titles } = await withFile("export.xml");
  assert.deepEqual(await titles(), [
    "Ada Okafor",
    "Add bollards &boom;",
    "Alder & Sons",
    "Canopy upgrade",
  ]);
  assert.match(report.rejectedLines[0].reason, /Retention release.*Confidential/);
  const [{ meta }] = await org.found(kim, "owner request");
  assert.deepEqual([meta.format, meta.createdAt], ["changeOrder", "2025-03-04"]);
  assert.equal((await org.found(kim, "okafor"))[0].meta.company, "Alder & Sons");

  await org.upload("p", "export.txt", constructware(), "as=file");
  await org.upload("p", "torn.xml", constructware().slice(0, 170));
  const chunks = (await storedRows(product.run, "original_chunks")).map(([, , { base64 }]) =>
    atob(base64),
  );
  assert.doesNotMatch(
    JSON.stringify([chunks, await storedRows(product.run, "records")]),
    /hunter2|kaboom/,
  );
});

test("a document that says who may see it is refused, wherever it says so", async () => {
  const rows = [
    ["No", "Title", "Allow"],
    ["1", "Bid", "boss@example.com"],
  ];
  for (const [name, bytes] of [
    ["memo.docx", docx(["Visible to: boss@example.com"])],
    ["table.docx", docx(["Bids", rows])],
    ["note.eml", eml("Bids", "Attached", { "bids.xls": xls("Bids", rows) })],
    ["note.eml", eml("Bids", "Attached", { "bids.csv": rows.join("\n") })],
  ]) {
    const { report, titles } = await withFile(name, bytes);
    assert.match(report.error, /limits who may see it/, name);
    assert.deepEqual(await titles(), []);
  }
});

test("past a limit a file is refused, and a damaged or locked one is kept by its name", async () => {
  assert.match(
    (await withFile("huge.docx", docx(["x"], 600 << 20))).report.error,
    /limit of 512 MiB/,
  );
  for (const [bytes, cause] of [
    ["junk", /damaged/],
    [encryptedOffice(), /password/],
  ]) {
    const { report, titles } = await withFile("minutes.docx", bytes);
    assert.match(report.warnings[0], cause);
    assert.deepEqual(await titles("minutes"), ["minutes.docx"]);
  }
  let chain = eml("Innermost", "Quagga");
  for (const depth of [5, 4, 3, 2, 1])
    chain = eml(`Level ${depth}`, `word${depth}`, { "inner.eml": chain });
  const { report, titles } = await withFile(
    "chain.eml",
    eml("Top", "Top", { "a.eml": chain, "b.pdf": specBook() }),
  );
  assert.match(report.warnings[0], /deeper than the limit of 5/);
  assert.deepEqual(
    [await titles("word5"), await titles("torque"), await titles("quagga")],
    [["chain.eml"], ["chain.eml"], []],
  );
});

test("a damaged file of any format gives a report", async () => {
  const [{ org }, random] = [await withFile("minutes.docx"), seeded(1)];
  for (const [name, bytes] of Object.entries(SAMPLES)) {
    for (let round = 0; round < 5; round++) {
      const { error } = await org.upload("p", name, damage(bytes, random), "dryRun=true");
      assert.doesNotMatch(error ?? "", /broke off|took longer/, name);
    }
  }
});
