// Sheets, people, change orders, forms and the text of attachments.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startDemo, startProduct } from "../support/product.js";
import { ORG, TOWER, day, scenario } from "../support/scenario.js";

test("in the demo, a project that is only in ACC fills six groups", async (t) => {
  const demo = await startDemo();
  t.after(demo.stop);
  const [dana, tom] = [await demo.signIn("DANA"), await demo.signIn("TOM")];
  await Promise.all([dana.idle(), tom.idle()]);
  const [{ id: orgId }] = await dana.get("/organizations");
  const { id: projectId } = (await dana.get(`/organizations/${orgId}/projects`)).find(({ name }) =>
    name.startsWith("Larkspur"),
  );
  for (const type of ["projects", "documents", "contacts", "drawings", "reports", "files"]) {
    assert.ok((await dana.all({ orgId, projectId, type, source: "acc" })).length, type);
  }

  const [file] = await dana.all({ orgId, q: "borosilicate", type: "files" });
  assert.equal(file.meta.pageNumber, "3");
  assert.equal(
    (await dana.get(`/organizations/${orgId}/records/${file.meta.parentId}`)).meta.format,
    "submittal",
  );

  const orders = { orgId, projectId, format: "changeOrder" };
  assert.deepEqual([(await dana.all(orders)).length > 0, await tom.all(orders)], [true, []]);
  const cost = (await tom.get("/api/sync")).projects.filter(
    (row) => row.module === "pco" && row.projectId === projectId,
  );
  assert.deepEqual(
    cost.map(({ state }) => state),
    ["unavailable"],
  );
});

test("an attachment is downloaded once, follows its parent, and is narrow when its kind is", async (t) => {
  const product = await startProduct({ scenario: scenario() });
  t.after(product.stop);
  await product.sim.command(
    { op: "attach", id: "issue-1", name: "Survey.pdf", pages: ["cover", "efflorescence"] },
    {
      op: "attach",
      id: "rfi-3",
      name: "Markup.pdf",
      category: "rfiResponse",
      pages: ["efflorescence"],
    },
  );
  const [ann, bo] = [await product.signIn("ANN"), await product.signIn("BO")];
  await Promise.all([ann.idle(), bo.idle()]);
  const files = async (caller) =>
    (await caller.all({ orgId: ORG, type: "files", q: "efflorescence" }))
      .map(({ title }) => title)
      .sort();
  assert.deepEqual(
    [await files(ann), await files(bo)],
    [["Markup.pdf", "Survey.pdf"], ["Survey.pdf"]],
  );

  await product.sim.command({ op: "setVisibleTo", id: "issue-1", users: ["ANN"] });
  await bo.sync();
  assert.deepEqual(await files(bo), []);
  await product.sim.command({ op: "deleteItem", id: "issue-1" });
  await ann.sync();
  assert.deepEqual(await files(ann), ["Markup.pdf"]);
  assert.equal(
    (await product.sim.requests()).filter(({ route }) => route === "oss.download").length,
    2,
  );
});

test("a change order has its rich text and no amounts, and goes when its module is turned off", async (t) => {
  const scopeOfWork = JSON.stringify({
    type: "doc",
    content: [{ type: "paragraph", content: [{ type: "text", text: "Add bollards" }] }],
  });
  const pco = [
    {
      id: "pco-1",
      number: "7",
      name: "Loading dock",
      scopeOfWork,
      estimated: "48213",
      updatedAt: day(1),
    },
  ];
  const product = await startProduct({ scenario: scenario({ pco }) });
  t.after(product.stop);
  const bo = await product.signIn("BO");
  await bo.idle();
  const ids = (q) => bo.ids({ orgId: ORG, projectId: TOWER, q });
  assert.deepEqual(
    [await ids("bollards"), await ids("paragraph"), await ids("48213")],
    [["pco-1"], [], []],
  );

  await product.restart({ OMNISEARCH_MODULES__COST: "false" });
  await bo.sync();
  assert.deepEqual([await ids("bollards"), await ids("leak")], [[], ["issue-1", "rfi-3"]]);
});
