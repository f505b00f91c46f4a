// Invented construction prose, from the sentence forms and word lists in vocabulary.txt.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { seeded, zipf } from "./random.js";

const TITLES = 4000;
const PARAGRAPHS = 8000;
/** Makers, products and rare terms, which give real text its long tail. */
const RARE_WORDS = 12_000;

function readLists() {
  const text = readFileSync(join(import.meta.dirname, "vocabulary.txt"), "utf8");
  const sections = text
    .split(/^\[/m)
    .slice(1)
    .map((section) => section.split("]\n"));
  return Object.fromEntries(
    sections.map(([name, entries]) => [name, entries.trim().split(/\s*[|\n]\s*/)]),
  );
}

/** Two lists of words, the same in every run. A paragraph keeps to one trade, so its words go together. */
export function sourceText() {
  const random = seeded(3);
  const lists = readLists();
  const digits = (least, most) => String(least + random.below(most - least + 1));
  const syllable = () => random.pick(lists.onset) + random.pick(lists.rhyme);
  const rareWord = () =>
    syllable() + (random.next() < 0.7 ? syllable() : "") + random.pick(lists.ending);

  const slots = Object.fromEntries(
    Object.entries(lists).map(([name, list]) => [name, zipf(list, random, 2)]),
  );
  const anyTrade = zipf(
    Object.keys(lists).filter((name) => name.startsWith("trade ")),
    random,
    6,
  );
  let trade;
  Object.assign(slots, {
    thing: () => slots[random.next() < 0.85 ? trade : anyTrade()](),
    rare: zipf(Array.from({ length: RARE_WORDS }, rareWord), random, 150),
    n: zipf(
      Array.from({ length: 400 }, (_, at) => String(at + 1)),
      random,
    ),
    grid: () => `${random.pick("ABCDEFGH")}/${digits(1, 14)}`,
    sheet: () => `${random.pick("AASSMEPC")}-${digits(100, 720)}`,
    section: () => `${digits(1, 33).padStart(2, "0")} ${digits(10, 89)} 00`,
  });
  const fill = (name) => slots[name]().replace(/{(\w+)}/g, (_, inner) => fill(inner));

  function write(count, form, sentences) {
    const words = [];
    for (let written = 0; written < count; written++) {
      trade = anyTrade();
      for (let left = sentences(); left > 0; left--) {
        words.push(
          ...fill(form)
            .replace(/^./, (first) => first.toUpperCase())
            .split(" "),
        );
      }
    }
    return words;
  }
  return {
    titles: write(TITLES, "title", () => 1),
    bodies: write(PARAGRAPHS, "sentence", () => 1 + random.below(6)),
  };
}
