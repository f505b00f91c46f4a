// Links between ACC's records: those in their text, and those that people add in ACC.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startProduct } from "../support/product.js";
import { ORG, TOWER, issue, rfi, scenario, submittal } from "../support/scenario.js";

const reference = (issueId, rfiId) => ({
  id: `${issueId}-${rfiId}`,
  entities: [
    { domain: "autodesk-bim360-issue", type: "issue", id: issueId },
    { domain: "autodesk-bim360-rfi", type: "rfi", id: rfiId },
  ],
});

const product = await startProduct({
  scenario: scenario({
    issues: [issue(1, "Gasket torn"), issue(2, "Claim notes", { _visibleTo: ["ANN"] })],
    rfis: [rfi(3, "Anchor spacing", { question: "See 5/A501." }), rfi(5, "Sill flashing")],
    submittals: [submittal(4, "Curtain wall")],
    sheets: [{ id: "sheet-1", number: "A-501", title: "Details" }],
    relationships: [reference("issue-1", "rfi-5"), reference("issue-2", "rfi-5")],
  }),
});
after(product.stop);
const [ann, bo] = [await product.signIn("ANN"), await product.signIn("BO")];
await Promise.all([ann.idle(), bo.idle()]);

async function links(caller, sourceId) {
  const type = sourceId.startsWith("sheet") ? "drawings" : "documents";
  const all = await caller.all({ orgId: ORG, projectId: TOWER, type });
  const { id } = all.find(({ meta }) => meta.sourceId === sourceId);
  const related = await caller.get(`/organizations/${ORG}/records/${id}/related`);
  const ids = (results) => results.map(({ meta }) => meta.sourceId);
  return [ids(related.references), ids(related.referencedBy)];
}

test("a citation in a reviewer's response is a link only for those who may read it", async () => {
  await product.sim.command({
    op: "respond",
    id: "rfi-3",
    by: "ANN",
    text: "As in submittal 08 44 00-04.",
  });
  await Promise.all([ann.sync(), bo.sync()]);
  assert.deepEqual(await links(ann, "rfi-3"), [["submittal-4", "sheet-1"], []]);
  assert.deepEqual(await links(ann, "submittal-4"), [[], ["rfi-3"]]);
  assert.deepEqual(await links(ann, "sheet-1"), [[], ["rfi-3"]]);
  assert.deepEqual(await links(bo, "rfi-3"), [["sheet-1"], []]);
  assert.deepEqual(await links(bo, "submittal-4"), [[], []]);
  assert.deepEqual(await links(bo, "sheet-1"), [[], ["rfi-3"]]);
});

test("a reference added in ACC shows at both ends, to those who may see both", async () => {
  assert.deepEqual(await links(ann, "rfi-5"), [["issue-1", "issue-2"], []]);
  assert.deepEqual(await links(bo, "rfi-5"), [["issue-1"], []]);
  assert.deepEqual(await links(bo, "issue-1"), [["rfi-5"], []]);

  await product.sim.command({ op: "setProject", project: TOWER, relationships: [] });
  await bo.sync();
  assert.deepEqual(await links(ann, "rfi-5"), [[], []]);
});
