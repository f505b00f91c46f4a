// Searching and reading tell sync who is waiting. Left alone, neither change would come for minutes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { until } from "../support/process.js";
import { startFor } from "../support/product.js";
import { ORG, TOWER, rfi, scenario } from "../support/scenario.js";

test("searching brings in a draft that only the searcher can see", async (t) => {
  const product = await startFor(t, { env: { OMNISEARCH_SYNC__INTERVAL: "15m" } });
  const [ann, bo] = [await product.signIn("ANN"), await product.signIn("BO")];
  await Promise.all([ann.idle(), bo.idle()]);
  const item = rfi(9, "Loading dock bollards", { status: "draft", _visibleTo: ["BO"] });
  await product.sim.command({ op: "putItem", project: TOWER, module: "rfis", item });

  const found = (person) => person.ids({ orgId: ORG, q: "bollards" });
  await until("the draft", async () => (await found(bo)).includes("rfi-9"));
  assert.deepEqual(await found(ann), []);
});

test("opening the last RFI of a backlog brings in its comments", async (t) => {
  const comments = { commentsCount: 1, _comments: [{ id: "c", body: "Use stainless fixings" }] };
  const later = Array.from({ length: 400 }, (_, at) => rfi(at + 2, "Routine question"));
  const product = await startFor(t, {
    scenario: scenario({ rfis: [rfi(1, "Parapet flashing", comments), ...later] }),
    env: { OMNISEARCH_RATE_LIMITS__RFIS: "100" },
  });
  const ann = await product.signIn("ANN");
  await until("the organization", async () => (await ann.get("/organizations")).length);
  const { id } = await until(
    "the RFI",
    async () => (await ann.all({ orgId: ORG, q: "parapet" }))[0],
  );
  const found = () => ann.ids({ orgId: ORG, q: "stainless" });
  assert.deepEqual(await found(), []);

  await ann.get(`/organizations/${ORG}/records/${id}`);
  await until("the comment", async () => (await found()).includes("rfi-1"));
  assert.equal((await ann.get("/api/sync")).busy, true);
});
