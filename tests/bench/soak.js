// Search, sync and ingest at once, over a set of records that does not grow. Takes minutes as its argument.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { startProduct } from "../support/product.js";
import { ORG, TOWER, issue, scenario } from "../support/scenario.js";
import { memory } from "./speed/measure.js";

const minutes = Number(process.argv[2] ?? 10);
const WORDS = "leak anchor curtain grout rebar damper conduit sealant flashing parapet".split(" ");
const text = (turn) => `${WORDS[turn % 10]} ${WORDS[(turn * 7) % 9]} ${turn}`;
const issues = Array.from({ length: 500 }, (_, at) => issue(at + 10, text(at)));
const product = await startProduct({
  scenario: scenario({ issues }),
  env: { OMNISEARCH_SYNC__INTERVAL: "2s", OMNISEARCH_SEARCH__CACHE: "false" },
});
const [ann, bo, admin] = [
  await product.signIn("ANN"),
  await product.signIn("BO"),
  await product.key("--admin"),
];
await ann.idle();

const end = Date.now() + minutes * 60_000;
async function every(pause, work) {
  let turn = 0;
  for (; Date.now() < end; await sleep(pause)) await work(turn++);
  return turn;
}

async function ingest(turn) {
  const line = (_, at) =>
    JSON.stringify({
      id: `n${(turn * 50 + at) % 2000}`,
      type: "report",
      projectId: TOWER,
      title: text(turn + at),
    });
  const reply = await admin.send(
    "POST",
    `/organizations/${ORG}/records`,
    Array.from({ length: 50 }, line).join("\n"),
  );
  assert.equal(reply.status, 200, await reply.text());
}

const megabytes = [];
const [searches, edits, batches] = await Promise.all([
  every(50, (turn) =>
    [ann, bo][turn % 2].search({ orgId: ORG, q: text(turn).slice(0, 3 + (turn % 12)) }),
  ),
  every(500, (turn) =>
    product.sim.command({
      op: "editItem",
      id: `issue-${10 + (turn % 500)}`,
      set: { title: text(turn) },
    }),
  ),
  every(500, ingest),
  every(minutes * 6000, async () =>
    megabytes.push(Math.round(memory(product.running.child.pid).anonymous)),
  ),
]);
await product.stop();
console.log(
  `${searches} searches, ${edits} edits in ACC, ${batches * 50} upserts. Anonymous memory, MB: ${megabytes.join(", ")}`,
);
assert.doesNotMatch(product.running.stderr, /"level":"ERROR"/);
