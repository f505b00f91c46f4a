// A project in BIM 360, whose replies are known only from third parties.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { found, shortId, synced, withFolders } from "../support/folders.js";
import { startProduct } from "../support/product.js";
import { ORG, TOWER } from "../support/scenario.js";

const product = await startProduct({
  scenario: withFolders({ type: "BIM360", submittals: [], relationships: [] }),
});
after(product.stop);
await product.sim.command(
  { op: "attach", id: "issue-1", file: "sketch" },
  { op: "attach", id: "issue-1", file: "bid" },
);
const [ann] = await synced(product, "ANN");

test("doctor tries its modules, and names a surprise without quoting the item", async () => {
  const { stdout: before } = await product.run(["doctor"]);
  for (const module of ["issues", "rfis", "files"])
    assert.match(before, new RegExp(`ok +${module} of ${TOWER}: [1-9]`));

  const kind = { type: "mangleRow", id: "rfi-3", set: { title: { text: "Curtain wall" } } };
  await product.sim.command({ op: "fault", route: "bim.rfis.list", times: 100, kind });
  const { stdout } = await product.run(["doctor"]);
  await product.sim.command({ op: "clearFaults" });
  assert.match(stdout, new RegExp(`warn +rfis of ${TOWER}: Unexpected shape: .*title`));
  assert.doesNotMatch(stdout, /Curtain/);
});

test("it gives issues, RFIs, members and files, and its other modules are unavailable", async () => {
  const rows = (await ann.idle()).projects.filter(({ projectId }) => projectId === TOWER);
  const available = rows.filter(({ state }) => state !== "unavailable");
  assert.deepEqual(available.map(({ module, state }) => `${module} ${state}`).sort(), [
    "files ok",
    "issues ok",
    "members ok",
    "rfis ok",
  ]);
  assert.ok(rows.length > available.length);
  const [bo] = await synced(product, "BO");
  assert.deepEqual(await bo.ids({ orgId: ORG }), ["issue-1", "rfi-3"]);
  assert.deepEqual([await found(ann, "skylight"), await found(bo, "skylight")], [["sketch"], []]);
});

test("a file that is attached from a folder keeps that folder's rights", async () => {
  const [bo] = await synced(product, "BO");
  const [{ id }] = await bo.all({ orgId: ORG, q: "stair" });
  const path = `/organizations/${ORG}/records/${id}`;
  const references = async (person) =>
    (await person.get(`${path}/related`)).references.map(shortId).sort();
  assert.deepEqual([await references(ann), await references(bo)], [["bid", "sketch"], ["sketch"]]);
  assert.deepEqual([await found(bo, "bid"), await found(bo, "indemnity")], [[], []]);
});
