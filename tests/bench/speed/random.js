// Random choices that are the same in every run.

export function seeded(seed) {
  const next = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  return {
    next,
    below: (count) => Math.floor(next() * count),
    pick: (list) => list[Math.floor(next() * list.length)],
  };
}

/** Draws from `list` by Zipf's law: an entry's chance falls with its rank, counted from `first`. */
export function zipf(list, random, first = 1) {
  let total = 0;
  const bounds = list.map((_, at) => (total += 1 / (first + at)));
  return () => {
    const roll = random.next() * total;
    let [low, high] = [0, list.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (bounds[middle] < roll) low = middle + 1;
      else high = middle;
    }
    return list[low];
  };
}
