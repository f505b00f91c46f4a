import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startProduct } from "../support/product.js";
import { BRIDGE, DEPOT, ORG, OTHER_ORG, TOWER, day, scenario } from "../support/scenario.js";

const product = await startProduct({ scenario: scenario() });
after(product.stop);
const [ann, bo, cy, di] = await Promise.all(["ANN", "BO", "CY", "DI"].map(product.signIn));
await Promise.all([ann, bo, cy, di].map((person) => person.idle()));

test("the stream has its headers, one event per type, then done", async () => {
  const { headers } = await ann.fetch(`/search?orgId=${ORG}&q=leak`, {
    headers: { "accept-encoding": "gzip" },
  });
  assert.equal(headers.get("content-type"), "text/event-stream");
  assert.equal(headers.get("x-accel-buffering"), "no");
  assert.equal(headers.get("content-encoding"), null);
  const events = await ann.search({ orgId: ORG, q: "leak" });
  const names = [
    "contacts",
    "documents",
    "done",
    "drawings",
    "files",
    "projects",
    "reports",
    "specs",
  ];
  assert.deepEqual(Object.keys(events).sort(), names);
  assert.ok(Number.isInteger(events.done.elapsed));
  assert.deepEqual(Object.keys(await ann.search({ orgId: ORG, q: "leak", type: "specs" })), [
    "specs",
    "done",
  ]);
});

test("a result has the promised shape, with ranges in UTF-16 units", async () => {
  const [{ id, ...result }] = await bo.all({ orgId: ORG, q: "canopy" });
  const text = "Café 😀 canopy: will the anchor leak?";
  assert.match(id, /^[0-9a-f-]{36}$/);
  assert.deepEqual(result, {
    type: "document",
    title: "Curtain wall anchors",
    subtitle: "RFI 3",
    projectId: TOWER,
    projectName: "Harbour Tower",
    meta: {
      documentId: "3",
      type: null,
      format: "rfi",
      status: "closed",
      state: "closed",
      matchedBy: "words",
      matchedField: "description",
      matchedValue: text,
      source: "acc",
      sourceId: "rfi-3",
      url: `https://acc.autodesk.eu/build/rfis/projects/${TOWER}?preview=rfi-3`,
      updatedAt: day(3),
    },
    snippet: { text, in: "question", ranges: [[8, 14]] },
  });
  const [project] = await bo.all({ orgId: ORG, q: "harbour", type: "projects" });
  assert.deepEqual(
    [project.type, project.id, project.meta.archived, project.meta.createdAt],
    ["project", TOWER, "false", null],
  );
});

test("each person finds only their own items, projects and organizations", async () => {
  assert.deepEqual(await ann.ids({ orgId: ORG, q: "leak" }), [
    "issue-1",
    "issue-2",
    "issue-5",
    "rfi-3",
  ]);
  assert.deepEqual(await bo.ids({ orgId: ORG, q: "leak" }), ["issue-1", "rfi-3"]);
  assert.deepEqual(await cy.ids({ orgId: OTHER_ORG, q: "leak" }), ["issue-6"]);
  assert.deepEqual(await bo.ids({ orgId: ORG, type: "projects" }), [TOWER]);
  assert.deepEqual(await bo.get("/organizations"), [{ id: ORG, name: "Alder Builders" }]);
  assert.deepEqual(await bo.get(`/organizations/B.${ORG.toUpperCase()}/projects`), [
    { id: TOWER, name: "Harbour Tower" },
  ]);
  assert.deepEqual(await di.get("/organizations"), []);
  assert.match((await di.idle()).notice, /Custom Integrations/);
});

test("refusals are JSON, before any stream", async () => {
  const cases = [
    [product.anonymous(), `orgId=${ORG}&q=leak`, 401],
    [bo, "q=leak", 400],
    [bo, `orgId=${ORG}`, 400],
    [bo, `orgId=${ORG}&q=é`, 400],
    [bo, `orgId=${ORG}&q=${"é".repeat(501)}`, 400],
    [bo, `orgId=${ORG}&q=leak&type=document`, 400],
    [bo, `orgId=${ORG}&q=leak&offset=many`, 400],
    [bo, `orgId=${ORG}&q=leak&source=elsewhere`, 400],
    [bo, `orgId=${ORG}&q=leak&projectId=${BRIDGE}`, 400],
    [bo, `orgId=${ORG}&q=leak&projectId=${DEPOT}`, 403],
    [bo, `orgId=${OTHER_ORG}&q=leak`, 403],
  ];
  for (const [caller, query, status] of cases) {
    const response = await caller.fetch(`/search?${query}`);
    assert.equal(response.status, status, query);
    assert.deepEqual(Object.keys((await response.json()).error).sort(), ["code", "message"]);
  }
  const answer = async (org) => (await bo.fetch(`/organizations/${org}/projects`)).text();
  assert.equal(await answer("unknown"), await answer(OTHER_ORG));
  await bo.search({ orgId: ORG, q: "é".repeat(500) });
});

test("browsing is newest first, and filters, limit and offset narrow it", async () => {
  const browse = async (more) => {
    const { documents } = await ann.search({ orgId: ORG, type: "documents", ...more });
    return [documents.results.map((result) => result.meta.sourceId).join(" "), documents.more];
  };
  assert.deepEqual(await browse({ format: "unheard-of", limit: 999 }), [
    "issue-5 submittal-4 rfi-3 issue-2 issue-1",
    false,
  ]);
  assert.deepEqual(await browse({ limit: 0 }), ["issue-5", true]);
  assert.deepEqual(await browse({ limit: 2, offset: 2 }), ["rfi-3 issue-2", true]);
  assert.deepEqual(await browse({ format: "issue", projectId: `b.${TOWER}` }), [
    "issue-2 issue-1",
    false,
  ]);
  assert.deepEqual(await browse({ status: "Closed,void" }), ["rfi-3", false]);
  assert.deepEqual(await browse({ source: "native" }), ["", false]);
});

test("the cache is the caller's own, and never outlives a change of data or access", async () => {
  const look = async (person) => {
    const { cached, results } = (await person.search({ orgId: ORG, q: "stair" })).documents;
    return [cached, results.map((result) => result.title).join()];
  };
  assert.deepEqual(await look(bo), [false, "Water leak at stair 2"]);
  assert.deepEqual(await look(bo), [true, "Water leak at stair 2"]);
  assert.deepEqual(await look(ann), [false, "Water leak at stair 2"]);
  await product.sim.command({ op: "editItem", id: "issue-1", set: { title: "Dry stair" } });
  await ann.sync();
  assert.deepEqual(await look(bo), [false, "Dry stair"]);
  await product.sim.command({ op: "setVisibleTo", id: "issue-1", users: ["ANN"] });
  await bo.sync();
  assert.deepEqual(await look(bo), [false, ""]);
});

test("searches are limited per caller", async () => {
  await product.restart({ OMNISEARCH_SEARCH__RATE_LIMIT: "1" });
  await bo.search({ orgId: ORG, q: "leak" });
  const refused = await bo.fetch(`/search?orgId=${ORG}&q=leak`);
  assert.equal(refused.status, 429);
  assert.ok(Number(refused.headers.get("retry-after")) > 0);
  await ann.search({ orgId: ORG, q: "leak" });
});
