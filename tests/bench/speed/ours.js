// Everything that is measured of one omnisearch binary.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { CALLERS, PROJECTS, batches, records } from "./corpus.js";
import { timeFilters } from "./filters.js";
import { inTurns, latencies, memory, seconds, throughput, untilIdle } from "./measure.js";
import { line, membersOf, startServer } from "./server.js";
import { fillVectors, startWithModel } from "./vectors.js";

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

/** Times the queries of all types, and then the plain ones of one type, in turns with each rival. */
async function race({ search }, { queries, plain, rivals = {}, brief }) {
  const [timed, rival] = await inTurns([search, rivals.all].filter(Boolean), queries);
  if (brief) return { timed, rival };
  const [ownPlain, plainRival] = await inTurns(
    [(query) => search(query, "documents"), rivals.plain].filter(Boolean),
    Array(PLAIN_ROUNDS).fill(plain).flat(),
  );
  return { timed, rival, plain: ownPlain, plainRival };
}

/** Leaves the server running without the model, as it found it. */
async function raceWithModel(server, job) {
  await server.stop();
  fillVectors(server);
  await startWithModel(server);
  await untilIdle(server.pid());
  const raced = await race(server, job);
  await server.stop();
  await server.start();
  return raced;
}

/**
 * `folder` keeps the data for another run, which then skips the ingest. `rivals.all` takes turns with us
 * on all of the queries, and `rivals.plain` on the plain ones.
 */
export async function ours(job) {
  const { count, queries, rivals, folder, brief = false } = job;
  const server = await startServer({ folder });
  const { search } = server;
  const result = server.isLoaded ? {} : await server.load(count);
  Object.assign(result, await race(server, job));
  if (!brief) {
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
  if (rivals?.all) result.withModel = await raceWithModel(server, job);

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
