import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort, scratch, until } from "../../support/process.js";
import { omnisearch, run } from "../../support/product.js";
import { CALLERS, PROJECTS, batches, records } from "./corpus.js";
import { http, inTurns, latencies, memory, seconds, throughput } from "./measure.js";

function line({ id, type, project, format, number, title, text, viewers }) {
  const meta = { document: { format, documentId: number }, drawing: { drawingNumber: number }, spec: { divisionCode: number.slice(0, 2), sectionCodeTail: number.slice(2) } }[type];
  const body = ["drawing", "spec", "file"].includes(type) ? { pages: text.match(/.{1,600}(\s|$)/g) } : { text };
  return JSON.stringify({ id: String(id), type, projectId: `p${project}`, title, meta, allow: viewers.map((caller) => `${caller}@example.com`), ...body });
}

/** `folder` keeps the data for another run, which then skips the ingest. `rival` is timed on the `plain` queries too. */
export async function ours({ count, queries, plain, rival, folder = scratch(), isLoaded = false, brief = false }) {
  const url = `http://127.0.0.1:${await freePort()}`;
  const env = { OMNISEARCH_DATA_DIR: folder, OMNISEARCH_LISTEN: url.slice(7), OMNISEARCH_SEARCH__CACHE: "false", OMNISEARCH_SEARCH__RATE_LIMIT: "0", OMNISEARCH_LOG__LEVEL: "warn" };
  const headers = {};
  for (const caller of ["admin", ...CALLERS]) {
    const holder = caller === "admin" ? ["--admin"] : ["--user", `${caller}@example.com`];
    headers[caller] = { authorization: `Bearer ${(await run(["token", "create", ...holder], env)).stdout.trim()}` };
  }
  let server;
  const start = () => {
    server = omnisearch(["serve"], env);
    return until("readiness", () => http(`${url}/health/ready`).catch(() => false));
  };
  const write = (method, path, body) => http(`${url}/organizations/o${path}`, { method, headers: headers.admin, body });
  const search = (more) => async ({ q, caller }) => {
    const stream = await http(`${url}/search?orgId=o${more}&q=${encodeURIComponent(q)}`, { headers: headers[caller] });
    if (!stream.includes('"errors":[]')) throw new Error(`${q} failed`);
    return () => stream.split('"sourceId"').length - 1;
  };

  const putProject = (project, callers) => write("PUT", `/projects/p${project}`, JSON.stringify({ name: `Job ${project}`, members: callers.map((caller) => `${caller}@example.com`) }));
  const membersOf = (project) => CALLERS.filter((caller) => caller !== "five" || project < 5);

  /** An admin sees everything and so has no filter. A caller who lacks one project does nearly the same work with one. */
  async function filterCost() {
    await putProject(PROJECTS - 1, membersOf(PROJECTS - 1).filter((caller) => caller !== "all"));
    await untilIdle(server.child.pid);
    const building = await seconds(() => search("")({ q: "door", caller: "all" }));
    const pairs = queries.flatMap((query, at) => (at % 2 ? ["admin", "all"] : ["all", "admin"]).map((caller) => ({ ...query, caller })));
    const timed = await latencies(search(""), pairs);
    await putProject(PROJECTS - 1, membersOf(PROJECTS - 1));
    return { building, without: timed.filter(({ caller }) => caller === "admin"), with: timed.filter(({ caller }) => caller === "all") };
  }

  const result = {};
  await start();
  if (!isLoaded) {
    await write("PUT", "", JSON.stringify({ name: "Builders" }));
    for (let project = 0; project < PROJECTS; project++) await putProject(project, membersOf(project));
    const bodies = Array.from(batches(records(count), 20_000), (batch) => Buffer.from(batch.map(line).join("\n")));
    result.ingest = await seconds(async () => {
      const send = async () => {
        while (bodies.length) if (JSON.parse(await write("POST", "/records", bodies.shift())).rejectedCount) throw new Error("lines were rejected");
      };
      await Promise.all([send(), send()]);
    });
    result.merging = await seconds(() => untilIdle(server.child.pid));
  }
  result.timed = await latencies(search(""), queries);
  if (!brief) {
    [result.plain, result.rival] = await inTurns([search("&type=documents"), rival].filter(Boolean), plain);
    result.byCaller = {};
    for (const caller of CALLERS) result.byCaller[caller] = await latencies(search(""), queries.slice(0, 600).map((query) => ({ ...query, caller })));
    result.throughput = await throughput(search(""), queries);
  }
  result.memory = memory(server.child.pid);
  if (!brief) result.filter = await filterCost();
  result.disk = parseInt(execFileSync("du", ["-sm", folder], { encoding: "utf8" }));
  await server.stop();
  result.restart = await seconds(start);
  result.firstSearch = await seconds(() => search("")({ q: "door", caller: "all" }));

  if (!brief) {
    const fresh = Array.from(batches(records(60_000), 250), (batch) => batch.map((record) => line({ ...record, id: `new${record.id}` })).join("\n"));
    const [began, writes] = [performance.now(), []];
    const timer = setInterval(() => fresh.length && writes.push(write("POST", "/records", fresh.shift())), 250);
    await sleep(1000);
    result.ingesting = await latencies(search(""), [...queries, ...queries]);
    clearInterval(timer);
    await Promise.all(writes);
    result.ingestRate = (writes.length * 250) / ((performance.now() - began) / 1000);
  }
  await server.stop();
  return result;
}

/** Waits for background merges, as every engine is given time to. */
export async function untilIdle(pid) {
  const ticks = () => execFileSync("awk", ["{print $14 + $15}", `/proc/${pid}/stat`], { encoding: "utf8" });
  for (let before = -Infinity; ticks() - before > 20; await sleep(4000)) before = ticks();
}
