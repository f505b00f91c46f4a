// A large record is kept parsed between requests. That must change no answer, and outlive no change.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { ROOT, synced } from "../support/folders.js";
import { NativeOrg } from "../support/native.js";
import { pdf } from "../support/pdf.js";
import { startProduct } from "../support/product.js";
import { ORG, scenario } from "../support/scenario.js";

const PAGES = 60;
const FILLER = Array(25).fill("Torque each anchor, then mark it with paint for the inspector.");
const linesOf = (word) => Array.from({ length: PAGES }, (_, at) => [`${word}${at + 1}`, ...FILLER]);
const textsOf = (word) => linesOf(word).map((lines) => lines.join("\n"));
const firstWords = ({ parts }) =>
  parts.filter((part) => part.in === "page").map(({ text }) => text.split(/\s/)[0]);

const product = await startProduct({
  scenario: scenario({
    folders: [{ ...ROOT, rights: { BO: "view" } }],
    files: [{ id: "manual", folder: ROOT.id, name: "Manual.pdf", pages: textsOf("alder") }],
  }),
});
after(product.stop);
const [ann, bo] = await synced(product, "ANN", "BO");
const [admin, kim] = [await product.key("--admin"), await product.key("--user", "kim@example.com")];
const acme = new NativeOrg(product, admin, "acme");
await acme.setMembers("yard", ["kim@example.com"]);

async function pathOf(caller, parameters) {
  const [{ id }] = await caller.all(parameters);
  return `/organizations/${parameters.orgId}/records/${id}`;
}

test("a few pages of a large record are those of the whole", async () => {
  const path = await pathOf(ann, { orgId: ORG, type: "files" });
  const whole = await ann.get(`${path}?q=anchor`);
  assert.ok(whole.parts.map(({ text }) => text).join("").length > 64 << 10, "it is large");
  for (const [first, last] of [
    [7, 9],
    [1, 50],
    [60, 99],
  ]) {
    const parts = whole.parts.filter(
      ({ page }) => page === null || (page >= first && page <= last),
    );
    assert.deepEqual(await ann.get(`${path}?q=anchor&pages=${first}-${last}`), { ...whole, parts });
  }
  assert.equal(whole.lastPage, PAGES);
  assert.equal((await ann.fetch(`${path}?pages=0`)).status, 400);
  assert.equal((await kim.fetch(`${path}?pages=0`)).status, 404);
});

test("someone who may only view gets nothing of what another has just read", async () => {
  const path = await pathOf(ann, { orgId: ORG, type: "files" });
  assert.deepEqual(firstWords(await ann.get(`${path}?pages=2`)), ["alder2"]);
  for (const rest of ["", "?pages=2"]) {
    const record = await bo.get(path + rest);
    assert.deepEqual([firstWords(record), record.lastPage], [[], null]);
  }
  assert.equal((await ann.fetch(`${path}/pages/2.png?width=100`)).status, 200);
  assert.equal((await bo.fetch(`${path}/pages/2.png?width=100`)).status, 404);
});

test("a new version, a restriction and a deletion each count at the next request", async () => {
  await acme.upload("yard", "Manual.pdf", pdf(linesOf("birch")));
  const path = await pathOf(kim, { orgId: "acme", type: "files" });
  const bytes = async () => Buffer.from(await (await kim.fetch(`${path}/file`)).arrayBuffer());
  assert.deepEqual(firstWords(await kim.get(`${path}?pages=3`)), ["birch3"]);
  assert.deepEqual(await bytes(), pdf(linesOf("birch")));

  await acme.upload("yard", "Manual.pdf", pdf(linesOf("cedar")));
  assert.deepEqual(firstWords(await kim.get(`${path}?pages=3`)), ["cedar3"]);
  assert.deepEqual(await bytes(), pdf(linesOf("cedar")));
  assert.equal((await admin.send("DELETE", path)).status, 204);
  for (const rest of ["", "/file", "/pages/1.png", "/related"])
    assert.equal((await kim.fetch(path + rest)).status, 404, rest);

  const line = { id: "r", type: "report", projectId: "yard", title: "Log", pages: textsOf("elm") };
  await acme.upsert(line);
  const report = await pathOf(kim, { orgId: "acme", type: "reports" });
  assert.deepEqual((await kim.get(`${report}/related`)).references, []);
  await acme.upsert({ ...line, allow: ["lee@example.com"] });
  assert.deepEqual(firstWords(await admin.get(`${report}?pages=1`)), ["elm1"]);
  assert.equal((await kim.fetch(`${report}?pages=1`)).status, 404);
});

test("a width that cannot be drawn is refused before ACC is asked", async () => {
  const path = await pathOf(ann, { orgId: ORG, type: "files" });
  await product.sim.requests();
  assert.equal((await ann.fetch(`${path}/pages/1.png?width=9`)).status, 400);
  assert.ok((await product.sim.requests()).every(({ route }) => route !== "oss.sign"));
});

test("only a file from ACC is said not to be kept", async () => {
  const refusal = async (parameters) => {
    const path = await pathOf(ann, { orgId: ORG, ...parameters });
    return (await (await ann.fetch(`${path}/file`)).json()).error.message;
  };
  assert.match(await refusal({ type: "files" }), /not kept/);
  assert.match(await refusal({ format: "rfi" }), /not made from a file/);
});
