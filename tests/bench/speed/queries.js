// Generated queries, drawn from the corpus's first records so that every size of it can answer them.
import { records } from "./corpus.js";
import { seeded } from "./random.js";

export function queries() {
  const random = seeded(2);
  const sample = [...records(50_000)];
  const words = (text) => text.toLowerCase().match(/\b[a-z]{3,}\b/g) ?? [];
  const frequency = new Map();
  for (const word of sample.flatMap(({ title, text }) => words(`${title} ${text}`)))
    frequency.set(word, (frequency.get(word) ?? 0) + 1);
  const commonest = [...frequency].sort((a, b) => b[1] - a[1]).map(([word]) => word);
  const filler = new Set(commonest.slice(0, 25));

  const run = (length, field = random.pick(["title", "text"])) => {
    const all = words(random.pick(sample)[field]).filter((word) => !filler.has(word));
    const start = random.below(all.length - length + 1);
    return all.length >= length ? all.slice(start, start + length).join(" ") : run(length, field);
  };
  const typo = (word, at = 1 + random.below(word.length - 2)) =>
    word.slice(0, at) +
    random.pick([word[at + 1] + word[at], word[at + 1], `x${word[at + 1]}`]) +
    word.slice(at + 2);
  const long = () => [run(1)].find((word) => word.length >= 6) ?? long();
  const phrase = () =>
    random.pick(sample).text.match(/\b[a-z]{4,} [a-z]{4,}( [a-z]{4,})?\b/)?.[0] ?? phrase();
  const number = ({ type, format, number } = random.pick(sample)) =>
    type === "document" && format === "rfi" ? `RFI ${number}` : number;
  const nonsense = () =>
    Array.from({ length: 5 + random.below(5) }, () => random.pick("qxzjvkw")).join("");
  const kinds = {
    words: [700, () => run(1 + random.below(3))],
    "two-letter prefixes": [100, () => run(1).slice(0, 2)],
    "longer prefixes": [
      300,
      () => `${random.next() < 0.5 ? `${run(1)} ` : ""}${long().slice(0, 3 + random.below(3))}`,
    ],
    typos: [250, () => `${typo(long())}${random.next() < 0.5 ? ` ${run(1)}` : ""}`],
    numbers: [200, number],
    phrases: [150, () => `"${phrase()}"`],
    questions: [
      150,
      () =>
        `${random.pick(["any RFIs about the", "what is the", "where is the", "who has the"])} ${run(2 + random.below(4))}?`,
    ],
    "very common words": [100, () => commonest[random.below(150)]],
    "no hits": [50, nonsense],
  };

  const made = new Map();
  for (const [kind, [count, make]] of Object.entries(kinds).reverse()) {
    for (const goal = made.size + count; made.size < goal;) {
      const q = make();
      if (q.length >= 2 && !made.has(q))
        made.set(q, {
          q,
          kind,
          caller: random.pick(["all", "all", "five", "one"]),
          order: random.next(),
        });
    }
  }
  return [...made.values()].sort((a, b) => a.order - b.order);
}
