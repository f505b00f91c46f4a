// Results as rows of a Markdown table.
import { meanHits, percentile } from "./measure.js";

const round = (number) => Number(number.toPrecision(3)).toLocaleString("en");
export const row = (...cells) =>
  console.log(
    `| ${cells.map((cell) => (typeof cell === "number" ? round(cell) : cell)).join(" | ")} |`,
  );
export const summary = (timed) =>
  `${round(percentile(timed, 50))} / ${round(percentile(timed, 95))} ms, ${meanHits(timed).toFixed(1)} hits`;

/** A column for each of `engines`, which maps names to timed queries. */
export function byKind(engines) {
  const columns = Object.values(engines);
  console.log(`\n| Queries, p50 / p95 | ${Object.keys(engines).join(" | ")} |`);
  for (const kind of [...new Set(columns[0].map((query) => query.kind))].sort()) {
    row(kind, ...columns.map((timed) => summary(timed.filter((query) => query.kind === kind))));
  }
}
