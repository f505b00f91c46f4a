// Times the import of a file and of one ten times its size, to show how the cost grows, and the
// refusal of files that are past a limit.
import assert from "node:assert/strict";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { docx, eml, ods, pptx } from "../support/documents.js";
import { scratch } from "../support/process.js";
import { binary, run } from "../support/product.js";
import { xlsx } from "../support/xlsx.js";

const sentence = (at) =>
  `Please confirm the detail at grid ${at % 97} and level ${at % 9} per sheet A-${at % 900}.`;
const sentences = (count) => Array.from({ length: count }, (_, at) => sentence(at));
const rows = (count) => [
  ["RFI No.", "Subject", "Question", "Status", "Date"],
  ...sentences(count).map((text, at) => [
    `${at + 1}`,
    `Question ${at}`,
    text,
    "Open",
    "03/15/2026",
  ]),
];
const contact = (_, at) =>
  `<Doc DocType="Contact" LastName="Person ${at}" Email="p${at}@example.com"/>`;

/** Each with its usual size, in rows, paragraphs or slides. */
const FORMATS = [
  ["rfis.csv", 10_000, (count) => rows(count).join("\n")],
  ["rfis.xlsx", 2000, (count) => xlsx({ name: "RFIs", rows: rows(count) })],
  ["rfis.ods", 2000, (count) => ods("RFIs", rows(count))],
  ["minutes.docx", 2000, (count) => docx(sentences(count))],
  ["deck.pptx", 50, (count) => pptx(sentences(count))],
  [
    "note.eml",
    2000,
    (count) => eml("Minutes", "Attached", { "minutes.docx": docx(sentences(count)) }),
  ],
  [
    "export.xml",
    2000,
    (count) => `<CWXML>${Array.from({ length: count }, contact).join("")}</CWXML>`,
  ],
];
const filledRow = [['table:number-columns-repeated="16384"', "x"]];
/** Each with the limit that its refusal must name. */
const PAST_A_LIMIT = [
  ["unpacked.docx", /limit of 512 MiB/, docx(["x"], 600 << 20)],
  ["unpacked.xlsx", /limit of 512 MiB/, docx(["x"], 600 << 20)],
  ["cells.ods", /limit of 64 MiB/, ods("RFIs", Array(1000).fill(filledRow))],
  ["row.csv", /limit of 8 MiB/, `No,Title\n1,${"x".repeat(9 << 20)}`],
  ["size.eml", /at most 1 GiB/, "", 2 ** 30 + 1],
];

function saved(name, bytes) {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

async function timed(path, before = [], program = binary) {
  const began = performance.now();
  const args = [...before, "import", "--org", "o", "--project", "p", path];
  const ended = await run(args, { OMNISEARCH_DATA_DIR: scratch() }, { program });
  return { ...ended, seconds: (performance.now() - began) / 1000 };
}

async function bestSeconds(path) {
  const times = [];
  for (let round = 0; round < 3; round++) {
    const { stdout, seconds } = await timed(path);
    assert.match(stdout, /Total: [1-9]\d* added/);
    assert.doesNotMatch(stdout, /name only/);
    times.push(seconds);
  }
  return Math.min(...times);
}

for (const [name, usual, make] of FORMATS) {
  const [few, many] = [
    await bestSeconds(saved(name, make(usual))),
    await bestSeconds(saved(name, make(10 * usual))),
  ];
  console.log(
    `${name}, ${usual} and ten times that: ${few.toFixed(2)} s, ${many.toFixed(2)} s. Ratio: ${(many / few).toFixed(1)}.`,
  );
}
for (const [name, limit, bytes, size] of PAST_A_LIMIT) {
  const path = saved(name, bytes);
  if (size) truncateSync(path, size);
  const { code, stderr, seconds } = await timed(
    path,
    ["-c", 'ulimit -v 1048576; exec "$0" "$@"', binary],
    "sh",
  );
  assert.equal(code, 1);
  const refusal = stderr.split("\n").find((line) => line.startsWith(`${name}: failed`));
  assert.match(refusal ?? stderr, limit);
  console.log(`${seconds.toFixed(2)} s within 1 GiB: ${refusal}`);
}
