// Damages a file at random, and within it if it is an archive, whose checksums would stop the rest.
import { zip } from "./xlsx.js";

const SPLINTERS = [
  "<",
  ">",
  '"',
  "&",
  "\0",
  "\n",
  "99999999999",
  "-1",
  "\xff\xff\xff\x7f",
  "\0\0\0\0",
];

function splice(bytes, random) {
  for (let count = 1 + random.below(6); count > 0; count--) {
    const at = random.below(bytes.length + 1);
    const noise = Array.from({ length: 1 + random.below(4) }, () => random.below(256));
    const splinter = random.below(2)
      ? Buffer.from(random.pick(SPLINTERS), "latin1")
      : Buffer.from(noise);
    // Most damage keeps the length, since a binary format stops at once when its offsets shift.
    const cut = random.below(4) ? splinter.length : random.below(40);
    bytes = Buffer.concat([bytes.subarray(0, at), splinter, bytes.subarray(at + cut)]);
  }
  return random.below(12) ? bytes : bytes.subarray(0, random.below(bytes.length));
}

/** The members of an archive that `zip` made. */
function members(bytes) {
  const found = {};
  for (let at = 0; bytes.readUInt32LE(at) === 0x04034b50;) {
    const [size, start] = [bytes.readUInt32LE(at + 18), at + 30 + bytes.readUInt16LE(at + 26)];
    found[bytes.toString("utf8", at + 30, start)] = bytes.subarray(start, (at = start + size));
  }
  return found;
}

export function damage(bytes, random) {
  if (bytes.toString("latin1", 0, 2) !== "PK" || random.below(5) === 0)
    return splice(bytes, random);
  const inside = members(bytes);
  const victim = random.pick(Object.keys(inside));
  return zip({ ...inside, [victim]: damage(inside[victim], random) });
}
