// Seeded pages and queries, of the same generated construction text as the speed benchmark's corpus.
import { seeded } from "../speed/random.js";
import { sourceText } from "../speed/text.js";

/** Distinct words grow as this power of all words, as in real text. */
const HEAPS_EXPONENT = 0.6;
const { titles, bodies } = sourceText();
const plain = [...new Set(bodies.filter((word) => /^[a-z]{5,}$/.test(word)))];

/** Writes runs of the source text, with one word in about 25 coined, so that the vocabulary keeps growing. */
export function writer(seed) {
  const random = seeded(seed);
  const coined = [];
  let written = 0;
  const run = (words, length) => {
    const start = random.below(words.length - length);
    return words.slice(start, start + length).join(" ");
  };
  function rareWord() {
    if (coined.length >= 8 * written ** HEAPS_EXPONENT) return random.pick(coined);
    const [first, last] = [random.pick(plain), random.pick(plain)];
    coined.push(first.slice(0, 3 + random.below(3)) + last.slice(-2 - random.below(4)));
    return coined.at(-1);
  }
  function text(words) {
    const pieces = [];
    for (const end = written + words; written < end;) {
      const length = 4 + random.below(17);
      written += length;
      pieces.push(run(bodies, length));
      if (random.next() < 0.5) pieces.push(rareWord());
    }
    return pieces.join(" ");
  }
  return {
    text,
    title: () => run(titles, 3 + random.below(5)),
    /** Of 200 to 500 words. */
    page: () => text(200 + random.below(300)),
  };
}

/** One to three words, of which some are half typed, misspelt or quoted. */
export function queries(count) {
  const random = seeded(2);
  const words = (length) => {
    const start = random.below(bodies.length - length);
    const run = bodies.slice(start, start + length);
    return run.every((word) => /^[a-z]{4,}$/.test(word)) ? run.join(" ") : words(length);
  };
  const some = () => words(1 + random.below(3));
  const kinds = [
    some,
    some,
    some,
    () => words(2).slice(0, -2),
    () => some().replace(/(\w)(\w)(\w)$/, "$2$1$3"),
    () => `"${words(2)}"`,
  ];
  return Array.from({ length: count }, () => random.pick(kinds)());
}
