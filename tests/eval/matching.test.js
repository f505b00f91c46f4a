// Each case of matching.json, in an organization of its own, through the real server.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { root } from "../support/process.js";
import { startProduct } from "../support/product.js";

const cases = JSON.parse(readFileSync(join(root, "../shared/cases/matching.json"), "utf8"));
assert.ok(cases.length > 0);

const product = await startProduct();
after(product.stop);
const admin = await product.key("--admin");

async function write(method, path, body) {
  const response = await admin.send(method, path, body);
  const text = await response.text();
  assert.ok(response.ok, `${path}: ${text}`);
  return text;
}

async function load(org, records) {
  await write("PUT", `/organizations/${org}`, { name: org });
  await write("PUT", `/organizations/${org}/projects/${org}`, { name: "Cases" });
  const lines = records.map(({ id, title, text, ...meta }) =>
    JSON.stringify({ id, type: "document", projectId: org, title, text, meta }),
  );
  const answer = await write("POST", `/organizations/${org}/records`, lines.join("\n"));
  assert.equal(JSON.parse(answer).accepted, records.length, answer);
}

for (const [at, { kind, records, query, first, finds, not }] of cases.entries()) {
  test(`${kind}: ${query}`, async () => {
    const orgId = `case-${at}`;
    await load(orgId, records);
    const found = (await admin.all({ orgId, q: query })).map(({ meta }) => meta.sourceId);
    assert.deepEqual(
      {
        first: found[0],
        lost: finds.filter((id) => !found.includes(id)),
        unwanted: not.filter((id) => found.includes(id)),
      },
      { first, lost: [], unwanted: [] },
    );
  });
}
