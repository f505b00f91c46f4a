// `omnisearch work`, beside a server on PostgreSQL that leaves all slow work to it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Client } from "../support/client.js";
import { downloads, found, hits, pdfFile, withFolders } from "../support/folders.js";
import { SECRET_KEY } from "../support/keys.js";
import { NativeOrg } from "../support/native.js";
import { pdf } from "../support/pdf.js";
import { startPostgres } from "../support/postgres.js";
import { scratch, until } from "../support/process.js";
import { WITH_MODEL, embedded, omnisearch, run, startProduct } from "../support/product.js";
import { TOWER } from "../support/scenario.js";
import { doubled, noteResults, scansOf, sql, startWorker } from "../support/workers.js";

const postgres = await startPostgres({ fsync: "off" });
const database = postgres.url;
const product = await startProduct({
  scenario: withFolders(),
  env: {
    ...WITH_MODEL,
    OMNISEARCH_DATABASE_URL: database,
    OMNISEARCH_SECRET_KEY: SECRET_KEY,
    OMNISEARCH_WORK__WHILE_SERVING: "false",
    OMNISEARCH_OCR__PROGRAM: join(scratch(), "missing"),
  },
});
after(() => product.stop().then(postgres.stop));
await noteResults(database);
const admin = await product.key("--admin");
const org = new NativeOrg(product, admin, "acme");
await org.setMembers("p", []);
const WORDS = ["parapet", "gutter", "chimney", "culvert", "lintel", "trellis", "cistern"];
const letters = pdf(WORDS.map((word) => [`The membrane has blistered along the ${word}.`]));
const scans = await scansOf(org, letters, WORDS.length);
const scanOf = (word) => scans[WORDS.indexOf(word)];

const backlog = () => admin.get("/api/admin/backlog");
const putFile = (file) => product.sim.command({ op: "putFile", project: TOWER, file });
const upload = (word) => org.upload("p", `scan ${WORDS.indexOf(word)}.pdf`, scanOf(word));
const untilFound = (word) =>
  until(`the scan with ${word}`, async () => {
    const query = { orgId: "acme", type: "files", q: word, meaning: false };
    return (await admin.all(query)).length === 1;
  });

async function workerFor(t, env = {}) {
  const worker = await startWorker(database, { OMNISEARCH_WORK__CONCURRENCY: "1", ...env });
  t.after(() => worker.stop());
  return worker;
}

/** Settings for the real tesseract, behind a script that runs `first` before each page. */
function tesseractAfter(first) {
  const program = join(scratch(), "tesseract");
  const real = execFileSync("which", ["tesseract"], { encoding: "utf8" }).trim();
  const script = `#!/bin/sh\nPATH=/usr/bin:/bin\n[ "$1" = stdin ] && { ${first}; }\nexec ${real} "$@"\n`;
  writeFileSync(program, script, { mode: 0o700 });
  return { OMNISEARCH_OCR__PROGRAM: program };
}

/** Holds a worker in the middle of a page until it is opened. */
function gate() {
  const folder = scratch();
  const wait = `touch ${folder}/reached; while [ -d ${folder} -a ! -e ${folder}/open ]; do sleep 0.05; done`;
  return {
    env: tesseractAfter(wait),
    reached: () => until("OCR to begin", () => existsSync(join(folder, "reached"))),
    open: () => writeFileSync(join(folder, "open"), ""),
  };
}

test("settings under which no slow work could be done are refused, with the cause", async () => {
  const shared = { OMNISEARCH_DATABASE_URL: database };
  await sql(database, "CREATE DATABASE unused");
  for (const [command, env, cause] of [
    ["work", {}, /needs the servers' PostgreSQL database/],
    ["work", shared, /Give this worker the servers' OMNISEARCH_SECRET_KEY/],
    ["work", { OMNISEARCH_DATABASE_URL: database.replace(/\w+$/, "unused") }, /no database in/],
    ["work", { ...shared, OMNISEARCH_WORK__CONCURRENCY: "0" }, /CONCURRENCY.* from 1 to 256/],
    [
      "serve",
      { OMNISEARCH_WORK__WHILE_SERVING: "false", OMNISEARCH_LISTEN: "127.0.0.1:0" },
      /work.while_serving is false, but no other server/,
    ],
  ]) {
    const { code, stderr } = await run([command], env);
    assert.match(stderr, cause);
    assert.equal(code, 1);
  }
});

test("a worker with no Autodesk settings reads ACC's files, attachments and scans, and embeds them", async (t) => {
  await product.sim.command({ op: "attach", id: "issue-1", name: "Survey.pdf", pages: ["damp"] });
  await putFile(pdfFile("scan", "specs", "Scanned.pdf", scanOf("parapet")));
  const ann = await product.signIn("ANN");
  await until("the names", async () => (await found(ann).catch(() => [])).length === 5);
  const before = await backlog();
  assert.deepEqual([before.workers, before.files, before.model.embedded], [0, 5, 0]);
  assert.match(before.scans.message, /No server takes slow work/);
  assert.match((await product.run(["doctor"])).stdout, /warn +OCR: No server takes slow work/);
  assert.ok((await ann.get("/api/sync")).busy);

  const worker = await workerFor(t, { ...WITH_MODEL, OMNISEARCH_LISTEN: "127.0.0.1:0" });
  await ann.idle();
  assert.deepEqual(await found(ann, "torque"), ["manual", "manual#08 44 13"]);
  assert.equal((await hits(ann, "damp"))[0].title, "Survey.pdf");
  await until("OCR", async () => (await found(ann, "blistered")).includes("scan"));
  assert.ok((await embedded(admin)).embedded > 0);
  const { workers, scans: report } = await backlog();
  assert.deepEqual([workers, report.isOn, report.unreadPages], [1, true, 0]);

  const fetched = downloads(await product.sim.requests());
  assert.deepEqual(
    fetched.filter((name, at) => fetched.indexOf(name) !== at),
    ["scan-v1.pdf"],
  );
  assert.deepEqual(readdirSync(worker.folder, { recursive: true }).sort(), [
    "server.lock",
    "uploads",
  ]);
  assert.equal(await sql(database, "SELECT COUNT(*) FROM readings"), "0");

  const probe = new Client(worker.url);
  const member = await product.key("--user", "kim@example.com");
  const status = async (path, token) => (await probe.withToken(token).fetch(path)).status;
  assert.deepEqual(
    [
      await status("/health"),
      await status("/health/ready"),
      await status("/search?orgId=acme&q=roof", admin.token),
      await status("/metrics"),
      await status("/metrics", member.token),
    ],
    [200, 200, 404, 401, 403],
  );
  const metrics = await (await probe.withToken(admin.token).fetch("/metrics")).text();
  assert.match(metrics, /jobs_done_total{work="files"} 6\n/);
  assert.match(metrics, /jobs_done_total{work="ocr"} 1\n/);
});

test("what a killed worker had in hand is done by another, once", async (t) => {
  const held = gate();
  t.after(held.open);
  const killed = await workerFor(t, held.env);
  await product.sim.command({ op: "fault", route: "oss.download", kind: { type: "hang" } });
  await putFile(pdfFile("memo", "specs", "Memo.pdf", pdf([["Mind the cofferdam."]])));
  const ann = await product.signIn("ANN");
  await upload("gutter");
  await held.reached();
  await until("the download to hang", async () =>
    (await product.sim.requests()).some(({ route, status }) => route === "oss.download" && !status),
  );
  await killed.stop("SIGKILL");

  await workerFor(t);
  await untilFound("gutter");
  await ann.idle();
  assert.deepEqual([await found(ann, "cofferdam"), await doubled(database)], [["memo"], 0]);
});

test("a worker that froze and lost its lease stores nothing when it wakes", async (t) => {
  const held = gate();
  const frozen = await workerFor(t, held.env);
  await upload("chimney");
  await held.reached();
  frozen.child.kill("SIGSTOP");
  try {
    await sql(database, "UPDATE jobs SET leased_until = 0");
    const other = await workerFor(t);
    await untilFound("chimney");
    await other.stop();
  } finally {
    frozen.child.kill("SIGCONT");
    held.open();
  }
  // It reads one page at a time, so it has dealt with the first by then.
  await upload("culvert");
  await untilFound("culvert");
  assert.equal(await doubled(database), 0);
});

test("a worker that is stopped gives its job back at once, and at no cost to the job", async (t) => {
  const held = gate();
  const worker = await workerFor(t, held.env);
  await upload("lintel");
  await held.reached();
  const exited = worker.stop();
  const job = "SELECT attempts, leased_until FROM jobs WHERE kind = 'ocr'";
  await until("the job to be free", async () => (await sql(database, job)) === "0|0");
  held.open();
  assert.deepEqual([await exited, (await backlog()).workers], [0, 0]);
  await workerFor(t);
  await untilFound("lintel");
});

test("a page that always fails is set aside, and an admin is told why", async (t) => {
  await workerFor(t, tesseractAfter("kill -TERM $$"));
  await upload("trellis");
  await until("the file to be set aside", async () => {
    await sql(database, "UPDATE jobs SET leased_until = 0 WHERE lease IS NULL");
    return (await backlog()).scans.setAside === 1;
  });
  const { stdout } = await product.run(["status"], { OMNISEARCH_TOKEN: admin.token });
  assert.match(stdout, /Files set aside: 1 \(scan 5.pdf: .*its reader was stopped/);
  assert.equal((await backlog()).ocr, 0);
});

test("a server that does not sync reads for the one that does", async (t) => {
  const second = omnisearch(["serve"], {
    ...product.env,
    OMNISEARCH_LISTEN: "127.0.0.1:0",
    OMNISEARCH_DATA_DIR: scratch(),
    OMNISEARCH_WORK__WHILE_SERVING: "true",
    OMNISEARCH_OCR__PROGRAM: "tesseract",
  });
  t.after(() => second.stop());
  await putFile(pdfFile("tank", "specs", "Tank.pdf", scanOf("cistern")));
  const ann = await product.signIn("ANN");
  await until("OCR", async () => (await found(ann, "cistern")).length);
  assert.deepEqual(await found(ann, "cistern"), ["tank"]);
  assert.doesNotMatch(second.stderr, /this server syncs/);
});
