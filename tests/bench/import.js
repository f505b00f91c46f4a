// Times the import of a table and of one with ten times the rows, to show how the cost grows.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../support/process.js";
import { run } from "../support/product.js";

async function bestSeconds(rows) {
  const path = join(scratch(), "rfis.csv");
  const row = (_, at) =>
    `${at + 1},Question ${at} about grid ${at % 97},"Please confirm the detail at grid ${at % 97}, level ${at % 9}, per sheet A-${at % 900}.",Open,03/15/2026\n`;
  writeFileSync(
    path,
    `RFI No.,Subject,Question,Status,Date\n${Array.from({ length: rows }, row).join("")}`,
  );
  const times = [];
  for (let round = 0; round < 3; round++) {
    const began = performance.now();
    const { stdout } = await run(["import", "--org", "o", "--project", "p", path], {
      OMNISEARCH_DATA_DIR: scratch(),
    });
    times.push((performance.now() - began) / 1000);
    assert.match(stdout, new RegExp(`Total: ${rows} added`));
  }
  return Math.min(...times);
}

const [few, many] = [await bestSeconds(10_000), await bestSeconds(100_000)];
console.log(
  `10,000 rows: ${few.toFixed(2)} s. 100,000 rows: ${many.toFixed(2)} s. Ratio: ${(many / few).toFixed(1)}.`,
);
