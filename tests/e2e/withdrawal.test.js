// What is deleted, restricted or replaced is gone from every record that repeated it.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { NativeOrg, jsonLines, storedFiles } from "../support/native.js";
import { drawingSet, pdf, specBook } from "../support/pdf.js";
import { startProduct } from "../support/product.js";
import { xlsx } from "../support/xlsx.js";

const product = await startProduct();
after(product.stop);
const admin = await product.key("--admin");
const [kim, boss, lee] = await Promise.all(
  ["kim", "boss", "lee"].map((name) => product.key("--user", `${name}@example.com`)),
);
const FILE = "a:file:manual.pdf";
const [CONCRETE, GLAZING] = [`${FILE}#03 30 00`, `${FILE}#08 44 13`];
const onlyBoss = { allow: ["boss@example.com"] };

let count = 0;
/** Kim and the boss are in project `a`, and Lee is in `b`. */
async function start(t) {
  const org = new NativeOrg(product, admin, `org-${++count}`);
  await org.setMembers("a", ["kim@example.com", "boss@example.com"]);
  await org.setMembers("b", ["lee@example.com"]);
  t.after(() => admin.send("DELETE", org.path));
  return org;
}

/** The records through which `caller` can download a file. Each of them, and no other, has a `url`. */
async function downloads(org, caller) {
  const ids = [];
  for (const { id, meta } of await org.found(caller)) {
    const response = await caller.fetch(`${org.path}/records/${id}/file`);
    await response.arrayBuffer();
    assert.equal(response.ok, meta.url !== null, meta.sourceId);
    if (response.ok) ids.push(meta.sourceId);
  }
  return ids.sort();
}

test("deleting a file takes all that was made from it, and its bytes unless another project has them", async (t) => {
  const org = await start(t);
  await org.upload("a", "manual.pdf", specBook());
  await org.upload("b", "manual.pdf", specBook());
  await org.upload("a", "set.pdf", drawingSet());
  await org.upload("a", "memo.pdf", pdf([["Crane memo"]]), "as=bulletin");
  await org.upload("a", "day.txt", "Poured the slab", "as=report");
  assert.deepEqual([(await org.ids(kim)).length, await storedFiles(product.run)], [9, 4]);
  for (const name of ["manual.pdf", "set.pdf", "memo.pdf", "day.txt"])
    await org.delete(`a:file:${name}`);
  assert.deepEqual(
    [await org.ids(kim), (await downloads(org, lee)).length, await storedFiles(product.run)],
    [[], 3, 1],
  );
});

test("deleting a section takes its pages out of the file and ends the download, until the file comes again", async (t) => {
  const org = await start(t);
  await org.upload("a", "manual.pdf", specBook());
  await org.delete(GLAZING);
  assert.deepEqual(
    [await org.ids(kim, "torque"), await org.ids(kim, "slabs"), await downloads(org, kim)],
    [[], [FILE, CONCRETE], []],
  );
  const [file] = await kim.all({ orgId: org.id, type: "files" });
  assert.deepEqual(
    (await kim.get(`${org.path}/records/${file.id}`)).parts.map(({ page }) => page),
    [1],
  );
  assert.match(
    await (await kim.fetch(`${org.path}/records/${file.id}/file`)).text(),
    /no longer offered, because a part of it was deleted/,
  );
  assert.equal(await storedFiles(product.run), 0);
  await org.upload("a", "manual.pdf", specBook());
  assert.deepEqual(await downloads(org, kim), [FILE, CONCRETE, GLAZING]);
});

test("a page that two sections share leaves both, and a whole-file report takes all of the text", async (t) => {
  const org = await start(t);
  const shared = [
    "Cure the slabs.",
    "END OF SECTION",
    "SECTION 08 44 13 - GLAZING",
    "PART 1 - GENERAL",
    "Torque the anchors.",
  ];
  await org.upload(
    "a",
    "manual.pdf",
    pdf([["SECTION 03 30 00 - CONCRETE", "PART 1 - GENERAL", "Submit mixes."], shared]),
  );
  await org.upload("a", "day.txt", "Torque wrench lost", "as=report");
  assert.equal((await org.ids(kim, "torque")).length, 5);
  await org.delete(GLAZING);
  await org.delete("a:file:day.txt#report");
  assert.deepEqual(
    [await org.ids(kim, "torque"), await org.ids(kim, "mixes"), await downloads(org, kim)],
    [[], [FILE, CONCRETE], []],
  );
});

test("a file's pieces follow it when it is restricted or moved, and no import undoes that", async (t) => {
  const org = await start(t);
  const line = { id: FILE, type: "file", projectId: "a", title: "manual.pdf" };
  await org.upload("a", "manual.pdf", specBook());
  await org.upsert({ ...line, ...onlyBoss });
  assert.deepEqual([await org.ids(kim), await downloads(org, boss)], [[], [CONCRETE, GLAZING]]);
  assert.match(
    (await org.upload("a", "manual.pdf", specBook())).warnings.join(),
    /3 of its records stay restricted/,
  );
  assert.deepEqual(
    [await org.ids(kim), await downloads(org, boss)],
    [[], [FILE, CONCRETE, GLAZING]],
  );

  await org.upsert({ ...line, projectId: "b" });
  assert.match((await org.upload("a", "manual.pdf", specBook())).error, /another project/);
  assert.deepEqual([await org.ids(boss), await org.ids(lee)], [[], [FILE, CONCRETE, GLAZING]]);
  await org.delete(FILE);
  assert.deepEqual([await org.ids(admin), await storedFiles(product.run)], [[], 0]);
});

for (const [how, change] of Object.entries({ restricted: onlyBoss, moved: { projectId: "b" } })) {
  test(`a section that is ${how} leaves its file, and stays out when the file comes again`, async (t) => {
    const org = await start(t);
    await org.upload("a", "manual.pdf", specBook());
    await org.upsert({ id: GLAZING, type: "spec", projectId: "a", title: "Glazing", ...change });
    const seen = async () => [
      await org.ids(kim),
      await org.ids(kim, "torque"),
      await downloads(org, kim),
    ];
    assert.deepEqual(await seen(), [[FILE, CONCRETE], [], []]);
    const { unchanged, rejected, warnings } = await org.upload("a", "manual.pdf", specBook());
    assert.deepEqual([unchanged, rejected, await seen()], [2, 1, [[FILE, CONCRETE], [], []]]);
    assert.match(warnings.join(), /08 44 13 was restricted or moved/);
  });
}

test("a new title costs a file nothing, while new text or a new version withdraws the old", async (t) => {
  const org = await start(t);
  await org.upload("a", "manual.pdf", pdf([["First draft"]]));
  await org.upload("a", "manual.pdf", specBook());
  assert.equal(await storedFiles(product.run), 1);
  const section = { id: GLAZING, type: "spec", projectId: "a", title: "Glazing" };
  await org.upsert(section);
  assert.deepEqual(await downloads(org, kim), [FILE, CONCRETE]);
  await org.upsert({ ...section, text: "Redacted" });
  assert.deepEqual(await org.ids(kim, "torque"), []);
  await org.import(
    "a",
    "lines.jsonl",
    jsonLines({ id: FILE, type: "file", projectId: "a", title: "manual.pdf", text: "Withdrawn" }),
  );
  assert.deepEqual([await org.ids(kim), await org.ids(kim, "slabs")], [[FILE, GLAZING], []]);
});

test("an import moves no record, whatever project its line names", async (t) => {
  const org = await start(t);
  const line = (id, projectId) => ({ id, type: "document", projectId, title: "Bid" });
  await org.upsert(line("x", "b"), line("a:rfi:1", "b"));
  for (const [project, named, options] of [
    ["a", "b", []],
    ["a", "a", []],
    ["new", "b", ["--dry-run"]],
  ]) {
    const { stdout } = await org.import(
      project,
      "lines.jsonl",
      jsonLines(line("x", named)),
      ...options,
    );
    assert.match(stdout, /line 1 rejected: its id belongs to a record in another project/);
  }
  for (const mark of ["", "yes"])
    assert.equal(
      (await org.upload("a", "rfis.csv", `No,Title,Deleted\n1,Bid,${mark}`)).rejected,
      1,
    );
  const { added, rejected, warnings } = await org.upload(
    "a",
    "lines.jsonl",
    jsonLines(line("x", "b"), line("y", "b")),
  );
  assert.deepEqual(
    [added, rejected, await org.ids(kim), await org.ids(lee)],
    [1, 1, ["y"], ["a:rfi:1", "x"]],
  );
  assert.match(warnings.join(), /names project "b"/);
  await org.upsert(line("x", "a"));
  assert.deepEqual(await org.ids(kim), ["x", "y"]);
});

const TABLES = {
  "rfis.csv": (rows) => rows.map((row) => row.join(",")).join("\n"),
  "rfis.tsv": (rows) => rows.map((row) => row.join("\t")).join("\n"),
  "rfis.xlsx": (rows) => xlsx({ name: "Log", rows }),
  "rfis.jsonl": ([header, ...rows]) =>
    jsonLines(...rows.map((row) => Object.fromEntries(row.map((cell, at) => [header[at], cell])))),
};
for (const [name, write] of Object.entries(TABLES)) {
  test(`a row that ${name} marks as deleted is removed, though not by a dry run`, async (t) => {
    const org = await start(t);
    const header = ["No", "Title", "Status", "Deleted"];
    await org.upload(
      "a",
      name,
      write([header, ...["1", "2", "3", "4"].map((number) => [number, "Slab", "Open", "no"])]),
    );
    const later = write([
      header,
      ["1", "Slab", "Open", "yes"],
      ["2", "", "", "2026-01-05"],
      ["3", "Slab", "Deleted", ""],
      ["4", "Slab", "Open", "no"],
      ["5", "New", "Open", "yes"],
    ]);
    await org.upload("a", name, later, "dryRun=true");
    assert.equal((await org.ids(kim)).length, 4);
    assert.match(
      (await org.import("a", name, later)).stdout,
      /Total: 0 added, 0 changed, 1 unchanged, 0 rejected, 4 skipped, 3 removed/,
    );
    assert.deepEqual(
      [await org.ids(kim), (await org.upload("a", name, later)).removed],
      [["a:rfi:4"], 0],
    );
  });
}

test("of rows that share a number, only the deleted one goes, even when it comes alone", async (t) => {
  const org = await start(t);
  const log = (...rows) =>
    org.upload("a", "rfis.csv", ["No,Rev,Title,Deleted", ...rows].join("\n"));
  const titles = async () => (await org.found(kim)).map(({ title }) => title).sort();
  await log("1,0,First,", "1,1,Second,", "2,0,Third,", "2,1,Fourth,");
  await log("1,0,First,yes", "1,1,Second,");
  assert.deepEqual(await titles(), ["Fourth", "Second", "Third"]);
  for (const removed of [1, 0]) assert.equal((await log("2,1,Fourth,yes")).removed, removed);
  assert.deepEqual(await titles(), ["Second", "Third"]);
});
