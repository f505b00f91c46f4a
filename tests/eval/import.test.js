import assert from "node:assert/strict";
import { copyFileSync, readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { after, test } from "node:test";
import { root, scratch } from "../support/process.js";
import { startProduct } from "../support/product.js";

// scans.test.js has OCR, which would only slow these.
const product = await startProduct({ env: { OMNISEARCH_OCR__ENABLED: "false" } });
after(product.stop);
const admin = await product.key("--admin");

async function load(project, path, ...options) {
  const { stdout, stderr, code } = await product.run([
    "import",
    "--org",
    "real",
    "--project",
    project,
    ...options,
    join(root, "../shared/data", path),
  ]);
  assert.equal(code, 0, stderr);
  return stdout;
}
const all = (projectId, type) => admin.all({ orgId: "real", projectId, type });

for (const [name, count] of [
  ["rfis", 480],
  ["submittals", 442],
]) {
  test(`${name}.csv and ${name}.xlsx give the same ${count} records`, async () => {
    assert.match(
      await load(name, `project-logs/${name}.csv`),
      new RegExp(`Total: ${count} added, 0 changed, 0 unchanged, 0 rejected`),
    );
    assert.match(
      await load(name, `project-logs/${name}.xlsx`),
      new RegExp(`Total: 0 added, 0 changed, ${count} unchanged, 0 rejected`),
    );
  });
}

test("the later punch list adds 1,016 and doubles none", async () => {
  assert.match(await load("punch", "project-logs/punch_2023-01-16.csv"), /Total: 922 added/);
  assert.match(await load("punch", "project-logs/punch_2023-03-01.csv"), /Total: 1016 added/);
  assert.equal((await all("punch", "documents")).length, 1938);
});

test("the Data Connector's issues give 10, and the deleted one is skipped", async () => {
  assert.match(
    await load("connector", "acc-data-connector/issues_issues.csv"),
    /skipped: .*deleted[^]*Total: 10 added, .* 1 skipped/,
  );
});

test("the Data Connector's folder gives the same 10, with their comments, and nothing else", async () => {
  assert.match(await load("extract", "acc-data-connector"), /no permissions[^]*Total: 10 added/);
  const comments = readFileSync(
    join(root, "../shared/data/acc-data-connector/issues_comments.csv"),
    "utf8",
  );
  const issues = await all("extract", "documents");
  const parts = await Promise.all(
    issues.map(async ({ id }) => (await admin.get(`/organizations/real/records/${id}`)).parts),
  );
  const texts = parts
    .flat()
    .filter((part) => part.in === "comment")
    .map(({ text }) => text);
  assert.ok(texts.length >= 2);
  for (const text of texts) {
    assert.ok(comments.includes(text.split("\n")[0]));
    if (text.length > 1)
      assert.ok((await admin.all({ orgId: "real", projectId: "extract", q: `"${text}"` })).length);
  }
  assert.deepEqual([issues.length, await all("extract", "files")], [10, []]);
});

for (const folder of ["sec", "text"]) {
  test(`the 67 UFGS sections in ${folder}/ have their authors' codes and titles`, async () => {
    const originals = join(root, "../shared/data/ufgs-specs/sec");
    const tagged = readdirSync(originals).map((name) => {
      const [, title] = readFileSync(join(originals, name), "latin1").match(/<STL>([^]*?)<\/STL>/);
      const plain = title
        .replace(/<[^>]*>/g, "")
        .replaceAll("&amp;", "&")
        .replace(/\s+/g, " ")
        .trim();
      return `${name.slice(0, -4).replaceAll("_", " ")} ${plain}`;
    });
    await load(folder, `ufgs-specs/${folder}`);
    const named = ({ meta, title }) => `${meta.divisionCode} ${meta.sectionCodeTail} ${title}`;
    assert.equal(tagged.length, 67);
    assert.deepEqual((await all(folder, "specs")).map(named).sort(), tagged.sort());
    const [first] = await admin.all({
      orgId: "real",
      projectId: folder,
      type: "specs",
      q: "cast-in-place concrete",
    });
    assert.match(named(first), /^03 30 00 /);
  });
}

const cases = join(root, "../shared/cases/import");
for (const [at, it] of JSON.parse(readFileSync(join(cases, "expected.json"), "utf8")).entries()) {
  test(it.file, async () => {
    const orgId = `case-${at}`;
    const file = join(scratch(), it.import_as ?? basename(it.file));
    copyFileSync(join(cases, it.file), file);
    const [first, second] = [it.with ? [join(cases, it.with)] : [], [...(it.args ?? []), file]];
    for (const args of it.together
      ? [[...first, ...second]]
      : [first, second].filter((it) => it.length)) {
      const { code, stderr } = await product.run([
        "import",
        "--org",
        orgId,
        "--project",
        "p",
        ...args,
      ]);
      assert.equal(code, 0, stderr);
    }
    assert.equal((await admin.all({ orgId, type: it.counted })).length, it.records);
    for (const { query, event, title_contains, title_excludes, meta = {} } of it.finds) {
      const fits = (hit) =>
        hit.title.toLowerCase().includes(title_contains.toLowerCase()) &&
        !(title_excludes && hit.title.includes(title_excludes)) &&
        Object.entries(meta).every(([key, value]) => hit.meta[key] === value);
      const hits = await admin.all({ orgId, type: event, q: query });
      assert.ok(hits.some(fits), `${query}: ${JSON.stringify(hits)}`);
    }
    for (const { query, event } of it.absent ?? [])
      assert.deepEqual(await admin.all({ orgId, type: event, q: query }), []);
  });
}

test("the spec PDFs get their codes", async () => {
  await load("specs", "spec-pdfs");
  const codes = (await all("specs", "specs")).map(
    ({ meta }) => `${meta.divisionCode} ${meta.sectionCodeTail}`,
  );
  assert.deepEqual(codes.sort(), ["22 08 00", "23 30 00", "23 82 43", "27 15 00"]);
});

test("the nine sheets with text get their numbers, and the scan is reported", async () => {
  assert.match(await load("sheets", "drawings"), /no_text_layer.*\n.*no text.*OCR/);
  const numbers = (await all("sheets", "drawings"))
    .map(({ meta }) => meta.drawingNumber)
    .filter(Boolean);
  assert.deepEqual(numbers.sort(), [
    "A-603",
    "A101",
    "A102",
    "A103",
    "A200",
    "A300",
    "AF101",
    "AF600",
    "C100",
  ]);
});
