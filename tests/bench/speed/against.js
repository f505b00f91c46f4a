// Two omnisearch binaries on one corpus. They take turns, since a machine's speed drifts by more
// than the difference that is being looked for.
import { timeFilters } from "./filters.js";
import { inTurns, meanHits, meanMs, percentile } from "./measure.js";
import { startServer } from "./server.js";
import { byKind, row } from "./table.js";

/** An even number, so that each binary goes first equally often. */
const ROUNDS = 4;

export async function compareWith(program, { count, queries }) {
  const [ours, other] = [{ timed: [] }, { timed: [], program }];
  for (const side of [ours, other]) side.server = await startServer(side);
  for (const side of [ours, other]) side.load = await side.server.load(count);

  console.log("| Measure | This binary | The other | This / other |");
  const versus = (name, measure) =>
    row(name, measure(ours), measure(other), measure(ours) / measure(other));
  for (let round = 1; round <= ROUNDS; round++) {
    const sides = round % 2 ? [ours, other] : [other, ours];
    const timed = await inTurns(
      sides.map(({ server }) => server.search),
      queries,
    );
    sides.forEach((side, at) => side.timed.push(...timed[at]));
    versus(`p50 in round ${round}, ms`, (side) =>
      percentile(side.timed.slice(-queries.length), 50),
    );
  }
  for (const percent of [50, 95, 99])
    versus(`p${percent}, ms`, ({ timed }) => percentile(timed, percent));
  versus("Mean, ms", ({ timed }) => meanMs(timed));
  versus("Hits", ({ timed }) => meanHits(timed));
  versus("Ingest until searchable, s", ({ load }) => load.ingest);
  byKind({ "This binary": ours.timed, "The other": other.timed });
  await timeFilters(ours.server.search, queries);
  await Promise.all([ours.server.stop(), other.server.stop()]);
}
