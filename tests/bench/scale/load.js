// Times searches and writes on an idle server, and then while others sync, poll and read a manual.
import assert from "node:assert/strict";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { NativeOrg } from "../../support/native.js";
import { pdf } from "../../support/pdf.js";
import { launch, until } from "../../support/process.js";
import { omnisearch, startProduct } from "../../support/product.js";
import { ORG, TOWER, issue, scenario } from "../../support/scenario.js";
import { http, percentile, seconds, untilIdle } from "../speed/measure.js";
import { row } from "../speed/table.js";
import { queries, writer } from "./prose.js";
import { MEASURED, POLL_MS, giveWay, headersOf, search, syncNow, untilSynced } from "./stage.js";

const { values: options } = parseArgs({
  options: {
    issues: { type: "string", default: "20000" },
    seconds: { type: "string", default: "10" },
    against: { type: "string" },
  },
});
const [ISSUES, SPAN_MS] = [Number(options.issues), 1000 * Number(options.seconds)];
const [SEARCH_EVERY_MS, WRITE_EVERY_MS] = [20, 100];
const [PAGES, READERS, PROJECTS, TABS] = [3000, 6, 50, 20];
const [prose, QUERIES] = [writer(1), queries(500)];

/** Every issue is of the type, and one in twenty of each subtype. */
const issueTypes = (title) => [
  {
    id: "type",
    title,
    subtypes: Array.from({ length: 20 }, (_, at) => ({ id: `sub-${at}`, title: `Trade ${at}` })),
  },
];

/** Ann and Bo are in the tower, and Di in fifty small projects. */
function company() {
  const issues = Array.from({ length: ISSUES }, (_, at) =>
    issue(at + 10, prose.title(), {
      description: prose.text(20),
      issueTypeId: "type",
      issueSubtypeId: `sub-${at % 20}`,
      assignedTo: ["ANN", "BO"][at % 2],
      assignedToType: "user",
      attachmentCount: 0,
      updatedAt: new Date(Date.UTC(2025, 0, 1, 0, at)).toISOString(),
    }),
  );
  const world = scenario({ issues, issueTypes: issueTypes("Quality") });
  const small = (_, at) => ({
    id: `2a000000-0000-4000-8000-${String(at).padStart(12, "0")}`,
    name: `Fit-out ${at}`,
    members: ["DI"],
    admins: ["DI"],
    issues: [{ ...issue(1, prose.title()), id: `small-${at}` }],
    folders: [{ id: `root-${at}`, name: "Project Files" }],
    files: [{ id: `model-${at}`, folder: `root-${at}`, name: "Model.rvt" }],
  });
  world.hubs[0].projects.push(...Array.from({ length: PROJECTS }, small));
  return world;
}

const product = await startProduct({
  scenario: company(),
  env: {
    ...MEASURED,
    OMNISEARCH_REQUEST_LIMIT: "0",
    OMNISEARCH_RATE_LIMITS__FILES: "1000000",
    // No routine poll or check may fall into a measurement.
    OMNISEARCH_SYNC__INTERVAL: "1h",
    OMNISEARCH_SYNC__ACCESS_CHECK: "2h",
  },
});
giveWay(product.sim.pid);
const admin = await product.key("--admin");
const lines = () => prose.page().match(/\S.{0,90}(?=\s|$)/g);
const onPage = (text, at) => [40, 760 - 14 * at, 9, text];
const manual = pdf(Array.from({ length: PAGES }, () => lines().map(onPage)));
// In the searched organization it would match every query, and a slow idle would flatter each ratio.
const library = new NativeOrg(product, admin, "library");
await library.setMembers("manuals", ["ann@example.com"]);
await library.upload("manuals", "Manual.pdf", manual);
// The manual comes first, so that it settles in a large segment of the index. In a small one it would be
// merged again every few writes, and slow the idle figures too.
const [ann, di] = [await product.signIn("ANN"), await product.signIn("DI")];
const firstSync = await seconds(() => Promise.all([ann, di].map(untilSynced)));
console.log(`The first sync took ${firstSync.toFixed(0)} s.`);
const [{ id }] = await ann.all({ orgId: library.id, type: "files" });
const record = `${library.path}/records/${id}`;
assert.equal((await ann.get(`${record}?pages=1`)).lastPage, PAGES);

let written = 0;
/** A new record, which is acknowledged once it is durable and searchable. */
async function write() {
  const line = { id: `n${written++}`, type: "report", projectId: TOWER, title: prose.title() };
  const request = { method: "POST", headers: headersOf(admin), body: JSON.stringify(line) };
  assert.match(await http(`${product.url}/organizations/${ORG}/records`, request), /"accepted":1/);
}

/** Sends on a fixed beat, answered or not, so that a stall counts for everyone whom it would hit. */
async function onBeat(everyMs, send, isOver) {
  const [began, timed] = [performance.now(), []];
  for (let beat = 0; !isOver(); beat++) {
    timed.push(seconds(() => send(beat)).then((took) => ({ ms: 1000 * took })));
    await sleep(Math.max(0, began + (beat + 1) * everyMs - performance.now()));
  }
  return Promise.all(timed);
}

/** The searches and writes that are sent while `load` runs, and what it says of itself. */
async function during(load) {
  let isOver = false;
  const [note, searches, writes] = await Promise.all([
    load().finally(() => (isOver = true)),
    onBeat(
      SEARCH_EVERY_MS,
      (beat) => search(ann, QUERIES[beat % QUERIES.length]),
      () => isOver,
    ),
    onBeat(WRITE_EVERY_MS, write, () => isOver),
  ]);
  return { note, searches, writes };
}

async function withCallers(caller, plan) {
  const headers = {
    ...headersOf(caller),
    origin: product.url,
    accept: "application/json, text/event-stream",
    "content-type": "application/json",
  };
  const argument = JSON.stringify({ url: product.url, headers, ...plan });
  const program = [process.execPath, join(import.meta.dirname, "callers.js"), argument];
  const running = launch("nice", ["-n", "19", ...program]);
  await running.printed(/begun/);
  const measured = await during(() => sleep(SPAN_MS));
  running.child.stdin.end();
  assert.equal(await running.exited, 0, running.stderr);
  return { ...measured, note: `${running.stdout.trim().split("\n").at(-1)} answers` };
}

const timedPass = async () => `${(await seconds(() => syncNow(ann))).toFixed(1)} s`;

let renamings = 0;
async function afterRenaming() {
  const title = `Workmanship${"abcdefgh"[renamings++]}`;
  await product.sim.command({ op: "setProject", project: TOWER, issueTypes: issueTypes(title) });
  const measured = await during(timedPass);
  const asked = { orgId: ORG, q: `"${title}"`, type: "documents", counts: true };
  assert.equal((await ann.search(asked)).documents.total, ISSUES);
  // The merges that follow are no part of the next load.
  await untilIdle(product.running.child.pid);
  return measured;
}

const reading = (...paths) => withCallers(ann, { callers: READERS, requests: paths.map(inManual) });
const inManual = (rest) => ({ path: record + rest });

const idle = () => during(() => sleep(SPAN_MS, ""));

const PHASES = {
  Idle: idle,
  '"Sync now", no name changed': () => during(timedPass),
  '"Sync now", a name in every issue changed': afterRenaming,
  [`${READERS} readers of the file`]: () => reading("/file"),
  [`${READERS} readers of the whole text`]: () => reading(""),
  [`${READERS} readers of pages and pictures`]: () =>
    reading("?pages={page}&q=anchor", "/pages/{page}.png", "/related"),
  [`${TABS} tabs on the status of ${PROJECTS} projects`]: () =>
    withCallers(di, { callers: TABS, requests: [{ path: "/api/sync" }], pauseMs: POLL_MS }),
  "Idle again": idle,
  // This comes last, since its pass outlasts it.
  [`${READERS} callers repeating "Sync now"`]: () =>
    withCallers(ann, { callers: READERS, requests: [{ path: "/api/sync", method: "POST" }] }),
};

async function measure(build) {
  await untilIdle(product.running.child.pid);
  for (const q of QUERIES) await search(ann, q);
  console.log(`\n${build}, ${ISSUES} issues and a PDF of ${PAGES} pages. Times are in ms.\n`);
  const columns = (name) => [`${name} p95`, "To idle", "Slowest"];
  row("While", ...columns("Search"), ...columns("Write"), "The load");
  const phases = {};
  for (const [name, phase] of Object.entries(PHASES)) phases[name] = await phase();
  const idleP95 = (kind) =>
    Math.min(...[phases.Idle, phases["Idle again"]].map((it) => percentile(it[kind], 95)));
  for (const [name, measured] of Object.entries(phases)) {
    const cells = (kind) => {
      const p95 = percentile(measured[kind], 95);
      return [p95, p95 / idleP95(kind), percentile(measured[kind], 100)];
    };
    row(name, ...cells("searches"), ...cells("writes"), measured.note);
  }
  assert.doesNotMatch(product.running.stderr, /"level":"ERROR"/);
}

await measure("This build");
if (options.against) {
  await untilSynced(ann);
  await product.running.stop();
  product.running = omnisearch(["serve"], product.env, { program: resolve(options.against) });
  await product.running.printed(/running at/);
  await until("readiness", async () => (await fetch(`${product.url}/health/ready`)).ok);
  await measure(options.against);
}
await product.stop();
