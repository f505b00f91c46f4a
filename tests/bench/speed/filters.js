// Filters, lists and counts, each as a ratio to searches for words alone in the same minutes.
import { dayOf, DAYS, PEOPLE } from "./corpus.js";
import { inTurns, percentile } from "./measure.js";
import { seeded } from "./random.js";
import { row, summary } from "./table.js";

const QUERIES = 600;

export const anyOrder = (random) => ({ sort: random.pick(["updated", "due", "number"]) });

export function anyFilter(random) {
  const day = random.below(DAYS);
  return random.pick([
    { state: "open" },
    { state: "open", format: "rfi" },
    { overdue: "true" },
    { overdue: "true", format: "submittal" },
    { assignee: "me", state: "open" },
    { assignee: random.pick(PEOPLE) },
    { dueFrom: dayOf(day), dueTo: dayOf(day + 6) },
    { createdFrom: dayOf(day), createdTo: dayOf(day + 30), format: "rfi" },
    { priority: "high", state: "open" },
    { section: String(1 + random.below(33)) },
  ]);
}

/** `search` is that of a server which holds the corpus. */
export async function timeFilters(search, queries) {
  const random = seeded(3);
  const varied = queries.slice(0, QUERIES).map((query) => ({
    ...query,
    filter: anyFilter(random),
    order: anyOrder(random),
  }));
  const counts = { counts: "true" };
  const list = ({ caller }, parameters) => search({ caller }, "documents", parameters);
  const ways = {
    "Words alone": (query) => search(query),
    "Words and a filter": (query) => search(query, undefined, query.filter),
    "A filter alone": (query) => list(query, query.filter),
    "A list in some order": (query) => list(query, query.order),
    "Words, with counts and facets": (query) => search(query, undefined, counts),
    "A filter, with counts and facets": (query) => list(query, { ...query.filter, ...counts }),
    "Every document, with counts and facets": (query) => list(query, counts),
  };
  const timed = await inTurns(Object.values(ways), varied);
  console.log("\n| Search | p50 / p95 | p95 / that of words alone |");
  Object.keys(ways).forEach((name, at) =>
    row(name, summary(timed[at]), percentile(timed[at], 95) / percentile(timed[0], 95)),
  );
}
