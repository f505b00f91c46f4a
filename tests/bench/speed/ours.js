// Everything that is measured of one omnisearch binary.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { CALLERS, PROJECTS, batches, records } from "./corpus.js";
import { timeFilters } from "./filters.js";
import { inTurns, latencies, memory, seconds, throughput, untilIdle } from "./measure.js";
import { line, membersOf, startServer } from "./server.js";

/** One round has only forty queries beyond its p95. */
const PLAIN_ROUNDS = 3;

/** An admin sees everything and so has no filter. A caller who lacks one project does nearly the same work with one. */
async function filterCost({ putProject, search, pid }, queries) {
  await putProject(
    PROJECTS - 1,
    membersOf(PROJECTS - 1).filter((caller) => caller !== "all"),
  );
  await untilIdle(pid());
  const building = await seconds(() => search({ q: "door", caller: "all" }));
  const pairs = queries.flatMap((query, at) =>
    (at % 2 ? ["admin", "all"] : ["all", "admin"]).map((caller) => ({ ...query, caller })),
  );
  const timed = await latencies(search, pairs);
  await putProject(PROJECTS - 1, membersOf(PROJECTS - 1));
  return {
    building,
    without: timed.filter(({ caller }) => caller === "admin"),
    with: timed.filter(({ caller }) => caller === "all"),
  };
}

/**
 * `folder` keeps the data for another run, which then skips the ingest. `rivals.all` takes turns with us
 * on all of the queries, and `rivals.plain` on the plain ones.
 */
export async function ours({ count, queries, plain, rivals = {}, folder, brief = false }) {
  const server = await startServer({ folder });
  const { search } = server;
  const result = server.isLoaded ? {} : await server.load(count);
  [result.timed, result.rival] = await inTurns([search, rivals.all].filter(Boolean), queries);
  if (!brief) {
    [result.plain, result.plainRival] = await inTurns(
      [(query) => search(query, "documents"), rivals.plain].filter(Boolean),
      Array(PLAIN_ROUNDS).fill(plain).flat(),
    );
    result.byCaller = {};
    for (const caller of CALLERS)
      result.byCaller[caller] = await latencies(
        search,
        queries.slice(0, 600).map((query) => ({ ...query, caller })),
      );
    await timeFilters(search, queries);
    result.throughput = await throughput(search, queries);
  }
  result.memory = memory(server.pid());
  if (!brief) result.filter = await filterCost(server, queries);
  result.disk = parseInt(execFileSync("du", ["-sm", server.folder], { encoding: "utf8" }));
  await server.stop();
  result.restart = await seconds(server.start);
  result.firstSearch = await seconds(() => search({ q: "door", caller: "all" }));

  if (!brief) {
    const fresh = Array.from(batches(records(60_000), 250), (batch) =>
      batch.map((record) => line({ ...record, id: `new${record.id}` })).join("\n"),
    );
    const [began, writes] = [performance.now(), []];
    const timer = setInterval(
      () => fresh.length && writes.push(server.write("POST", "/records", fresh.shift())),
      250,
    );
    await sleep(1000);
    result.ingesting = await latencies(search, [...queries, ...queries]);
    clearInterval(timer);
    await Promise.all(writes);
    result.ingestRate = (writes.length * 250) / ((performance.now() - began) / 1000);
  }
  await server.stop();
  return result;
}
