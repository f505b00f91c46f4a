// Times one worker and two on the same backlog, a core each, and then kills one of two half-way.
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import { startPostgres } from "../../support/postgres.js";
import { WITH_MODEL } from "../../support/product.js";
import { doubled, noteResults, sql, startWorker } from "../../support/workers.js";
import { seconds } from "../speed/measure.js";
import { row } from "../speed/table.js";
import { backlogs } from "./backlogs.js";

const { values } = parseArgs({
  options: {
    pages: { type: "string", default: "16" },
    records: { type: "string", default: "600" },
    only: { type: "string", default: "" },
  },
});
const [pages, records] = [Number(values.pages), Number(values.records)];
assert.ok(pages >= 4 && records >= 1, "give --pages from 4 up, and --records from 1 up");

const IS_DONE = `NOT EXISTS (SELECT FROM jobs) AND NOT EXISTS (SELECT FROM files WHERE text_state = 0 OR scans > 0)
  AND (SELECT value FROM counters WHERE name = 'embedding_planned') = (SELECT value FROM counters WHERE name = 'change')`;
const IS_HALF_DONE = `(SELECT COUNT(*) FROM results WHERE kind IN ('page', 'scan')) >= ${pages / 2}`;
const LEASES =
  "(SELECT lease FROM jobs UNION ALL SELECT lease FROM readings) held WHERE lease IS NOT NULL";
const BOTH_ARE_BUSY = `(SELECT COUNT(DISTINCT split_part(lease, ' ', 1)) FROM ${LEASES}) >= 2`;
/** Every passage of every record, which takes in all the text that was read. */
const STORED = `SELECT COUNT(*), md5(string_agg(r.id || p.number || md5(v.hash || v.bytes), '' ORDER BY r.id, p.number))
  FROM passages p JOIN vectors v ON v.id = p.vector JOIN records r ON r.key = p.record`;

/** The database does the waiting, so that polling takes no core from a worker. */
const waitFor = (url, condition) =>
  sql(
    url,
    `SET statement_timeout = '15min';
     DO $$ BEGIN WHILE NOT (${condition}) LOOP PERFORM pg_sleep(0.1); END LOOP; END $$`,
  );

async function workOff(backlog, cores, { killsOne = false } = {}) {
  const { url, stop } = await backlog.layOut();
  await noteResults(url);
  let workers = [];
  const took = await seconds(async () => {
    workers = await Promise.all(cores.map((core) => startWorker(url, WITH_MODEL, core)));
    if (killsOne) {
      await waitFor(url, `${IS_DONE} OR ${IS_HALF_DONE} AND ${BOTH_ARE_BUSY}`);
      assert.equal(await sql(url, `SELECT ${IS_DONE}`), "f", "the work ended before the kill");
      await workers[0].stop("SIGKILL");
    }
    await waitFor(url, IS_DONE);
  });
  const result = { took, stored: await sql(url, STORED), doubled: await doubled(url) };
  await Promise.all(workers.map((worker) => worker.stop()));
  await stop();
  return result;
}

const postgres = await startPostgres();
const all = await backlogs(postgres, { pages, records });
row("Backlog", "One worker, s", "Two, s", "Ratio", "Two, one killed, s", "Passages", "Doubled");
for (const backlog of all.filter(({ name }) => name.includes(values.only))) {
  const one = await workOff(backlog, [0]);
  const two = await workOff(backlog, [0, 1]);
  const killed = await workOff(backlog, [0, 1], { killsOne: true });
  const passages = Number(one.stored.split("|")[0]);
  const twice = one.doubled + two.doubled + killed.doubled;
  row(backlog.name, one.took, two.took, one.took / two.took, killed.took, passages, twice);
  assert.deepEqual([two.stored, killed.stored], [one.stored, one.stored], "the results differ");
  assert.equal(twice, 0, "a result was stored twice");
}
await postgres.stop();
