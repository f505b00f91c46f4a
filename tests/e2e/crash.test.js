import assert from "node:assert/strict";
import { test } from "node:test";
import { startProduct } from "../support/product.js";
import { ORG, issue, rfi, scenario, submittal } from "../support/scenario.js";

const KILLS = 50;

test(`a first sync killed at ${KILLS} random points resumes, with nothing lost or doubled`, async (t) => {
  let seed = 7;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const many = (make, count, more) =>
    Array.from({ length: count }, (_, at) => make(at + 1, `Item ${at + 1}`, more));
  const noted = { commentCount: 1, commentsCount: 1, _comments: [{ id: "c", body: "noted" }] };
  const tower = {
    issues: many(issue, 300, noted),
    rfis: many(rfi, 200, noted),
    submittals: many(submittal, 200),
  };
  tower.issues[1]._visibleTo = ["ANN"];
  for (const item of tower.issues) item.id = `tower-${item.id}`;
  const env = {
    OMNISEARCH_SYNC__PAGE_SIZE: "10",
    OMNISEARCH_SYNC__CONCURRENCY: "3",
    OMNISEARCH_MODULES__MEMBERS: "false",
  };
  const product = await startProduct({ scenario: scenario(tower), env });
  t.after(product.stop);
  const bo = await product.signIn("BO");

  const requests = [];
  for (let kill = 0; kill < KILLS; kill++) {
    const enough = requests.length + 1 + random(1 + (kill >> 1));
    while (requests.length < enough) requests.push(...(await product.sim.requests()));
    await product.running.stop("SIGKILL");
    await product.start();
    if (kill === KILLS - 1)
      assert.ok((await bo.get("/api/sync")).busy, "the last kill came after the sync");
  }
  assert.ok((await bo.idle()).projects.every(({ state }) => state === "ok"));
  const visible = (await product.sim.visible("BO")).map(({ item }) => item.id).sort();
  assert.deepEqual(await bo.ids({ orgId: ORG }), visible);
  assert.deepEqual(
    await bo.ids({ orgId: ORG, q: "noted" }),
    visible.filter((id) => !id.startsWith("submittal")),
  );

  requests.push(...(await product.sim.requests()));
  const needed = 70 + 299 * 2 + 200 * 3 + 200;
  t.diagnostic(`${requests.length} requests, of which ${needed} were needed`);
  assert.ok(requests.length < needed + KILLS * 20, "restarts began again instead of resuming");
});
