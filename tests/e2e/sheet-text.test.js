// The text of sheets, which ACC gives only as an export, and only with `data:write`.
import assert from "node:assert/strict";
import { test } from "node:test";
import { synced } from "../support/folders.js";
import { startFor } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const ON = { OMNISEARCH_MODULES__SHEET_TEXT: "true" };
const sheets = [
  {
    id: "sheet-1",
    number: "A-601",
    title: "Door Schedule",
    _pages: ["Pairs have an astragal."],
    _privateMarkups: { ANN: "backcharge the framer", BO: "backcharge the glazier" },
  },
];
const drawings = (person, q) => person.ids({ orgId: ORG, type: "drawings", q });
const exportsIn = (requests) => requests.filter(({ route }) => route === "sheets.export");

async function scopes(product) {
  const login = await product.anonymous().fetch("/auth/login");
  return new URL(login.headers.get("location")).searchParams.get("scope").split(" ");
}

test("each sheet is exported once for everyone, without private markups", async (t) => {
  const product = await startFor(t, { scenario: scenario({ sheets }), env: ON });
  const people = await synced(product, "ANN", "BO");
  for (const person of people) {
    await person.sync();
    assert.deepEqual(await drawings(person, "astragal"), ["sheet-1"]);
    assert.deepEqual(await drawings(person, "backcharge"), []);
  }
  assert.equal(exportsIn(await product.sim.requests()).length, 1);
});

test("someone who signed in before it was turned on keeps everything else", async (t) => {
  const product = await startFor(t, { scenario: scenario({ sheets }) });
  const [bo] = await synced(product, "BO");
  assert.ok(!(await scopes(product)).includes("data:write"));
  assert.deepEqual(exportsIn(await product.sim.requests()), []);

  await product.restart(ON);
  assert.ok((await scopes(product)).includes("data:write"));
  await product.sim.command(
    { op: "expireAccessTokens" },
    { op: "editItem", id: "issue-1", set: { title: "Efflorescence at stair 2" } },
  );
  const { projects } = await bo.sync();
  assert.deepEqual(
    projects.filter(({ state }) => state === "failed"),
    [],
  );
  assert.equal((await bo.get("/api/me")).acc, "connected");
  assert.deepEqual(await bo.ids({ orgId: ORG, q: "efflorescence" }), ["issue-1"]);
  assert.deepEqual([await drawings(bo, "door"), await drawings(bo, "astragal")], [["sheet-1"], []]);

  await synced(product, "BO");
  assert.deepEqual(await drawings(bo, "astragal"), ["sheet-1"]);
});
