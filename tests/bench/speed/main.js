// Runs each engine in turn on one corpus. docs/performance.md has the method.
import { execFileSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { compareWith } from "./against.js";
import { timeCallers } from "./callers.js";
import { timeMeaning } from "./meaning.js";
import { meanHits, meanMs, percentile } from "./measure.js";
import { ours } from "./ours.js";
import { postgresql, sphinx, typesense } from "./peers.js";
import { queries as makeQueries } from "./queries.js";
import { byKind, row, summary } from "./table.js";

/** PostgreSQL takes too long for more. It is compared on the same ones. */
const POSTGRES_QUERIES = 500;
const options = {
  records: { type: "string", default: "1000000" },
  alone: { type: "boolean" },
  brief: { type: "boolean" },
  callers: { type: "boolean" },
  meaning: { type: "boolean" },
  keep: { type: "string" },
  against: { type: "string" },
};
const { records, alone, brief, callers, meaning, keep, against } = parseArgs({ options }).values;
const queries = makeQueries();
const job = {
  count: Number(records),
  queries,
  plain: queries.filter(({ kind }) => kind === "words" || kind === "very common words"),
};

console.log(
  `${job.count} records, ${queries.length} queries, ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB\n`,
);
if (meaning) {
  await timeMeaning({ ...job, against: against && resolve(against), keep });
  process.exit();
}
if (against) {
  await compareWith(resolve(against), job);
  process.exit();
}
const company = { ...job, folder: keep && resolve(keep, "company") };
if (callers) {
  await timeCallers(company);
  process.exit();
}

if (!alone) execFileSync(join(import.meta.dirname, "install"), { stdio: "inherit" });
const words = alone ? undefined : await sphinx(job);
const search = alone ? undefined : await typesense(job);
const us = await ours({
  ...job,
  brief,
  rivals: { all: search?.search, plain: words?.search },
  folder: keep && resolve(keep, "corpus"),
});
await Promise.all([words?.stop(), search?.stop()]);
row("Ingest until searchable, then until idle, s", us.ingest ?? "kept", us.merging ?? "kept");
row("p50 / p95, p99", summary(us.timed), percentile(us.timed, 99));
row("Anonymous, mapped, disk, MB", us.memory.anonymous, us.memory.mapped, us.disk);
row("Restart to ready, then first search, s", us.restart, us.firstSearch);
if (!brief) {
  row("Plain words, one type", summary(us.plain));
  for (const [caller, timed] of Object.entries(us.byCaller))
    row(`The same queries as caller ${caller}`, summary(timed));
  row("Without a filter, with one", summary(us.filter.without), summary(us.filter.with));
  row(
    "The filter's cost in all, %",
    100 * (meanMs(us.filter.with) / meanMs(us.filter.without) - 1),
  );
  row("First search after a change of access, ms", 1000 * us.filter.building);
  row(
    "Queries a second, generator's share of a core",
    us.throughput.perSecond,
    us.throughput.generator,
  );
  row("p99 while ingesting, records a second", percentile(us.ingesting, 99), us.ingestRate);
}

if (!brief) await timeCallers(company);

const others = {};
if (!alone) {
  const tenth = await ours({ ...job, count: job.count / 10, brief: true });
  others["With the model"] = us.withModel;
  others.Typesense = { timed: us.rival };
  const database = (others.PostgreSQL = await postgresql({
    ...job,
    queries: queries.slice(0, POSTGRES_QUERIES),
  }));
  console.log(
    `\nTypesense ${search.version}, PostgreSQL ${database.version}, Sphinx ${words.version}\n\n| Measure | Ours | Other | Other / ours |`,
  );
  const versus = (name, own, other) => row(name, own, other, other / own);
  const lookUps = (timed) => timed.filter(({ kind }) => kind !== "questions");
  for (const [way, raced] of Object.entries({ "By words": us, "With the model": us.withModel })) {
    const compare = (name, own, other) => {
      for (const percent of [50, 95])
        versus(
          `${way}: ${name}, p${percent}`,
          percentile(own, percent),
          percentile(other, percent),
        );
    };
    compare("all against Typesense, ms", raced.timed, raced.rival);
    compare("look-ups, without the questions", lookUps(raced.timed), lookUps(raced.rival));
    compare("plain words against Sphinx, ms", raced.plain, raced.plainRival);
    versus(`${way}: hits against Sphinx`, meanHits(raced.plain), meanHits(raced.plainRival));
  }
  versus(
    "p95 against PostgreSQL, ms",
    percentile(us.timed.slice(0, POSTGRES_QUERIES), 95),
    percentile(database.timed, 95),
  );
  versus(
    "Queries a second against Typesense",
    us.throughput.perSecond,
    search.throughput.perSecond,
  );
  versus("p99 idle against ingesting, ms", percentile(us.timed, 99), percentile(us.ingesting, 99));
  versus("Ingest against Typesense, s", us.ingest ?? NaN, search.ingest);
  versus("Anonymous memory against Typesense, MB", us.memory.anonymous, search.memory.anonymous);
  versus("Mapped memory against Typesense, MB", us.memory.mapped, search.memory.mapped);
  versus(
    "p95 at a tenth of the records against all, ms",
    percentile(tenth.timed, 95),
    percentile(us.timed, 95),
  );
}

const engines = Object.entries({ omnisearch: us, ...others });
byKind(Object.fromEntries(engines.map(([name, { timed }]) => [name, timed])));
process.exit();
