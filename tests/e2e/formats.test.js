// Data as each released format stored it: the usual scenario, synced for Ann and Bo, and one upload.
// The fixtures never change. A new format adds a folder.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { Client } from "../support/client.js";
import { found, hits } from "../support/folders.js";
import { SECRET_KEY } from "../support/keys.js";
import { NativeOrg, storedFiles, storedRows } from "../support/native.js";
import { root, scratch, until } from "../support/process.js";
import { WITH_MODEL, embedded, omnisearch, run } from "../support/product.js";
import { ORG } from "../support/scenario.js";

const fixtures = join(root, "tests/fixtures");
const LOADERS = {
  database: (folder, env) =>
    writeFileSync(
      join(env.OMNISEARCH_DATA_DIR, "omnisearch.db"),
      gunzipSync(readFileSync(join(folder, "omnisearch.db.gz"))),
    ),
  backup: async (folder, env) =>
    assert.equal((await run(["restore", join(folder, "backup")], env)).code, 0),
};

async function serve(t, load, format, settings = {}) {
  const env = {
    ...settings,
    OMNISEARCH_DATA_DIR: scratch(),
    OMNISEARCH_LISTEN: "127.0.0.1:0",
    OMNISEARCH_SECRET_KEY: SECRET_KEY,
    // The longest allowed. It keeps the grants of the fixture alive until 2036.
    OMNISEARCH_SYNC__GRANT_TTL: "3650d",
  };
  await load(join(fixtures, format), env);
  const running = omnisearch(["serve"], env);
  t.after(() => running.stop("SIGKILL"));
  const [url] = await running.printed(/http\S+/);
  await until("readiness", async () => (await fetch(`${url}/health/ready`)).ok);
  return { url, env };
}

for (const format of readdirSync(fixtures).filter((name) => name.startsWith("format-"))) {
  for (const [name, load] of Object.entries(LOADERS)) {
    test(`a ${name} of ${format} opens whole`, async (t) => {
      const { url } = await serve(t, load, format);
      const bo = new Client(url).withToken(readFileSync(join(fixtures, format, "bo.key"), "utf8"));
      assert.deepEqual(await bo.ids({ orgId: ORG }), ["issue-1", "rfi-3", "submittal-4"]);
      assert.deepEqual(await bo.ids({ orgId: ORG, q: "galvanised" }), ["rfi-3"]);
      const file = async (q) => (await bo.all({ orgId: ORG, type: "files", q }))[0];
      assert.equal((await file("efflorescence")).meta.pageNumber, "2");
      const upload = await bo.fetch(
        `/organizations/${ORG}/records/${(await file("notes")).id}/file`,
      );
      assert.equal(await upload.text(), "crane notes");
    });
  }
}

// Format 2 also holds a saved search, a link made in ACC, and an assignee with their identity.
for (const [name, load] of Object.entries(LOADERS)) {
  test(`a ${name} of format-2 keeps what that format added`, async (t) => {
    const { url } = await serve(t, load, "format-2");
    const bo = new Client(url).withToken(readFileSync(join(fixtures, "format-2/bo.key"), "utf8"));
    const [saved] = await bo.get("/api/searches");
    assert.deepEqual([saved.name, saved.query], ["Mine", "q=my+open+issues"]);
    const mine = await bo.all({ orgId: ORG, assignee: "me" });
    assert.deepEqual(
      mine.map(({ meta }) => meta.sourceId),
      ["issue-1"],
    );
    const related = await bo.get(`/organizations/${ORG}/records/${mine[0].id}/related`);
    assert.deepEqual(
      related.references.map(({ meta }) => meta.sourceId),
      ["rfi-3"],
    );
  });
}

// Format 3 also holds the vectors of seven records, and a job for each of two daily reports.
for (const [name, load] of Object.entries(LOADERS)) {
  test(`a ${name} of format-3 keeps its vectors and its jobs`, async (t) => {
    const { env } = await serve(t, load, "format-3");
    const rows = (table) => storedRows((args) => run(args, env), table);
    const jobs = (await rows("jobs")).filter(([, kind]) => kind === "meaning");
    assert.deepEqual([(await rows("vectors")).length, jobs.length], [7, 2]);
  });
}

// Format 4 also holds two logs that both number from 1, and a scan with what OCR read of it.
for (const [name, load] of Object.entries(LOADERS)) {
  test(`a ${name} of format-4 keeps its logs apart, and its scan read`, async (t) => {
    const { url, env } = await serve(t, load, "format-4", { OMNISEARCH_OCR__ENABLED: "false" });
    const admin = new Client(url).withToken(
      (await run(["token", "create", "--admin"], env)).stdout.trim(),
    );
    const org = new NativeOrg(null, admin, "acme");
    const report = await org.upload(
      "p",
      "snags.csv",
      "No,Room,Description,Status\n1,Roof,Ponding at drain,Closed",
    );
    assert.deepEqual([report.added, report.changed], [0, 1]);
    assert.deepEqual(await org.ids(admin, "ponding"), ["p:issue:1#roof punch"]);
    const [{ id }] = await org.found(admin, "blistered");
    assert.equal(
      (await admin.get(`${org.path}/records/${id}/pages/1/marks?q=blistered`)).marks.length,
      1,
    );
  });
}

// Format 5 also holds folders in ACC. Bo may download a spec book, only view a bid, and open no
// folder above either.
for (const [name, load] of Object.entries(LOADERS)) {
  test(`a ${name} of format-5 keeps its files, each under its folder's rights`, async (t) => {
    const { url, env } = await serve(t, load, "format-5");
    const bo = new Client(url).withToken(readFileSync(join(fixtures, "format-5/bo.key"), "utf8"));
    assert.deepEqual(await found(bo, "torque"), ["manual", "manual#08 44 13"]);
    const [section] = await bo.all({ orgId: ORG, type: "specs", q: "03 30 00" });
    assert.deepEqual(
      [section.meta.parentTitle, section.meta.folder, section.meta.version],
      ["Manual.pdf", "Specifications", "1"],
    );
    const [bid] = await hits(bo, "sealed");
    assert.deepEqual([bid.title, bid.meta.folder], ["Bid.pdf", "Bids"]);
    assert.deepEqual([await found(bo, "indemnity"), await found(bo, "peregrine")], [[], []]);
    const stored = JSON.stringify(await storedRows((args) => run(args, env), "records"));
    assert.ok(stored.includes("Peregrine"), "the fixture hides nothing from Bo");
  });
}

// Format 6 was left by a server that was killed in the middle of OCR, of an upload and of a file in ACC.
for (const [name, load] of Object.entries(LOADERS)) {
  test(`a ${name} of format-6 takes up the work that was in hand`, async (t) => {
    const { url, env } = await serve(t, load, "format-6");
    const { stdout } = await run(["token", "create", "--admin"], env);
    const admin = new Client(url).withToken(stdout.trim());
    const ids = () => admin.ids({ orgId: "acme", type: "files", q: "blistered" });
    await until("OCR", async () => (await ids()).length);
    assert.deepEqual(await ids(), ["p:file:letter.pdf"]);
    assert.equal((await storedRows((args) => run(args, env), "readings")).length, 1);
  });
}

// The first release kept this Word file and this scan by their names only.
test("files from before they could be read get their text with no new import", async (t) => {
  const { url, env } = await serve(t, LOADERS.backup, "unnamed-logs");
  const admin = new Client(url).withToken(
    (await run(["token", "create", "--admin"], env)).stdout.trim(),
  );
  const found = (q) => admin.ids({ orgId: "acme", type: "files", q });
  await until(
    "the text",
    async () => (await found("scaffold")).length && (await found("blistered")).length,
  );
  assert.deepEqual(
    [await found("scaffold"), await found("blistered")],
    [["p:file:minutes.docx"], ["p:file:letter.pdf"]],
  );
});

for (const [format, records] of [
  ["format-2", 7],
  ["format-3", 9],
]) {
  test(`with a model, every record of ${format} gets its vectors`, async (t) => {
    const { url, env } = await serve(t, LOADERS.database, format, WITH_MODEL);
    const { stdout } = await run(["token", "create", "--admin"], env);
    assert.equal((await embedded(new Client(url).withToken(stdout.trim()))).embedded, records);
  });
}

// Five spec books of two sections, stored when a withdrawal reached only the record that it named.
// One file record was deleted and one restricted; one book had a section cut, and one narrowed.
for (const [name, load] of Object.entries(LOADERS)) {
  test(`opening a ${name} finishes the withdrawals in it`, async (t) => {
    const { url, env } = await serve(t, load, "leftovers");
    const key = async (...holder) =>
      new Client(url).withToken((await run(["token", "create", ...holder], env)).stdout.trim());
    const [admin, kim] = [await key("--admin"), await key("--user", "kim@example.com")];
    const org = new NativeOrg(null, admin, "acme");
    const books = (results) =>
      results.map(({ meta }) => meta.sourceId.match(/(\w+)\.pdf/)[1]).sort();
    assert.deepEqual(books(await org.found(kim, "torque")), ["whole", "whole"]);
    assert.deepEqual(books(await org.found(kim, "slabs")), [
      "cut",
      "cut",
      "narrowed",
      "narrowed",
      "whole",
      "whole",
    ]);
    assert.deepEqual(books((await org.found(admin)).filter(({ meta }) => meta.url)), [
      "restricted",
      "restricted",
      "whole",
      "whole",
      "whole",
    ]);
    assert.equal(await storedFiles((args) => run(args, env)), 2);
  });
}
