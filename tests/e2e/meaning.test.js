// Search by meaning through the real server, with the real model.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { NativeOrg } from "../support/native.js";
import { WITH_MODEL, embedded, startProduct } from "../support/product.js";
import { ORG, TOWER, issue, rfi, scenario } from "../support/scenario.js";

const ROOF = "water coming through the roof";
const world = scenario({
  issues: [
    issue(1, "Rain leak at skylight curb"),
    issue(2, "Ceiling soaked by rain after the storm", { _visibleTo: ["ANN"] }),
    issue(7, "Paint scuff by reception desk", { status: "closed" }),
  ],
  rfis: [rfi(3, "Invoice dispute", { question: "Who pays for the extra survey?" })],
});
world.hubs[0].projects[1].issues = [];
const product = await startProduct({ scenario: world, env: WITH_MODEL });
after(product.stop);
const text = "The elevator stalls between landings and traps its passengers every morning.";
await product.sim.command({ op: "respond", id: "rfi-3", by: "ANN", text });
const [admin, ann, bo] = [
  await product.key("--admin"),
  await product.signIn("ANN"),
  await product.signIn("BO"),
];
await Promise.all([ann.idle(), bo.idle()]);
await embedded(admin);
const native = new NativeOrg(product, admin, ORG);
const find = async (person, q, more) => (await person.search({ orgId: ORG, q, ...more })).documents;

test("a hit says how it matched, and meaning=false leaves out those by meaning", async () => {
  const { documents, done } = await bo.search({ orgId: ORG, q: ROOF, counts: true });
  const [hit] = documents.results;
  assert.deepEqual(
    [hit.meta.sourceId, hit.meta.matchedBy, hit.meta.matchedField],
    ["issue-1", "meaning", "title"],
  );
  assert.deepEqual([done.best.id, documents.total], [hit.id, documents.results.length]);
  assert.deepEqual((await find(bo, ROOF, { meaning: false })).results, []);

  const [partial] = (await find(bo, "skylight Zebra", { meaning: false })).results;
  assert.deepEqual([partial.meta.matchedBy, partial.missing], ["words", ["Zebra"]]);
  assert.equal((await bo.fetch(`/search?orgId=${ORG}&q=roof&meaning=perhaps`)).status, 400);
});

test("neither a hidden item nor a narrow response is found by meaning, or counted", async () => {
  const seen = async (person, q) => {
    const { results, total } = await find(person, q, { counts: true });
    assert.equal(total, results.length);
    return results.map(({ meta }) => meta.sourceId).sort();
  };
  assert.deepEqual(
    [await seen(ann, ROOF), await seen(bo, ROOF)],
    [["issue-1", "issue-2"], ["issue-1"]],
  );
  const stuck = "people keep getting stuck in the lift";
  assert.deepEqual([await seen(ann, stuck), await seen(bo, stuck)], [["rfi-3"], []]);
  assert.deepEqual((await find(ann, stuck)).results[0].snippet, {
    text,
    in: "response",
    ranges: [],
  });
});

test("a kept answer gives way to new vectors, and to a record that is restricted or rewritten", async () => {
  const q = "leaky bathroom faucet";
  const tap = { id: "tap", type: "document", projectId: TOWER, title: "Lavatory tap drips" };
  const hasTap = async () =>
    (await find(bo, q)).results.some(({ meta }) => meta.sourceId === "tap");
  for (const change of [{ allow: ["ann@example.com"] }, { title: "Fence permit" }]) {
    await native.upsert(tap);
    await hasTap();
    await embedded(admin);
    assert.equal(await hasTap(), true);
    assert.equal((await find(bo, q)).cached, true);
    await native.upsert({ ...tap, ...change });
    assert.equal(await hasTap(), false);
  }
});

test("a pasted message is not read for filters, and a short question gets an exact count", async () => {
  const q =
    "Hi Ann, this is overdue and the owner wants an answer on the open issues by Friday. " +
    "Did anyone ever touch up that scuff on the wall behind the reception desk? Thanks";
  const { documents, done } = await bo.search({ orgId: ORG, q });
  assert.deepEqual([done.understood, documents.results[0].meta.sourceId], [[], "issue-7"]);
  assert.equal((await find(bo, "open skylight glazing issues", { counts: true })).total, 0);
});

test("the terminal says why a hit is there", async () => {
  const { token } = await product.key("--user", "bo@example.com");
  const search = async (...words) =>
    (await product.run(["search", "--org", ORG, ...words], { OMNISEARCH_TOKEN: token })).stdout;
  await native.upsert({
    id: "gate",
    type: "document",
    projectId: TOWER,
    title: "Garage shutter will not open",
  });
  await embedded(admin);
  assert.match(
    await search("parking door is stuck and cannot be raised"),
    /Garage .*shutter.*\n(.*\n)?\s+found by meaning/,
  );
  assert.equal(
    await search("--words-only", "parking door is stuck and cannot be raised"),
    "No results.\n",
  );
  assert.match(await search("garage zebra"), /without: zebra/);
});
