// A seeded corpus: a word-pair model of generated construction text, which keeps coining new words.
import { seeded } from "./random.js";
import { sourceText } from "./text.js";

export const PROJECTS = 200;
export const TYPES = ["project", "document", "contact", "drawing", "spec", "report", "file"];
/** Who sees everything, 60% of five projects, and 1% of every project. */
export const CALLERS = ["all", "five", "one"];
/** Distinct words grow as this power of all words, as in real text. */
const HEAPS_EXPONENT = 0.6;

export const PEOPLE = [
  ...CALLERS,
  ...Array.from({ length: 400 }, (_, number) => `person${number}`),
].map((name) => `${name}@example.com`);
/** Documents are made over this many days from the start of 2022. */
export const DAYS = 1500;
export const dayOf = (number) => new Date(Date.UTC(2022, 0, 1 + number)).toISOString().slice(0, 10);

/** What filters ask about. A fifth of the documents are open. */
function factsOf(random) {
  const created = random.below(DAYS);
  return {
    status: random.next() < 0.2 ? "Open" : "Closed",
    assignee: random.pick(PEOPLE),
    priority: random.pick(["Low", "Normal", "Normal", "High"]),
    createdAt: dayOf(created),
    dueDate: dayOf(created + 7 + random.below(30)),
  };
}

/** Walks a text, now and then jumping to another place where the last word occurs. */
function walker(words, random, coin) {
  const places = new Map();
  words.forEach((word, at) => (places.get(word) ?? places.set(word, []).get(word)).push(at));
  const twins = words.map((word) => places.get(word));
  return (length) => {
    let at = random.below(words.length);
    const text = [];
    while (text.length < length) {
      text.push(coin() ?? words[at]);
      at = ((random.next() < 0.4 ? random.pick(twins[at]) : at) + 1) % words.length;
    }
    return text.join(" ");
  };
}

/** The first `count` records. A shorter corpus is the start of a longer one. */
export function* records(count) {
  const [random, forFacts] = [seeded(1), seeded(4)];
  const { titles, bodies } = sourceText();
  const plain = [...new Set(bodies.filter((word) => /^[a-z]{5,}$/.test(word)))];
  const coined = [];
  let [written, distinct] = [0, 0];
  function coin() {
    if (++written % 25) return null;
    const isDue = distinct < 8 * written ** HEAPS_EXPONENT;
    distinct += Number(isDue);
    coined.push(
      isDue
        ? random.pick(plain).slice(0, 3 + random.below(3)) +
            random.pick(plain).slice(-2 - random.below(4))
        : random.pick(coined),
    );
    return coined.at(-1);
  }
  const [title, body] = [walker(titles, random, coin), walker(bodies, random, coin)];
  const counts = new Map();
  for (let id = 0; id < count; id++) {
    const [roll, project] = [random.below(100), random.below(PROJECTS)];
    const type =
      id < PROJECTS
        ? "project"
        : TYPES[[88, 90, 94, 95, 98, 100].findIndex((bound) => roll < bound) + 1];
    const format = random.pick(["issue", "issue", "issue", "issue", "rfi", "submittal"]);
    const next = (key) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key);
    const section = `${String(1 + random.below(33)).padStart(2, "0")}${10 + random.below(80)}00`;
    const numbers = {
      document:
        format === "submittal"
          ? `${section}-${1 + random.below(20)}`
          : String(next(project + format)),
      drawing: `${random.pick("ASMEPC")}-${100 + random.below(900)}`,
      spec: section,
    };
    const words = {
      project: 0,
      contact: 4,
      spec: 300,
      file: 150,
      drawing: 80,
      report: 60,
      document: { issue: 20, rfi: 100, submittal: 20 }[format],
    }[type];
    const viewers = CALLERS.filter(
      (caller) =>
        ({ all: true, five: project < 5 && random.next() < 0.6, one: random.next() < 0.01 })[
          caller
        ],
    );
    const text = body(Math.round(words * (0.25 + 1.5 * random.next())));
    yield {
      id,
      type,
      project,
      format,
      number: numbers[type] ?? "",
      title: title(2 + random.below(7)),
      text,
      viewers,
      facts: { ...factsOf(forFacts), ...(format === "submittal" && { section }) },
    };
  }
}

export function* batches(iterable, size) {
  const batch = [];
  for (const item of iterable) if (batch.push(item) === size) yield batch.splice(0);
  if (batch.length) yield batch;
}
