// Search by meaning at scale: what it costs in time and memory, and what the scan misses.
// docs/performance.md has the method.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratch } from "../../support/process.js";
import { records } from "./corpus.js";
import { timeFilters } from "./filters.js";
import { inTurns, latencies, memory, percentile, seconds, untilIdle } from "./measure.js";
import { seeded } from "./random.js";
import { line, startServer } from "./server.js";
import { byKind, row, summary } from "./table.js";
import { fillVectors, printRecall, startWithModel, untilEmbedded } from "./vectors.js";

const NEW_ROWS = 4000;
const NEVER_WAIT = ["numbers", "phrases", "two-letter prefixes", "longer prefixes"];

/** Some of a record's words, and a few of another's, so that no record has them all. */
function descriptions(kind, count, [least, most]) {
  const random = seeded(least);
  const sample = [...records(20_000)].filter(({ text }) => text.length > 600);
  const words = (length) =>
    random
      .pick(sample)
      .text.match(/\b[A-Za-z]+\b/g)
      .slice(random.below(10))
      .slice(0, length);
  return Array.from({ length: count }, () => {
    const length = least + random.below(most - least + 1);
    const q = [...words(length - 3), ...words(3)].join(" ").slice(0, 500);
    return { q, kind, caller: random.pick(["all", "all", "five", "one"]) };
  });
}

const megabytes = (folder) => parseInt(execFileSync("du", ["-sm", folder], { encoding: "utf8" }));

/** Log rows are embedded by the real model, while searches go on. */
async function timeEmbedding(server, queries) {
  const rows = [...records(2 * NEW_ROWS)].filter(({ type }) => type === "document");
  const fresh = (name) =>
    rows
      .slice(0, NEW_ROWS)
      .map((own) =>
        line({
          ...own,
          id: `${name}${own.id}`,
          title: `${name} ${own.title}`,
          text: `${name} ${own.text}`,
        }),
      )
      .join("\n");
  await server.write("POST", "/records", fresh("Quiet"));
  const waiting = await server.backlog();
  row("Log rows embedded a second", waiting / (await seconds(() => untilEmbedded(server))));

  await untilIdle(server.pid());
  const idle = await latencies(server.search, queries);
  await server.write("POST", "/records", fresh("Busy"));
  const busy = await latencies(server.search, queries);
  if (!(await server.backlog())) throw new Error("the embedding ended before the searches did");
  const [before, during] = [idle, busy].map((timed) => percentile(timed, 99));
  row("p99 while embedding, idle, their ratio", during, before, during / before);
}

/** `against` is a binary to compare look-ups with. `keep` is a folder that keeps both servers' data. */
export async function timeMeaning({ count, queries, against, keep }) {
  const folder = keep ?? scratch();
  const described = [
    ...descriptions("descriptions of 6 to 15 words", 200, [6, 15]),
    ...descriptions("pasted texts of 40 to 80 words", 100, [40, 80]),
  ];

  const ours = await startServer({ folder: join(folder, "ours") });
  const other = against && (await startServer({ folder: join(folder, "other"), program: against }));
  for (const [name, server] of Object.entries({
    "This binary": ours,
    ...(other && { "The other": other }),
  })) {
    const ingest = server.isLoaded ? "kept" : (await server.load(count)).ingest;
    row(`${name}: ingest, s, and index, MB`, ingest, megabytes(join(server.folder, "index")));
  }
  await ours.stop();
  const texts = described.slice(0, 100).map(({ q }) => q);
  printRecall(texts, count);
  fillVectors(ours);

  await ours.start();
  await latencies(ours.search, [...queries.slice(0, 300), ...described]);
  const byWords = memory(ours.pid()).anonymous;
  await ours.stop();
  row("Restart until the vectors are loaded, s", await seconds(() => startWithModel(ours)));
  await untilIdle(ours.pid());

  const wordsAlone = (query) => ours.search(query, undefined, { meaning: "false" });
  const ways = {
    "With meaning": ours.search,
    "By words": wordsAlone,
    ...(other && { "The other": other.search }),
  };
  const timed = await inTurns(Object.values(ways), [...queries, ...queries]);
  const long = await inTurns(Object.values(ways), described);
  const withMeaning = memory(ours.pid()).anonymous;
  row(
    "Anonymous memory with meaning, without, more, MB",
    withMeaning,
    byWords,
    withMeaning - byWords,
  );
  Object.keys(ways).forEach((name, at) => {
    const lookUps = timed[at].filter(({ kind }) => NEVER_WAIT.includes(kind));
    row(
      `${name}: all short queries; numbers, phrases and prefixes`,
      summary(timed[at]),
      summary(lookUps),
    );
  });
  byKind(
    Object.fromEntries(Object.keys(ways).map((name, at) => [name, [...timed[at], ...long[at]]])),
  );
  await other?.stop();
  await timeFilters(
    (query, type, others) => ours.search(query, type, { ...others, meaning: "false" }),
    queries,
  );
  await timeEmbedding(ours, queries);
  await ours.stop();
}
