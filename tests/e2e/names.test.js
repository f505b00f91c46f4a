// The ids in ACC's items become words: people, companies, rooms, views and form templates.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startDemo, startFor } from "../support/product.js";
import { ORG, TOWER, day, issue, rfi, scenario, submittal } from "../support/scenario.js";

async function synced(t, tower, simulator) {
  const product = await startFor(t, { scenario: scenario(tower), simulator });
  const bo = await product.signIn("BO");
  await bo.idle();
  return { product, bo, ids: (q, type = "documents") => bo.ids({ orgId: ORG, q, type }) };
}

test("companies and people get their names from the app's token, which gives no one a contact", async (t) => {
  const others = Array.from({ length: 130 }, (_, at) => ({
    id: `c${at}`,
    name: `Firm ${at}`,
    member_group_id: String(at),
  }));
  const { bo, ids } = await synced(t, {
    companies: [...others, { id: "c", name: "Quillon Glazing", member_group_id: "880123" }],
    issues: [
      issue(1, "Cracked pane", { assignedTo: "880123", assignedToType: "company" }),
      issue(2, "Loose trim", { assignedTo: "ANN", assignedToType: "user" }),
      issue(7, "Dented sill", { assignedTo: "880123", assignedToType: "role" }),
    ],
    rfis: [rfi(3, "Mullion depth", { assignedTo: [{ id: "880123", type: "company" }] })],
    submittals: [
      submittal(4, "Gaskets", { subcontractor: "880123", subcontractorType: "2" }),
      submittal(5, "Sealant", { ballInCourtCompanies: ["880123"] }),
    ],
  });
  assert.deepEqual(await ids("quillon"), ["issue-1", "rfi-3", "submittal-4", "submittal-5"]);
  assert.deepEqual(await ids("okafor"), ["issue-2"]);
  assert.deepEqual(await bo.all({ orgId: ORG, type: "contacts" }), []);
});

test("an item is found by every level of its location and by the view it is pinned in", async (t) => {
  const node = (id, parentId, name) => ({ id, parentId, name });
  const locations = [
    node("root", null, "Everywhere"),
    node("wing", "root", "Larch Wing"),
    node("room", "wing", "Pharmacy"),
  ];
  const linkedDocuments = [
    {},
    { details: null },
    { details: { viewable: { name: "Mezzanine framing" }, viewerState: { seedURN: "gibberish" } } },
  ];
  const { product, bo, ids } = await synced(t, {
    locations,
    issues: [
      issue(1, "Scuffed door", { locationId: "room" }),
      issue(2, "Clash", { locationId: "wing", linkedDocuments }),
    ],
    rfis: [rfi(3, "Counter height", { locations: ["nowhere", "room"] })],
  });
  assert.deepEqual(
    [await ids("pharmacy"), await ids("larch"), await ids("mezzanine")],
    [["issue-1", "rfi-3"], ["issue-1", "issue-2", "rfi-3"], ["issue-2"]],
  );
  assert.deepEqual([await ids("everywhere"), await ids("gibberish")], [[], []]);
  await product.sim.command({
    op: "setProject",
    project: TOWER,
    locations: [...locations.slice(0, 2), node("room", "wing", "Dispensary")],
  });
  await bo.sync();
  assert.deepEqual([await ids("pharmacy"), await ids("dispensary")], [[], ["issue-1", "rfi-3"]]);
});

test("a form has its template's name and a link, even if people are listed different templates", async (t) => {
  const form = (id, formTemplateId, user) => ({
    id,
    formNum: 1,
    formTemplateId,
    updatedAt: day(1),
    _visibleTo: [user],
  });
  const tower = {
    members: ["BO", "DI"],
    formTemplates: [
      { id: "t1", name: "Scaffold Tag" },
      { id: "t2", name: "Pour Card" },
    ],
    forms: [form("f1", "t1", "BO"), form("f2", "t2", "DI")],
  };
  const { product, bo } = await synced(t, tower, { switches: { formTemplatesDifferByUser: true } });
  const [hit] = await bo.all({ orgId: ORG, type: "reports", q: "scaffold" });
  assert.deepEqual([hit?.title, hit?.meta.reportType], ["Scaffold Tag", "Scaffold Tag"]);
  assert.equal(
    hit.meta.url,
    `https://acc.autodesk.eu/build/forms/projects/${TOWER}/field-reports/t1/reports/f1`,
  );
  const di = await product.signIn("DI");
  await di.idle();
  assert.deepEqual(await di.ids({ orgId: ORG, type: "reports", q: "pour card" }), ["f2"]);
});

test("the demo has company assignees and structured locations", async (t) => {
  const demo = await startDemo();
  t.after(demo.stop);
  const tom = await demo.signIn("TOM");
  await tom.idle();
  const [{ id: orgId }] = await tom.get("/organizations");
  const [{ id }] = await tom.all({ orgId, q: "supply main hits W21" });
  const whole = JSON.stringify(await tom.get(`/organizations/${orgId}/records/${id}`));
  assert.match(whole, /"Level 2 > Corridor 2C04"/);
  assert.match(whole, /"Northfork Mechanical"/);
});
