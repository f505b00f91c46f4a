// A thousand callers beside three who see as much, while access changes. They take turns on one server.
import { setTimeout as sleep } from "node:timers/promises";
import { OVERSEERS, STAFF, startCompany } from "./company.js";
import { batches } from "./corpus.js";
import { anyFilter, anyOrder } from "./filters.js";
import { latencies, memory, percentile } from "./measure.js";
import { seeded } from "./random.js";
import { row, summary } from "./table.js";

/** An even number, so that each side goes first equally often. */
const ROUNDS = 6;
/** Long enough for each side to fill the processor's caches with its own filters. */
const TURN = 250;
const CHANGE_PERIOD_MS = 1000;
const CHANGES_FOR_AN_OVERSEER = 20;

/** A tenth of the queries become lists, or get a filter. */
function mixed(queries, random) {
  const others = [
    ({ q }) => ({ q, parameters: anyFilter(random) }),
    () => ({ type: "documents", parameters: anyFilter(random) }),
    () => ({ type: "documents", parameters: { ...anyFilter(random), counts: "true" } }),
    () => ({ type: "documents", parameters: anyOrder(random) }),
  ];
  return queries.map((query, at) => ({
    ...(at % 10 ? { q: query.q } : random.pick(others)(query)),
    person: random.pick(STAFF),
  }));
}

/** Changes someone's access each second until it is stopped, and times their next search. */
function keepChanging(company, search, nextRequest) {
  let isStopped = false;
  async function change() {
    const timed = [];
    for (let due = performance.now(); !isStopped || company.absent(); due += CHANGE_PERIOD_MS) {
      await sleep(Math.max(0, due - performance.now()));
      const request = nextRequest();
      const person = company.absent() ?? request.person;
      await company.changeAccess(person);
      timed.push(...(await latencies(search, [{ ...request, person }], [])));
    }
    return timed;
  }
  const changing = change();
  return () => {
    isStopped = true;
    return changing;
  };
}

/** The same queries with the filter just lost, and then with it in place. */
async function timeOverseers(company, search, queries) {
  console.log("\n| Seeing all that is behind | After a change | At most | The same again |");
  for (const [sort, person] of Object.entries(OVERSEERS)) {
    const [first, again] = [[], []];
    for (const { q } of queries.slice(0, CHANGES_FOR_AN_OVERSEER)) {
      await company.changeAccess(person);
      for (const timed of [first, again])
        timed.push(...(await latencies(search, [{ q, person }], [])));
    }
    if (company.absent()) await company.changeAccess(company.absent());
    row(sort, summary(first), percentile(first, 100), summary(again));
  }
}

/** @param {{ count: number, queries: { q: string }[], folder?: string }} job */
export async function timeCallers({ count, queries, folder }) {
  const company = await startCompany({ count, folder });
  const { server } = company;
  const search = ({ q, person, type, parameters }) =>
    server.search({ q, caller: person.name }, type, parameters);
  const random = seeded(8);
  const three = { timed: [], as: (request) => ({ ...request, person: request.person.peer }) };
  const thousand = { timed: [], as: (request) => request };

  await latencies(search, mixed(queries, random).map(three.as));
  const memoryForThree = memory(server.pid()).anonymous;
  const arrivals = STAFF.map((person) => ({ q: random.pick(queries).q, person }));
  const arriving = await latencies(search, arrivals, []);

  let current = three;
  const [forChanges, changed] = [seeded(9), mixed(queries, random)];
  const stopChanging = keepChanging(company, search, () => current.as(forChanges.pick(changed)));
  for (let round = 0; round < ROUNDS; round++) {
    for (const requests of batches(mixed(queries, random), TURN)) {
      for (current of round % 2 ? [three, thousand] : [thousand, three])
        current.timed.push(...(await latencies(search, requests.map(current.as), [])));
    }
  }
  const afterChange = await stopChanging();
  const memoryForAll = memory(server.pid()).anonymous;

  const seen = new Map();
  for (const person of STAFF) seen.set(person, await server.documentsSeenBy(person.name));
  const meanSeen = (timed) =>
    timed.reduce((sum, { person }) => sum + seen.get(person), 0) / timed.length;

  console.log(`\n| Measure | 3 callers | ${STAFF.length} callers | Many / three |`);
  const versus = (name, few, many) => row(name, few, many, many / few);
  versus("Documents that a request's caller sees", meanSeen(three.timed), meanSeen(thousand.timed));
  for (const percent of [50, 95, 99])
    versus(
      `p${percent}, ms`,
      percentile(three.timed, percent),
      percentile(thousand.timed, percent),
    );
  versus("Anonymous memory, MB", memoryForThree, memoryForAll);
  console.log("\n| A caller's first search | Searches | p50 / p95 | At most |");
  for (const [name, timed] of Object.entries({ Ever: arriving, "After a change": afterChange }))
    row(name, timed.length, summary(timed), percentile(timed, 100));
  await timeOverseers(company, search, queries);
  await company.stop();
}
